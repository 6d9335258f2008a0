"""What every law in the invariants offers."""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from radiomat.arrays import Floats
from radiomat.schema import Strict


class Potential(NamedTuple):
    """ψ_iso in MPa, with its first and second derivatives by Ī1 and Ī2."""

    psi: Floats
    d1: Floats
    d2: Floats
    d11: Floats
    d12: Floats
    d22: Floats


class InvariantLaw(Strict):
    """An isochoric energy ψ_iso(Ī1, Ī2). These are the laws that radiomat compiles."""

    @abstractmethod
    def potential(self, I1_bar: Floats, I2_bar: Floats) -> Potential:
        """The energy and its derivatives, for two arrays of one shape."""

    def curvature_bound(self, I1_bar: Floats, I2_bar: Floats, s1: Floats, s2: Floats) -> Floats:
        """An upper bound on the second derivative of ψ_iso along any direction within (±s1, ±s2)."""
        psi = self.potential(I1_bar, I2_bar)
        return np.maximum(psi.d11, 0) * s1**2 + 2 * np.abs(psi.d12) * s1 * s2 + np.maximum(psi.d22, 0) * s2**2
