"""From a figure on three meshes to its value on an endless one, with an error meant to cover the truth.

Richardson's extrapolation takes f(h) = f(0) + c h^p. Three coarse meshes often show an order p of 3 or more,
while the error that is left, from corners and from contact, falls with h alone. So the order is capped, and
the error spans all that a lower order would give.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from scipy.optimize import brentq

MESHES = 3
#: The least order that is believed, and the highest that is extrapolated with.
LEAST_ORDER, HIGHEST_ORDER = 0.5, 1.5
#: Beyond this order, the two finest meshes may agree by chance.
CREDIBLE_ORDER = 3.0
#: Roache's factor for a study of three meshes.
SAFETY = 1.25
#: For what no mesh removes: the time step, the filter of the force and the solver's rounding.
LEAST_ERROR = 0.005


class Estimate(NamedTuple):
    value: float
    #: In the figure's own unit.
    error: float
    #: The order that the meshes show, or None if the figure does not move one way.
    order: float | None


def extrapolate(sizes: Sequence[float], values: Sequence[float]) -> Estimate:
    """From the last three. `sizes` are proportional to the edge lengths, and fall."""
    (coarse_h, middle_h, fine_h), (coarse, middle, fine) = sizes[-MESHES:], values[-MESHES:]

    def rest(size: float, value: float, order: float) -> float:
        """The way from the finest mesh to the limit, if the figure moves at this order from `value` on."""
        return (fine - value) / ((size / fine_h) ** order - 1)

    order = _order(coarse_h / fine_h, middle_h / fine_h, middle - coarse, fine - middle)
    if order is None:
        step, error = 0.0, max(abs(rest(middle_h, middle, 1)), abs(rest(coarse_h, coarse, 1)))
    else:
        step = rest(middle_h, middle, min(max(order, 1), HIGHEST_ORDER))
        farthest = rest(middle_h, middle, min(max(order, LEAST_ORDER), 1))
        if order > CREDIBLE_ORDER:
            farthest = rest(coarse_h, coarse, 1)
        error = max(abs(step), abs(farthest - step))
    return Estimate(fine + step, SAFETY * error + LEAST_ERROR * abs(fine), order)


def _order(coarse_ratio: float, middle_ratio: float, first_change: float, last_change: float) -> float | None:
    """From 0 to 10."""
    if first_change * last_change <= 0:
        return None

    def excess(order: float) -> float:
        expected = (coarse_ratio**order - middle_ratio**order) / (middle_ratio**order - 1)
        return math.log(expected * last_change / first_change)

    return 0.0 if excess(1e-3) >= 0 else 10.0 if excess(10) <= 0 else float(brentq(excess, 1e-3, 10))
