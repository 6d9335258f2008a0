"""Rivlin's polynomial law, of which neo-Hooke, Mooney-Rivlin and Yeoh are special cases."""

from abc import abstractmethod
from math import perm
from typing import Literal

import numpy as np
from pydantic import Field

from radiomat.arrays import Floats
from radiomat.materials.elastic.law import InvariantLaw, Potential, root_term

#: The orders of the derivatives by Ī1 and Ī2 in a `Potential`.
ORDERS = ((0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2))


class SeriesLaw(InvariantLaw):
    """A law that is a finite series in Ī1 − 3 and Ī2 − 3, plus c √Ī2, where c is `sqrt_i2`."""

    sqrt_i2: float = Field(default=0.0, ge=0)

    @abstractmethod
    def factors(self) -> dict[tuple[int, int], float]:
        """The factor of (Ī1 − 3)^i (Ī2 − 3)^j, by (i, j), in MPa."""

    def derivative(self, by_I1: int, by_I2: int) -> dict[tuple[int, int], float]:
        """The factors of a derivative of the series."""
        return {
            (i - by_I1, j - by_I2): factor * perm(i, by_I1) * perm(j, by_I2)
            for (i, j), factor in self.factors().items()
            if factor and i >= by_I1 and j >= by_I2
        }

    def _series(self, I1_bar: Floats, I2_bar: Floats) -> Floats:
        x, y = I1_bar - 3, I2_bar - 3
        return np.array(
            [sum((c * x**i * y**j for (i, j), c in self.derivative(*by).items()), 0 * x) for by in ORDERS]
        )

    def potential(self, I1_bar: Floats, I2_bar: Floats) -> Potential:
        return Potential(*(self._series(I1_bar, I2_bar) + root_term(self.sqrt_i2, I2_bar)))


class Polynomial(SeriesLaw):
    """ψ_iso = Σ cij (Ī1 − 3)^i (Ī2 − 3)^j, in MPa.

    Neo-Hooke has c10 alone, Mooney-Rivlin adds c01, and Yeoh has c10, c20 and c30.
    """

    kind: Literal["polynomial"] = "polynomial"
    c10: float = 0.0
    c01: float = 0.0
    c20: float = 0.0
    c11: float = 0.0
    c02: float = 0.0
    c30: float = 0.0
    c21: float = 0.0
    c12: float = 0.0
    c03: float = 0.0

    def factors(self) -> dict[tuple[int, int], float]:
        return {(i, j): getattr(self, f"c{i}{j}") for i in range(4) for j in range(4 - i) if i + j}
