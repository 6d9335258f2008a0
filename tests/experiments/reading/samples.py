"""A neo-Hookean rubber with μ = 0.5 MPa, for files whose right reading is known."""

from pathlib import Path

import numpy as np
import pytest

STRETCH = np.linspace(1, 3, 9)
SQUEEZE = np.linspace(1, 0.6, 9)


def shared(name):
    path = Path(__file__).parents[4] / "shared" / name
    if not path.exists():
        pytest.skip(f"{name} may not be copied into the project, and is not beside it")
    return path


def nominal(stretch, mode="uniaxial"):
    return 0.5 * (stretch - stretch ** {"uniaxial": -2.0, "pure_shear": -3.0, "equibiaxial": -5.0}[mode])


def rows(form, stretch=STRETCH, mode="uniaxial", area=12.0, length=25.0):
    """Lines with the stretch s, strain e, per cent pc, stress p, time t, mm d, inches i and newtons f."""
    lines = []
    for count, s in enumerate(stretch):
        p, d = nominal(s, mode), length * (s - 1)
        values = {"s": s, "e": s - 1, "pc": 100 * (s - 1), "p": p, "t": 3.0 * count, "d": d, "f": area * p}
        values |= {"i": d / 25.4, "lbf": area * p / 4.4482216, "kn": area * p / 1000, "true": p * s}
        lines.append(
            form.format(**values, **{f"abs_{key}": abs(value) for key, value in values.items()}) + "\n"
        )
    return "".join(lines)


def assert_neo_hookean(curves, stretch=STRETCH, modes=("uniaxial",), tolerance=1e-4):
    points = [point for curve in curves for point in curve.points]
    assert [point.mode for point in points] == [mode for mode in modes for _ in stretch]
    np.testing.assert_allclose(
        [point.stretch for point in points], np.tile(stretch, len(modes)), rtol=tolerance
    )
    expected = np.concatenate([nominal(stretch, mode) for mode in modes])
    np.testing.assert_allclose([point.measured for point in points], expected, atol=tolerance)


def told(curves):
    return "\n".join(
        line for curve in curves for line in (*curve.notes, *curve.warnings, curve.elastic_notice)
    )
