"""The error that a lowered bulk modulus causes, from the one run that had it. docs/speed.md derives it."""

import math
from dataclasses import dataclass

import numpy as np

from radiomat.arrays import Floats
from radiomat.userlib.volume_energy import VolumeEnergy

#: The error of figures in units of the largest part of the energy that one cycle brings. It is measured.
STEP_FACTOR = 3.0
#: The force is smoothed over this part of its time to rise.
SMOOTHING = 0.25
#: How many times the share counts, as measured: it is a first-order estimate. Averaged tetrahedra also store
#: energy in patterns of nodal pressure that cancel in each element, where no law sees them, and far more so
#: in a layer that is bonded on both faces or only a few elements thick.
MARGIN, AVERAGED_MARGIN, THIN_AVERAGED_MARGIN = 1.5, 2.0, 7.0
#: The last parts of the work up to the peak, whose shares tell the error of the force.
LAST_PARTS = (0.1, 0.2)
LEAST_SAMPLES = 5
_POINTS = 400


@dataclass(frozen=True)
class Estimate:
    """The three sources of error in a run with `bulk_mpa`, as fractions."""

    bulk_mpa: float
    own_mpa: float
    #: The volume term's part of the energy or, if that is more, of the peak force.
    share: float
    #: The largest gain of internal energy in one cycle, over the largest internal energy.
    step: float
    #: How far the peak force stands above the smoothed force: pressure waves that the filter lets through.
    ripple: float
    margin: float = MARGIN

    def percent(self, bulk_mpa: float | None = None) -> float:
        """Against a run with the rubber's own modulus. For another `bulk_mpa`, this is a forecast."""
        bulk_mpa = bulk_mpa or self.bulk_mpa
        if bulk_mpa >= self.own_mpa:
            return 0.0
        # Volume and shape give way like two springs in a row. Waves and the time step go with 1 / √κ.
        share = min(self.share, 0.999)
        compliance = share / (1 - share) * self.bulk_mpa
        softer = compliance * (1 / bulk_mpa - 1 / self.own_mpa) / (1 + compliance / self.own_mpa)
        softer *= self.margin
        pace = math.sqrt(self.bulk_mpa / bulk_mpa)
        longer = STEP_FACTOR * self.step * (pace - math.sqrt(self.bulk_mpa / self.own_mpa))
        return 100 * max(softer + longer, math.hypot(softer, self.ripple * pace))


def estimate(
    energy: VolumeEnergy,
    bulk_mpa: float,
    own_mpa: float,
    ripple: float = 0.0,
    margin: float = MARGIN,
    driven: bool = False,
) -> Estimate | None:
    """None if the run is too short to tell."""
    if len(energy.time_ms) < LEAST_SAMPLES:
        return None
    most_mj = max(energy.internal_mj.max(), energy.volume_mj.max())
    if most_mj <= 0:
        return Estimate(bulk_mpa, own_mpa, 0.0, 0.0, 0.0)
    step = np.abs(np.diff(energy.internal_mj) / energy.cycles_apart[1:]).max() / most_mj
    # A force is the slope of the energy. A body that flies makes up for half the loss by going further.
    share = max(energy.volume_mj.max() / most_mj, _last_share(energy) * (1 if driven else 0.5))
    return Estimate(bulk_mpa, own_mpa, float(share), float(step), ripple, margin)


def _last_share(energy: VolumeEnergy) -> float:
    """The volume term's part of the last work before the peak. It grows where a rubber stiffens."""
    loading = slice(int(energy.internal_mj.argmax()) + 1)
    work, volume = (np.maximum.accumulate(each[loading]) for each in (energy.internal_mj, energy.volume_mj))
    if work[-1] <= 0:
        return 0.0
    last_mj = work[-1] * np.array(LAST_PARTS)
    return float(((volume[-1] - np.interp(work[-1] - last_mj, work, volume)) / last_mj).max())


def ripple_of(time_ms: Floats, force_n: Floats) -> float:
    """By what fraction the peak of a force exceeds that of the force smoothed by parabolas."""
    from scipy.signal import savgol_filter

    force_n = np.abs(force_n)
    peak_n, peak_ms = force_n.max(), time_ms[force_n.argmax()]
    rise_ms = peak_ms - time_ms[np.argmax(force_n > 0.05 * peak_n)]
    if rise_ms <= 0:
        return 0.0
    times = np.arange(peak_ms - rise_ms, min(peak_ms + rise_ms, time_ms[-1]), rise_ms / _POINTS)
    smooth = savgol_filter(np.interp(times, time_ms, force_n), int(SMOOTHING * _POINTS) | 1, 2)
    return float(abs(peak_n / smooth.max() - 1))
