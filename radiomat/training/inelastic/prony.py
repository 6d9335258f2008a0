"""A Prony series from the master curve of a dynamic mechanical analysis."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares, nnls

from radiomat.arrays import Floats
from radiomat.errors import InputError
from radiomat.experiments import History, MasterCurve
from radiomat.experiments.replay import replay
from radiomat.materials import Maxwell, Model, Polynomial
from radiomat.materials.model import MAX_BRANCHES

MIN_POINTS = 5
#: With fewer branches for each decade of frequency, the loss modulus is wavy.
BRANCHES_PER_DECADE = 1.0


class Prony(NamedTuple):
    long_term_modulus_mpa: float
    branches: tuple[Maxwell, ...]

    def moduli(self, frequency_hz: Floats) -> tuple[Floats, Floats]:
        """G′ and G″, in MPa."""
        mu, tau = (
            np.array([(b.shear_modulus_mpa, b.relaxation_time_ms) for b in self.branches]).reshape(-1, 2).T
        )
        storage, loss = _per_branch(frequency_hz, tau)
        return self.long_term_modulus_mpa + storage @ mu, loss @ mu

    def errors(self, curve: MasterCurve) -> tuple[float, float]:
        """The mean relative errors of G′ and G″."""
        storage, loss = self.moduli(curve.frequency_hz)
        lossy = curve.loss_shear_mpa > 0
        return (
            float(np.abs(storage / curve.storage_shear_mpa - 1).mean()),
            float(np.abs(loss[lossy] / curve.loss_shear_mpa[lossy] - 1).mean()),
        )

    def taken_from(self, history: History) -> History:
        """A test without the stress of these branches.

        One with no time is taken as slow enough to have none.
        """
        if history.time_s is None:
            return history
        alone = Model(name="branches", law=Polynomial(), maxwell=self.branches)
        return replace(history, stress_mpa=history.stress_mpa - replay(alone, history, compressible=False))


def _per_branch(frequency_hz: Floats, times_ms: Floats) -> tuple[Floats, Floats]:
    x = 2e-3 * np.pi * frequency_hz[:, None] * times_ms
    return 1 / (1 + x**-2), 1 / (x + 1 / x)


def fit_prony(curve: MasterCurve, count: int | None = None) -> Prony:
    """Moduli that are not negative, for the least relative error. Without `count`, one branch a decade."""
    if len(curve.frequency_hz) < MIN_POINTS or not (curve.loss_shear_mpa > 0).any():
        raise InputError(
            f"{curve.source}: a Prony series needs {MIN_POINTS} frequencies or more, with a loss."
        )
    low, high = np.log(1e3 / (2 * np.pi * curve.frequency_hz[[-1, 0]]))
    count = count or min(int(np.ceil(BRANCHES_PER_DECADE * (high - low) / np.log(10))) + 1, MAX_BRANCHES)
    measured = np.r_[curve.storage_shear_mpa, curve.loss_shear_mpa]
    # A small loss is mostly the instrument's own, and no series can follow it where the storage stays level.
    scale = np.r_[curve.storage_shear_mpa, np.maximum(curve.loss_shear_mpa, 0.5 * curve.storage_shear_mpa)]

    def solve(log_times: Floats) -> tuple[Floats, Floats]:
        storage, loss = _per_branch(curve.frequency_hz, np.exp(log_times))
        columns = np.block([[storage[:, :1] ** 0, storage], [0 * loss[:, :1], loss]]) / scale[:, None]
        norms = np.linalg.norm(columns, axis=0)
        moduli = nnls(columns / norms, measured / scale, maxiter=50 * count)[0] / norms
        return moduli, columns @ moduli - measured / scale

    start = np.linspace(low, high, count) if count > 2 else np.linspace(low, high, count + 2)[1:-1]
    log_times = np.sort(
        least_squares(lambda x: solve(x)[1], start, bounds=(low - 1, high + 1), max_nfev=25).x
    )
    long_term, *moduli = solve(log_times)[0]
    pairs = zip(moduli, np.exp(log_times), strict=True)
    return Prony(
        long_term, tuple(Maxwell(shear_modulus_mpa=mu, relaxation_time_ms=tau) for mu, tau in pairs if mu > 0)
    )
