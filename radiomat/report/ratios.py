"""The ratio of two noisy times, with its 95 % interval."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from statistics import fmean

import numpy as np

DEFAULT_PRECISION_PERCENT = 3.0
CONFIDENCE = 0.95
#: The part of the pairs that is set aside at each end, so that a disturbed run moves nothing.
TRIM = 0.2
#: Fewer repeats may agree by chance, and their own scatter then says too little.
LEAST_REPEATS = 4


@dataclass(frozen=True)
class Ratio:
    value: float
    #: None with a single run on either side.
    interval: tuple[float, float] | None
    repeats: int

    @property
    def error_percent(self) -> float | None:
        return 100 * (self.interval[1] / self.value - 1) if self.interval else None

    def is_resolved(self, precision_percent: float) -> bool:
        error = self.error_percent
        return error is not None and error <= precision_percent and self.repeats >= LEAST_REPEATS

    def error_text(self, precision_percent: float) -> str:
        error = self.error_percent
        size = "" if error is None or error >= 100 else f"±{error:.1f}%"
        return size if self.is_resolved(precision_percent) else f"{size} not resolved".strip()


def ratio_of(times: Mapping[Hashable, float], others: Mapping[Hashable, float]) -> Ratio | None:
    """Times under the same key ran next to each other, so a drift of the machine cancels in their ratio.

    From five such pairs on, this is the trimmed mean of their logarithms, with the interval of Tukey and
    McLaughlin. With fewer it is the ratio of the means, and without pairs the interval is Welch's.
    """
    if not (times and others and min(*times.values(), *others.values()) > 0):
        return None
    value, repeats = fmean(times.values()) / fmean(others.values()), min(len(times), len(others))
    if repeats < 2:
        return Ratio(value, None, repeats)
    logs = np.sort([math.log(times[key] / others[key]) for key in times if key in others])
    if len(logs) >= max(2, repeats / 2):
        repeats, cut = len(logs), int(TRIM * len(logs))
        kept = logs[cut : repeats - cut]
        squares = np.clip(logs, kept[0], kept[-1]).var() * repeats
        variance, freedom = squares / (len(kept) * (len(kept) - 1)), len(kept) - 1.0
        value = math.exp(kept.mean()) if cut else value
    else:
        sides = [(np.log([*side.values()]).var(ddof=1) / len(side), len(side)) for side in (times, others)]
        variance = sum(part for part, _ in sides)
        freedom = variance**2 / sum(part**2 / (n - 1) for part, n in sides) if variance else 1.0
    from scipy.special import stdtrit

    reach = math.exp(stdtrit(freedom, (1 + CONFIDENCE) / 2) * math.sqrt(variance))
    return Ratio(value, (value / reach, value * reach), repeats)
