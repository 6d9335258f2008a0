"""Carroll's law (M. M. Carroll, J. Elasticity 103, 2011)."""

from typing import Literal

import numpy as np

from radiomat.arrays import Floats
from radiomat.materials.elastic.law import InvariantLaw, Potential


class Carroll(InvariantLaw):
    """ψ_iso = a Ī1 + b Ī1⁴ + c √Ī2, with a, b and c in MPa."""

    kind: Literal["carroll"] = "carroll"
    a: float
    b: float
    c: float

    def potential(self, I1_bar: Floats, I2_bar: Floats) -> Potential:
        root = np.sqrt(I2_bar)
        return Potential(
            psi=self.a * I1_bar + self.b * I1_bar**4 + self.c * root,
            d1=self.a + 4 * self.b * I1_bar**3,
            d2=self.c / (2 * root),
            d11=12 * self.b * I1_bar**2,
            d12=np.zeros_like(root),
            d22=-self.c / (4 * root**3),
        )
