"""From an impulse over time to a force without the spikes of single nodes, or the ringing of pressure."""

import numpy as np

from radiomat.arrays import Floats

#: At the end, the trend is that of so many windows.
TREND_WINDOWS = 3
_TREND_POINTS = 64


def mean_force(time_ms: Floats, impulse: Floats, window_ms: float) -> Floats:
    """The mean force about each time: a moving average with triangular weights, which keeps the integral.

    It flattens a smooth peak as much as even weights over `window_ms` do, and lets far less ringing through.
    `impulse` has shape (times, 3). There is no force before the start. Near the end, where the weights do
    not fit, the force keeps its trend.
    """
    reach_ms = window_ms / np.sqrt(2)
    steps_ms, rises = np.diff(time_ms)[:, None], np.diff(impulse, axis=0)
    areas = np.cumsum([0 * impulse[0], *(steps_ms * (impulse[:-1] - impulse[0] + rises / 2))], axis=0)

    def area(times: Floats) -> Floats:
        """The integral of the impulse, which is linear between its rows."""
        row = (np.searchsorted(time_ms, times, side="right") - 1).clip(0, len(rises) - 1)
        since = (times - time_ms[row]).clip(min=0)[:, None]
        slope = rises[row] / np.where(steps_ms[row] > 0, steps_ms[row], np.inf)
        return areas[row] + since * (impulse[row] - impulse[0] + since * slope / 2)

    def centred(times: Floats) -> Floats:
        return (area(times + reach_ms) - 2 * area(times) + area(times - reach_ms)) / reach_ms**2

    last = time_ms[-1] - reach_ms
    force, late = centred(time_ms), time_ms > last
    before = np.linspace(-TREND_WINDOWS * window_ms, 0, _TREND_POINTS)
    slope, level = np.polyfit(before, centred(last + before), 1)
    force[late] = level + np.outer(time_ms[late] - last, slope)
    return force
