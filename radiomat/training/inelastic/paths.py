"""The replay of incompressible tests, for many sets of parameters at once, which is what makes a fit quick.

It takes the driver's steps and the parts' own formulas, in principal axes. The tests hold it to the driver.
"""

from collections.abc import Sequence

import numpy as np

from radiomat.arrays import Floats
from radiomat.experiments import History
from radiomat.experiments.replay import padded_paths
from radiomat.materials.elastic.law import ElasticLaw
from radiomat.materials.inelastic.maxwell import drawn
from radiomat.materials.inelastic.mullins import softening
from radiomat.materials.modes import principal_stretches
from radiomat.training.inelastic.unknowns import Parts


def _squareplus(z: Floats) -> tuple[Floats, Floats]:
    root = np.sqrt(z * z + 2)
    value = (z + root) / 2
    return value, value / root


class Paths:
    """The points of all tests in one row.

    The steps are padded to one length, with steps that take no time.
    """

    def __init__(self, histories: Sequence[History]) -> None:
        self.histories = histories
        stretches, self._dt_ms, measured = padded_paths(histories)
        self.steps = len(stretches)
        #: Steps, direction, two axes for parameters and branches, and tests.
        self._C = np.ascontiguousarray(stretches.mT[:, :, None, None, :] ** 2)
        self._step = np.concatenate(measured)
        self._test = np.repeat(np.arange(len(histories)), [len(each) for each in histories])
        self.stretches = np.concatenate([principal_stretches(each.mode, each.stretch) for each in histories])
        self.measured = np.concatenate([each.stress_mpa for each in histories])

    def of_law(self, law: ElasticLaw) -> Floats:
        """Two rows: the law's nominal stress and its energy at each point."""
        tau = law.principal_stresses(self.stretches)
        return np.array([(tau[:, 0] - tau[:, 2]) / self.stretches[:, 0], law.energy(self.stretches)])

    def by_test(self, values: Floats) -> list[Floats]:
        return np.split(values, np.cumsum([len(each) for each in self.histories])[:-1], axis=-1)

    def eta(self, W: Floats, parts: Parts) -> Floats:
        if parts.softening is None:
            return np.ones_like(W)
        W_max = np.concatenate([np.maximum.accumulate(each, axis=-1) for each in self.by_test(W)], axis=-1)
        inverse_r, m, beta = parts.softening[..., None]
        return softening(W, W_max, 1 / inverse_r, m + beta * W_max)

    def overstress(self, parts: Parts) -> Floats:
        """The nominal stress of all branches, with one row for each set of parameters."""
        moduli, rates = parts.moduli_mpa[..., None], 1 / parts.times_ms[..., None]
        if not moduli.size:
            return np.zeros((len(moduli), len(self.measured)))
        if parts.neurons is not None:
            w, b, w1, w2, c = parts.neurons[..., None]
            moduli, rates = moduli / _squareplus(b)[1], rates / _squareplus(c)[0]
        Ci: Floats = np.ones((3, *moduli.shape[:2], len(self.histories)))
        start, x, stress = (
            np.ones_like(self._C[0]),
            0 * Ci[0],
            np.empty((self.steps, len(moduli), Ci.shape[-1])),
        )
        for step, (C, dt_ms) in enumerate(zip(self._C, self._dt_ms, strict=True)):
            rate = (
                rates
                if parts.neurons is None
                else rates * _squareplus(w1 * x + w2 * (start.sum(axis=0) - 3) + c)[0]
            )
            Ci = drawn(Ci, start, C, dt_ms * rate)
            Ci /= np.cbrt(Ci[0] * Ci[1] * Ci[2])
            elastic, start, modulus = C / Ci, C, moduli
            if parts.neurons is not None:
                x = elastic.sum(axis=0) - 3
                modulus = moduli * _squareplus(w * x + b)[1]
            stress[step] = (modulus * (elastic[0] - elastic[2])).sum(axis=1)
        return stress[self._step, :, self._test].T / self.stretches[:, 0]
