"""Fewer points that show the same test."""

from collections.abc import Sequence

import numpy as np

from radiomat.arrays import Floats, Ints
from radiomat.experiments.segments import Segment


def rows_to_keep(
    stretch: Floats, stress: Floats, time_s: Floats | None, segments: Sequence[Segment], count: int
) -> Ints:
    """Each segment gets an equal share: evenly spread in a ramp, and over the logarithm of time in a hold."""
    share = max(count // max(len(segments), 1) - 2, 2)
    kept = [np.array([0, len(stretch) - 1])]
    for kind, first, last in segments:
        rows = slice(first, last + 1)
        if kind in ("relaxation", "creep"):
            clock = np.arange(last + 1.0 - first) if time_s is None else time_s[rows] - time_s[first]
            ticks = clock[clock > 0]
            inner = np.searchsorted(clock, np.geomspace(ticks[0], ticks[-1], share)) if len(ticks) else ticks
        else:
            # Half by the rows and half by the way gone, for a machine that logs a fast ramp seldom.
            way = np.maximum.accumulate(np.abs(stretch[rows] - stretch[first]))
            progress = way / (way[-1] or 1) + np.linspace(0, 1, len(way))
            inner = np.searchsorted(progress, np.linspace(0, progress[-1], share))
        peaks = [pick(values[rows]) for values in (stretch, stress) for pick in (np.argmin, np.argmax)]
        kept.append(first + np.minimum(np.r_[0, inner, peaks, last - first], last - first).astype(int))
    return np.unique(np.concatenate(kept))
