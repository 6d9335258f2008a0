"""The eight-chain law (E. M. Arruda and M. C. Boyce, J. Mech. Phys. Solids 41, 1993)."""

from math import comb
from typing import Literal

from pydantic import Field

from radiomat.materials.elastic.polynomial import SeriesLaw

#: The series of the inverse Langevin function, cut after five terms as in Radioss and Abaqus.
SERIES = (1 / 2, 1 / 20, 11 / 1050, 19 / 7000, 519 / 673750)


class ArrudaBoyce(SeriesLaw):
    """ψ_iso = μ Σ Cn (Ī1ⁿ − 3ⁿ) / λm^(2n − 2), with μ in MPa and the locking stretch λm."""

    kind: Literal["arruda_boyce"] = "arruda_boyce"
    mu: float
    locking_stretch: float = Field(ge=0.1, le=1e6)

    def factors(self) -> dict[tuple[int, int], float]:
        of_power = {n: self.mu * C / self.locking_stretch ** (2 * n - 2) for n, C in enumerate(SERIES, 1)}
        return {
            (i, 0): sum(c * comb(n, i) * 3 ** (n - i) for n, c in of_power.items() if n >= i)
            for i in of_power
        }
