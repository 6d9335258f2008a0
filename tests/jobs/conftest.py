import pytest

from radiomat.jobs import find_runs, stop_run
from radiomat.radioss.locate import find_radioss


@pytest.fixture(autouse=True)
def own_queue(tmp_path, monkeypatch):
    """Each test has a queue to itself, and leaves no run behind."""
    if found := find_radioss():
        monkeypatch.setenv("RADIOMAT_RADIOSS", str(found.root))
    monkeypatch.setenv("RADIOMAT_DATA_DIR", str(tmp_path / "data"))
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    monkeypatch.chdir(tmp_path)
    yield
    for record in find_runs(on_skip=lambda _: None):
        if record.active and not record.slurm_job:
            stop_run(record.directory, kill=True)


@pytest.fixture(params=["builtin", pytest.param("radioss", marks=pytest.mark.solver)])
def solver(request):
    return request.param
