import os
import shutil
import stat
import tempfile
from pathlib import Path

import pytest

from radiomat.jobs import find_runs, stop_run
from radiomat.radioss.install.locate import find_radioss


@pytest.fixture(autouse=True)
def own_queue(tmp_path, monkeypatch):
    """Each test has a queue to itself, and leaves no run behind."""
    if found := find_radioss():
        monkeypatch.setenv("RADIOMAT_RADIOSS", str(found.root))
    monkeypatch.setenv("RADIOMAT_DATA_DIR", str(tmp_path / "data"))
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    monkeypatch.setenv("OMP_WAIT_POLICY", "passive")
    monkeypatch.chdir(tmp_path)
    yield
    for record in find_runs(on_skip=lambda _: None):
        if record.active and not record.slurm_job:
            stop_run(record.directory, kill=True)


@pytest.fixture(params=["builtin", pytest.param("radioss", marks=pytest.mark.solver)])
def solver(request):
    return request.param


@pytest.fixture
def mpi_runs(monkeypatch):
    """A folder of runs in which mpiexec works. Open MPI will not run as root, so root hands it to nobody."""
    mpiexec = shutil.which("mpiexec")
    if find_radioss().mpi_engine is None or mpiexec is None:
        pytest.skip("there is no MPI engine, or no mpiexec")
    monkeypatch.setenv("OMPI_MCA_btl", "self,vader")
    monkeypatch.setenv("OMPI_MCA_oob_tcp_if_include", "lo")
    monkeypatch.setenv("OMPI_MCA_mpi_yield_when_idle", "1")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if os.geteuid() == 0:
            root = find_radioss().root.resolve()
            if not shutil.which("setpriv") or not all(
                up.stat().st_mode & stat.S_IXOTH for up in root.parents
            ):
                pytest.skip("Open MPI will not run as root, and no other user can reach the solver")
            folder.chmod(0o777)
            as_nobody = f"HOME={folder} exec setpriv --reuid=65534 --regid=65534 --clear-groups {mpiexec}"
            (folder / "mpiexec").write_text(f'#!/bin/sh\n{as_nobody} "$@"\n')
            (folder / "mpiexec").chmod(0o755)
            monkeypatch.setenv("PATH", f"{folder}:{os.environ['PATH']}")
            monkeypatch.setenv("RADIOMAT_RADIOSS", str(root))
        umask = os.umask(0)
        yield folder
        os.umask(umask)
