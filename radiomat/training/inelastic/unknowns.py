"""The parameters of an inelastic fit as one vector, each of order one."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from radiomat.arrays import Floats
from radiomat.materials import Maxwell, Mullins
from radiomat.materials.inelastic.maxwell import Neurons


class Range(NamedTuple):
    start: float
    low: float
    high: float
    #: The weight of its squared distance from the start, which settles what the data leaves open.
    pull: float


ELASTIC = Range(0.2, 0, np.inf, 0)
#: 1/r, ln m and β.
SOFTENING = (Range(0.4, 1e-4, 0.99, 0), Range(-1, -9, 4, 1e-8), Range(0.2, 0, 5, 1e-8))
MODULUS = Range(0.3, 0, np.inf, 1e-7)
#: The weight and bias of the stiffening's neuron, and the two weights and bias of the fluidity's.
NEURONS = (
    Range(0.05, 1e-6, 50, 1e-6),
    Range(0, -6, 6, 1e-6),
    Range(0, -50, 50, 1e-6),
    Range(0, -50, 50, 1e-6),
    Range(0, -6, 6, 1e-6),
)


class Parts(NamedTuple):
    """Each has the leading axes of the vectors that it came from."""

    elastic: Floats
    #: 1/r, m in MPa and β, along the first axis. None without Mullins softening.
    softening: Floats | None
    moduli_mpa: Floats
    times_ms: Floats
    #: As in `NEURONS`, along the first axis. None for plain branches.
    neurons: Floats | None


@dataclass(frozen=True)
class Unknowns:
    elastic_terms: int
    mullins: bool
    branches: int
    learnt: bool
    #: The sizes of the data: a shear modulus, the largest energy and Ī1 − 3, and the times that it can tell.
    modulus_mpa: float
    energy_mpa: float
    strain: float
    times_ms: tuple[float, float]

    def ranges(self) -> Floats:
        """Four rows, as in `Range`. The times start evenly spread over their logarithms."""
        low, high = np.log(self.times_ms)
        times = [
            Range(start, low, high, 1e-9) for start in np.linspace(low, high, 2 * self.branches + 1)[1::2]
        ]
        neurons = [each for each in NEURONS for _ in range(self.branches * self.learnt)]
        shared = [ELASTIC] * self.elastic_terms + [*SOFTENING] * self.mullins
        return np.array([*shared, *[MODULUS] * self.branches, *times, *neurons]).T

    def split(self, x: Floats) -> Parts:
        sizes = [self.elastic_terms, 3 * self.mullins, self.branches, self.branches]
        elastic, softening, moduli, times, rest = np.split(x, np.cumsum(sizes), axis=-1)
        neurons = None
        if self.learnt:
            scales = np.array([1 / self.strain, 1, 1 / self.strain, 1 / self.strain, 1])[:, None]
            neurons = np.moveaxis(rest.reshape(*x.shape[:-1], len(NEURONS), -1) * scales, -2, 0)
        if self.mullins:
            inverse_r, log_m, beta = np.moveaxis(softening, -1, 0)
            softening = np.array([inverse_r, self.energy_mpa * np.exp(log_m), beta])
        return Parts(
            elastic, softening if self.mullins else None, self.modulus_mpa * moduli, np.exp(times), neurons
        )

    def parts_of(self, x: Floats) -> tuple[tuple[Maxwell, ...], Mullins | None]:
        """The branches that carry any load, from the fastest to the slowest, and the softening."""
        _, softening, moduli, times, neurons = self.split(x)
        branches = []
        for k in np.argsort(times):
            networks = {}
            if neurons is not None:
                w, b, w1, w2, c = neurons[:, k]
                networks = {
                    "stiffening": Neurons(weights=((w,),), biases=(b,), output_weights=(1,)),
                    "fluidity": Neurons(weights=((w1, w2),), biases=(c,), output_weights=(1,)),
                }
            if moduli[k] > 1e-6 * self.modulus_mpa:
                branches.append(Maxwell(shear_modulus_mpa=moduli[k], relaxation_time_ms=times[k], **networks))
        mullins = (
            None if softening is None else Mullins(r=1 / softening[0], m_mpa=softening[1], beta=softening[2])
        )
        return tuple(branches), mullins
