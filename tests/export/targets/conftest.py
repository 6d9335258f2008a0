import pytest

from tests.export.targets.routines import compiled


@pytest.fixture(scope="session")
def implicit(tmp_path_factory):
    return compiled("umat", tmp_path_factory.mktemp("umat"))
