import os

import pytest

from radiomat.errors import InputError, RadiomatError
from radiomat.radioss.install.locate import find_radioss
from tests.radioss.install.layouts import ENGINE, MACHINE, STARTER, hide_solvers, lay_out


@pytest.fixture(autouse=True)
def solvers(monkeypatch, tmp_path):
    return hide_solvers(monkeypatch, tmp_path)


def test_each_place_wins_over_the_one_before(solvers, tmp_path, monkeypatch):
    assert find_radioss() is None
    image = lay_out(tmp_path / "opt" / "OpenCourant")
    assert (find_radioss().root, find_radioss().flavour) == (image, "OpenCourant")
    os.utime(lay_out(solvers / "z-older"), (0, 0))
    assert lay_out(solvers / "newer") == find_radioss().root
    linked = lay_out(tmp_path / "linked")
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin" / "starter").symlink_to(linked / STARTER)
    assert find_radioss().root == linked
    for variable in ("OPENRADIOSS_PATH", "OPENCOURANT_PATH", "RADIOMAT_RADIOSS"):
        monkeypatch.setenv(variable, str(lay_out(tmp_path / variable)))
        assert (find_radioss().root, find_radioss().found_by) == (tmp_path / variable, variable)
    assert find_radioss(image / "exec").root == image


def test_a_wrong_root_is_an_error_although_another_solver_is_there(solvers, tmp_path, monkeypatch):
    lay_out(solvers / "good")
    with pytest.raises(InputError, match="no such folder"):
        find_radioss(tmp_path / "absent")
    monkeypatch.setenv("OPENCOURANT_PATH", str(lay_out(tmp_path / "half", [STARTER])))
    with pytest.raises(InputError, match="Correct or unset OPENCOURANT_PATH"):
        find_radioss()


def test_single_precision_is_named_and_comes_last(solvers):
    lay_out(solvers / "single", [f"{STARTER}_sp", f"{ENGINE}_sp"])
    with pytest.raises(RadiomatError, match="only the single-precision programs"):
        find_radioss().require_double_precision()
    os.utime(lay_out(solvers / "double"), (0, 0))
    assert find_radioss().engine == solvers / "double" / ENGINE


def test_the_environment_of_a_release(tmp_path, monkeypatch):
    monkeypatch.setenv("LD_LIBRARY_PATH", "/theirs")
    monkeypatch.setenv("OMP_STACKSIZE", "400")
    root = lay_out(tmp_path / "OpenCourant")
    found = find_radioss(tmp_path)
    h3d = f"{root}/extlib/h3d/lib/{MACHINE}"
    assert found.mpi_engine == root / f"{ENGINE}_ompi"
    assert found.environment() == {
        "RAD_CFG_PATH": f"{root}/hm_cfg_files",
        "RAD_H3D_PATH": h3d,
        "LD_LIBRARY_PATH": f"{root}/extlib/hm_reader/{MACHINE}:{h3d}:{root}/exec:/theirs",
        "OMP_STACKSIZE": "400m",
    }


def test_simcenter_is_found_by_its_script_and_marked_as_not_tried(tmp_path, monkeypatch):
    programs = [f"s_2026_{MACHINE}", f"e_2026_{MACHINE}", f"e_2026_{MACHINE}_impi"]
    names = ["scripts/radioss", *(f"hwsolvers/radioss/bin/{MACHINE}/{name}" for name in programs)]
    monkeypatch.setenv("PATH", str(lay_out(tmp_path / "altair", names) / "scripts"))
    found = find_radioss()
    assert (found.flavour, found.tried) == ("Simcenter Radioss", False)
    assert [path.name for path in (found.starter, found.engine, found.mpi_engine)] == programs
