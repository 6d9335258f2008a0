# shellcheck shell=bash
# Sourced by the other scripts: gets gfortran, and installs this checkout into .venv.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv="$root/.venv"

install_packages() {  # DEBIAN_PACKAGES FEDORA_PACKAGES, each a list in one word
    local sudo=() packages
    [ "$(id -u)" = 0 ] || sudo=(sudo)
    if command -v apt-get >/dev/null; then
        read -ra packages <<<"$1"
        echo "Installing with apt-get: $1" >&2
        "${sudo[@]}" apt-get update -qq
        "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${packages[@]}" >/dev/null
    elif command -v dnf >/dev/null; then
        read -ra packages <<<"$2"
        echo "Installing with dnf: $2" >&2
        "${sudo[@]}" dnf install -y -q "${packages[@]}"
    else
        echo "Found neither apt-get nor dnf. Install this yourself, and start again: $1" >&2
        return 1
    fi
}

make_venv() {
    local python
    [ -x "$venv/bin/pip" ] && return
    for python in python3 python3.13 python3.12 python3.11; do
        "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null || continue
        "$python" -c 'import ensurepip' 2>/dev/null || install_packages "$python-venv" "$python-pip"
        echo "Creating $venv" >&2
        "$python" -m venv "$venv"
        return
    done
    echo "radiomat needs Python 3.11 or later, and found none on PATH." >&2
    return 1
}

pip_install() {
    echo "Installing into .venv: $*" >&2
    (cd "$root" && "$venv/bin/pip" install --quiet --disable-pip-version-check "$@")
}

get_gmsh_libraries() {
    "$venv/bin/python" -c "import gmsh" 2>/dev/null || install_packages \
        "libglu1-mesa libgl1 libopengl0 libxrender1 libxcursor1 libxfixes3 libxext6 libxft2 libxinerama1 libfontconfig1 libgomp1" \
        "mesa-libGLU mesa-libGL libXrender libXcursor libXfixes libXext libXft libXinerama fontconfig libgomp"
}

command -v "${FC:-gfortran}" >/dev/null || install_packages gfortran gcc-gfortran
make_venv
