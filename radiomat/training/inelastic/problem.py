"""The least-squares problem of an inelastic fit."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import least_squares

from radiomat.arrays import Floats
from radiomat.training.inelastic.paths import Paths
from radiomat.training.inelastic.unknowns import Unknowns

NUDGE = 1e-6


@dataclass(frozen=True, eq=False)
class Problem:
    paths: Paths
    unknowns: Unknowns
    #: `Paths.of_law` of each elastic term. If the unknowns have no factors for them, there is one, as it is.
    terms: Sequence[Floats]
    #: Of each test.
    weights: Sequence[float]

    @cached_property
    def _row_scale(self) -> Floats:
        """Each test counts the same, whatever its stress and its number of points."""
        tests = self.paths.by_test(self.paths.measured)
        least = 0.1 * np.sqrt(np.mean(self.paths.measured**2))
        sizes = [max(np.sqrt(np.mean(each**2)), least) * np.sqrt(len(each)) for each in tests]
        return np.repeat(np.sqrt(np.divide(self.weights, sum(self.weights))) / sizes, [len(t) for t in tests])

    def stresses(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        """The elastic stress, η and the overstress, for each row of x."""
        parts = self.unknowns.split(x)
        factors = parts.elastic if parts.elastic.size else np.ones((len(x), 1))
        stress, W = np.einsum("pk,kij->ipj", factors, np.array(self.terms))
        return stress, self.paths.eta(W, parts), self.paths.overstress(parts)

    def errors(self, x: Floats) -> Floats:
        stress, eta, overstress = self.stresses(x)
        return (eta * stress + overstress - self.paths.measured) * self._row_scale

    def solve(self, start: Floats, evaluations: int) -> tuple[Floats, float]:
        """The best parameters near `start`, and the RMS error over the RMS stress."""
        centre, low, high, pull = self.unknowns.ranges()
        last: dict[bytes, Floats] = {}

        def residuals(x: Floats) -> Floats:
            # The nudged sets cost little more than one, since Python's loop over the steps takes the time.
            nudged = x + NUDGE * np.vstack([0 * x, np.eye(len(x))])
            rows = np.hstack([self.errors(nudged), np.sqrt(pull) * (nudged - centre)])
            last.clear()
            last[x.tobytes()] = (rows[1:] - rows[0]).T / NUDGE
            return rows[0]

        found = least_squares(
            residuals,
            np.clip(start, low, high),
            jac=lambda x: last[x.tobytes()],
            bounds=(low, high),
            ftol=1e-4,
            max_nfev=evaluations,
        )
        return found.x, float(np.linalg.norm(found.fun[: len(self.paths.measured)]))
