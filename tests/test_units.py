import pytest

from radiomat.errors import InputError
from radiomat.units import Units


@pytest.mark.parametrize(
    ("names", "stress_mpa", "time_ms"),
    [
        ("g mm ms", 1, 1),
        ("kg m s", 1e-6, 1000),
        ("Kg mm ms", 1000, 1),
        ("Mg mm s", 1, 1000),
        ("g cm mus", 1e5, 1e-3),
        ("g cm µs", 1e5, 1e-3),
        ("1.D0 1.0 1", 1e-6, 1000),
        ("175.126835 0.0254 s", 6.894757e-3, 1000),  # The pound-force per square inch.
    ],
)
def test_the_unit_of_stress_of_common_systems(names, stress_mpa, time_ms):
    units = Units.named(*names.split())
    assert (units.stress_mpa, units.time_ms) == pytest.approx((stress_mpa, time_ms))


@pytest.mark.parametrize("mass", ["t", "KG", "mm", "", "0", "-1", "nan", "1e999"])
def test_what_the_starter_would_refuse(mass):
    with pytest.raises(InputError, match="not a unit of mass"):
        Units.named(mass, "mm", "ms")
