"""From an impulse over time to a force without the spikes of single nodes."""

import numpy as np

from radiomat.arrays import Floats


def mean_force(time_ms: Floats, impulse: Floats, window_ms: float) -> Floats:
    """The mean force over a window about each time: a moving average, which keeps the integral.

    `impulse` has shape (times, 3). There is no force before the start. Near the end, where the window does
    not fit, the force keeps its trend.
    """

    def centred(times: Floats) -> Floats:
        ends = [
            np.column_stack([np.interp(times + side * window_ms / 2, time_ms, axis) for axis in impulse.T])
            for side in (1, -1)
        ]
        return (ends[0] - ends[1]) / window_ms

    last = time_ms[-1] - window_ms / 2
    force, late = centred(time_ms), time_ms > last
    force[late] = 2 * centred(np.array([last])) - centred(2 * last - time_ms[late])
    return force
