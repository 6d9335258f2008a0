# radiomat and a Fortran compiler, on top of the published solver. Build from the project's root:
#   docker build -f docker/Dockerfile -t radiomat .
# The solver's dated tags are withdrawn after three releases, so none can be the default.
ARG SOLVER_IMAGE=ghcr.io/opencourant/opencourant:latest
# hadolint ignore=DL3006
FROM ${SOLVER_IMAGE}

USER 0
# Rocky's own Python, 3.9, is too old. Rocky keeps only a package's newest version, so none is pinned.
# hadolint ignore=DL3040,DL3041
RUN installer="$(command -v dnf || command -v microdnf)" \
    && "$installer" install -y gcc-gfortran python3.12 python3.12-pip \
    && "$installer" clean all

COPY pyproject.toml README.md LICENSE /tmp/source/
COPY radiomat /tmp/source/radiomat
COPY user_lib_template /tmp/source/user_lib_template
COPY cases /tmp/source/cases
# EXTRAS="[train]" adds PyTorch, which only the training of networks needs.
ARG EXTRAS=""
RUN python3.12 -m venv /opt/radiomat \
    && /opt/radiomat/bin/pip install --no-cache-dir "/tmp/source${EXTRAS}" \
    && rm -rf /tmp/source \
    && install -d -m 1777 /work

# With --user, the process has no home. The caches go into the mounted folder, where they outlive the container.
ENV PATH=/opt/radiomat/bin:${PATH} \
    OPENCOURANT_PATH=/opt/OpenCourant \
    RADIOMAT_CACHE_DIR=/work/.radiomat/cache \
    RADIOMAT_DATA_DIR=/work/.radiomat/data \
    MPLCONFIGDIR=/work/.radiomat/matplotlib

USER 1000:1000
WORKDIR /work
ENTRYPOINT ["radiomat"]
CMD ["doctor"]
