import pytest
from hypothesis import given
from hypothesis import strategies as st

from radiomat.studies.extrapolation import extrapolate

SIZES = (1, 1 / 1.5, 1 / 2)


@given(st.floats(0.5, 4), st.floats(-0.5, 0.5), st.booleans())
def test_the_error_covers_the_limit_at_any_order(order, share, smooth):
    estimate = extrapolate(SIZES, [10 * (1 + share * size**order) for size in SIZES], smooth=smooth)
    assert abs(estimate.value - 10) <= estimate.error
    assert abs(share) < 0.01 or estimate.order == pytest.approx(order)


@pytest.mark.parametrize(
    ("sizes", "moduli_mpa"),
    [((0.75, 0.5, 0.33), (21.3, 15.5, 14.1)), ((1 / 3, 1 / 4, 1 / 6), (14.2, 13.4, 12.9))],
)
def test_a_high_order_on_coarse_meshes_is_not_believed(sizes, moduli_mpa):
    """A bonded disc on Radioss, with tetrahedra and with bricks. An axisymmetric model gives 12.24 MPa."""
    estimate = extrapolate(sizes, moduli_mpa, smooth=True)
    assert estimate.order > 2
    assert abs(estimate.value - 12.24) < min(estimate.error, 0.05 * 12.24)


@pytest.mark.parametrize("values", [(12, 10.01, 10), (12, 10, 10.01), (12, 10, 10)])
def test_two_meshes_that_agree_by_chance_settle_nothing(values):
    assert min(extrapolate(SIZES, values, smooth=smooth).error for smooth in (True, False)) > 1
