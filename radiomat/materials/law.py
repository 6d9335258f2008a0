"""What every law in the invariants offers."""

from abc import abstractmethod
from typing import NamedTuple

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
