import numpy as np
import pytest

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
    ],
)
def test_a_bulk_modulus_of_2000_mpa(tmp_path, name, text, hints):
    (tmp_path / name).write_text(text)
    test = read_volumetric(tmp_path / name, CurveHints(**hints))
    np.testing.assert_allclose(test.volume_ratio, RATIOS)
    np.testing.assert_allclose(test.pressure_mpa, 2000 * (1 - RATIOS), atol=1e-9)
