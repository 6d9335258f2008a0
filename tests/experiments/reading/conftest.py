import pytest

from radiomat.experiments import CurveHints, read_curves


@pytest.fixture(scope="session")
def curves_of(tmp_path_factory):
    folder = tmp_path_factory.mktemp("curves")

    def read(content, name="tension.csv", **hints):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_curves(folder / name, CurveHints(**hints))

    return read
