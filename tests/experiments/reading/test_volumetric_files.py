import numpy as np
import pytest

from radiomat.errors import InputError
from radiomat.experiments import CurveHints, read_volumetric

RATIOS = np.array([1, 0.995, 0.99, 0.98, 0.97])


def rows(form):
    return "".join(
        form.format(J=J, e=1 - J, pc=100 * (1 - J), p=2000 * (1 - J), bar=2e4 * (1 - J)) + "\n"
        for J in RATIOS
    )


@pytest.mark.parametrize(
    ("name", "text", "hints"),
    [
        ("a.csv", "volume ratio,pressure (MPa)\n" + rows("{J},{p}"), {}),
        ("a.csv", "Pressure [bar];Volumetric strain [%]\n" + rows("{bar};-{pc}"), {}),
        ("confined.csv", "strain,stress (MPa)\n" + rows("-{e},-{p}"), {}),
        ("a.inp", "*Uniaxial Test Data\n0,0\n1,1\n*Volumetric Test Data\n" + rows("{p}, {J}"), {}),
        ("a.txt", "J p\n" + rows("{J} {p}"), {}),
        ("a.csv", "Volume (cm3),Pressure (MPa)\n" + rows("{J}e1,{p}") + "9.8,20\n", {}),
        ("a.csv", "Volumetric strain,Pressure (MPa)\n" + rows("{e},{p}"), {}),
        ("cup.csv", "Area,100,mm2\nHeight,1,mm\nExtension (mm),Load (N)\n" + rows("{e},{p}e2"), {}),
        ("a.txt", rows("{bar} {pc}"), {"columns": "2,1", "x": "percent", "stress_unit": "bar"}),
    ],
)
def test_a_bulk_modulus_of_2000_mpa(tmp_path, name, text, hints):
    (tmp_path / name).write_text(text)
    test = read_volumetric(tmp_path / name, CurveHints(**hints))
    np.testing.assert_allclose(test.volume_ratio, RATIOS)
    np.testing.assert_allclose(test.pressure_mpa, 2000 * (1 - RATIOS), atol=1e-9)


def test_the_travel_in_which_a_button_fills_its_cup_is_no_change_of_volume(tmp_path):
    travel = np.linspace(0, 0.05, 51)
    pressure = np.maximum(3 * travel, 2000 * (1 - (1 - travel) / 0.98))
    (tmp_path / "confined.csv").write_text(
        "strain,stress (MPa)\n" + "".join(map("{},{}\n".format, travel, pressure))
    )
    test = read_volumetric(tmp_path / "confined.csv")
    np.testing.assert_allclose(test.pressure_mpa, 2000 * (1 - test.volume_ratio), atol=0.1)
    assert "settles in its cup" in "".join(test.notes)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.csv", "volume ratio,pressure\n" + rows("{J},{p}e3"), "has no unit"),
        ("a.csv", "volumetric strain,pressure (MPa)\n" + rows("{pc},{p}"), "per cent"),
        ("uniaxial.csv", "stretch,stress (MPa)\n" + rows("{J},{p}"), "confined on all sides"),
        ("tension.csv", "strain,stress (MPa)\n0,0\n0.1,0.14\n0.2,0.25\n", "confined on all sides"),
        ("a.inp", "*Uniaxial Test Data\n0,0\n1,1\n", "no volumetric test data"),
    ],
)
def test_what_is_no_clear_volumetric_test_is_refused(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        read_volumetric(tmp_path / name)
