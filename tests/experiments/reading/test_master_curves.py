from pathlib import Path

import numpy as np
import pytest

from radiomat.errors import InputError
from radiomat.experiments import CurveHints, is_master_curve, read_master_curve
from tests.experiments.reading.samples import shared

HZ = np.geomspace(1e-3, 1e5, 17)
# One Maxwell branch of 2 MPa and 10 ms, beside a spring of 0.5 MPa.
COMPLEX = 0.5 + 2 / (1 + 1 / (2j * np.pi * HZ * 0.01))


def rows(form):
    return "".join(
        form.format(
            f=f,
            w=2 * np.pi * f,
            lf=np.log10(f),
            g=g.real,
            h=g.imag,
            e=3 * g.real,
            k=3 * g.imag,
            pg=1e6 * g.real,
            ph=1e6 * g.imag,
            tan=g.imag / g.real,
        )
        + "\n"
        for f, g in zip(HZ[::-1], COMPLEX[::-1], strict=True)
    )


@pytest.mark.parametrize(
    ("text", "hints"),
    [
        ("f, E_stor, E_loss\nHz, MPa, MPa\n" + rows("{f},{e},{k}"), {}),
        ("Angular frequency\tG'\tG\"\nrad/s\tPa\tPa\n" + rows("{w}\t{pg}\t{ph}"), {}),
        ("omega,G″ (MPa),G′ (MPa)\n" + rows("{w},{h},{g}"), {}),
        ("log f [Hz];E' [MPa];tan delta\n" + rows("{lf};{e};{tan}").replace(".", ","), {}),
        (
            "Clamp: shear sandwich\nFrequency (Hz),Storage Modulus (MPa),Loss Modulus (MPa)\n"
            + rows("{f},{g},{h}"),
            {},
        ),
        (
            "Temp,Frequency,Reduced frequency (Hz),Storage (MPa),Loss (MPa)\n" + rows("{lf},1,{f},{e},{k}"),
            {"modulus": "tensile"},
        ),
        ("Frequenz;Speichermodul G';Verlustmodul G''\n" + rows("{f};{pg};{ph}"), {"stress_unit": "Pa"}),
    ],
)
def test_any_layout_gives_the_shear_moduli_of_a_maxwell_solid(tmp_path, text, hints):
    (path := tmp_path / "dma.csv").write_text(text)
    assert is_master_curve(path)
    if hints:
        with pytest.raises(InputError, match="--" + next(iter(hints)).replace("_", "-")):
            read_master_curve(path)
    curve = read_master_curve(path, CurveHints(**hints))
    np.testing.assert_allclose(curve.frequency_hz, HZ)
    np.testing.assert_allclose(curve.storage_shear_mpa + 1j * curve.loss_shear_mpa, COMPLEX)


def test_sweeps_that_were_not_shifted_are_refused(tmp_path):
    text = "T (°C),f (Hz),E' (MPa),E'' (MPa)\n" + rows("20,{f},{e},{k}") + rows("-20,{f},{e},{k}")
    (tmp_path / "sweeps.csv").write_text(text)
    with pytest.raises(InputError, match="Shift the sweeps"):
        read_master_curve(tmp_path / "sweeps.csv")


def test_other_files_are_no_master_curves():
    assert not any(map(is_master_curve, [*Path("examples/curves").iterdir(), "missing.csv", "examples"]))


def test_a_measured_master_curve():
    curve = read_master_curve(shared("data/dma/master_curve.csv"))
    assert (len(curve.frequency_hz), curve.frequency_hz[0], curve.frequency_hz[-1]) == (206, 1e-12, 1e14)
    assert (curve.storage_shear_mpa[0], curve.loss_shear_mpa[0]) == pytest.approx(
        (88.79652 / 3, 10.50246 / 3)
    )
