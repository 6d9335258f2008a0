"""Which bulk modulus to try. A run's cost goes with its square root."""

import math
from collections.abc import Sequence

import numpy as np

from radiomat.errors import InputError
from radiomat.tuning.estimate import Estimate

DEFAULT_TOLERANCE_PERCENT = 3.0
#: Below this, two runs differ by more than the tolerance for other reasons. Above it, no estimate holds.
TOLERANCES_PERCENT = (0.1, 20.0)
#: In shear moduli: the first try at the default tolerance, which suits most parts that are free to bulge,
#: and the least, at which contacts are still stiff and the case keeps its kind of element.
FIRST_RATIO, LEAST_RATIO = 150.0, 30.0
#: A further try aims at this part of the tolerance.
AIM = 0.7
#: All tries with a lowered modulus together may cost this part of a run with the rubber's own.
BUDGET = 0.75
#: Elements of any usual shape that set the time step have a Courant number above this.
LEAST_COURANT = 0.3


def check_tolerance(percent: float) -> None:
    least, most = TOLERANCES_PERCENT
    if not least <= percent <= most:
        advice = "For no error at all, leave out --tuned." if percent < least else "The default is 3."
        raise InputError(
            f"--tolerance is {percent:g}, and it must be from {least:g} to {most:g} per cent.\n{advice}"
        )


def first_bulk_mpa(shear_mpa: float, own_mpa: float, tolerance_percent: float) -> float:
    ratio = max(FIRST_RATIO * (DEFAULT_TOLERANCE_PERCENT / tolerance_percent) ** 1.5, LEAST_RATIO)
    return _if_worth_it(ratio * shear_mpa, own_mpa, [])


def next_bulk_mpa(found: Estimate, tried_mpa: Sequence[float], tolerance_percent: float) -> float:
    """The lowest modulus that is forecast to do, or the rubber's own."""
    candidates = np.geomspace(min(2 * found.bulk_mpa, found.own_mpa), found.own_mpa, 100).tolist()
    enough = next((each for each in candidates if found.percent(each) <= AIM * tolerance_percent), math.inf)
    return _if_worth_it(enough, found.own_mpa, tried_mpa)


def free_bulk_mpa(bulk_mpa: float, own_mpa: float, courant: float) -> float:
    """The modulus up to which the rubber would not shorten the time step. Small gains do not count."""
    factor = (LEAST_COURANT / courant) ** 2 if courant > 0 else 1
    return bulk_mpa if factor < 2 else _if_worth_it(factor * bulk_mpa, own_mpa, [])


def _if_worth_it(bulk_mpa: float, own_mpa: float, tried_mpa: Sequence[float]) -> float:
    cost = sum(math.sqrt(each / own_mpa) for each in [*tried_mpa, bulk_mpa])
    return float(f"{bulk_mpa:.2g}") if cost <= BUDGET else own_mpa
