"""What every elastic law offers, and how a law in the invariants gives it."""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from radiomat.arrays import Floats
from radiomat.materials.modes import invariants
from radiomat.schema import Strict


class ElasticLaw(Strict):
    """An isochoric energy ψ_iso, in MPa. `stretches` are isochoric, principal, and along the last axis."""

    @abstractmethod
    def energy(self, stretches: Floats) -> Floats:
        """ψ_iso, which is zero at rest."""

    @abstractmethod
    def principal_stresses(self, stretches: Floats) -> Floats:
        """τi = λ̄i ∂ψ_iso/∂λ̄i: the principal Kirchhoff stresses, up to a pressure."""

    @abstractmethod
    def principal_moduli(self, stretches: Floats) -> tuple[Floats, Floats]:
        """Two 3 × 3 matrices: ∂τi/∂ln λ̄j, and (τi − τj) / (λ̄i² − λ̄j²) or its limit."""

    @abstractmethod
    def wave_bound(self, stretches: Floats) -> Floats:
        """An upper bound on what ψ_iso adds to ρ0 c² of any wave. docs/sound-speed.md derives it."""

    @property
    def shear_modulus(self) -> float:
        """μ0, at rest."""
        return float(self.principal_moduli(np.ones(3))[1][0, 1])


class Potential(NamedTuple):
    """ψ_iso in MPa, with its first and second derivatives by Ī1 and Ī2."""

    psi: Floats
    d1: Floats
    d2: Floats
    d11: Floats
    d12: Floats
    d22: Floats


def root_term(c: float, I2_bar: Floats) -> Floats:
    """The rows of the `Potential` of c √Ī2."""
    root, zero = np.sqrt(I2_bar), np.zeros_like(I2_bar)
    return c * np.array([root, zero, 0.5 / root, zero, zero, -0.25 / root**3])


class InvariantLaw(ElasticLaw):
    """An isochoric energy ψ_iso(Ī1, Ī2)."""

    @abstractmethod
    def potential(self, I1_bar: Floats, I2_bar: Floats) -> Potential:
        """The energy and its derivatives, for two arrays of one shape."""

    def curvature_bound(self, I1_bar: Floats, I2_bar: Floats, s1: Floats, s2: Floats) -> Floats:
        """An upper bound on the second derivative of ψ_iso along any direction within (±s1, ±s2)."""
        psi = self.potential(I1_bar, I2_bar)
        return np.maximum(psi.d11, 0) * s1**2 + 2 * np.abs(psi.d12) * s1 * s2 + np.maximum(psi.d22, 0) * s2**2

    @property
    def rest_energy(self) -> float:
        return float(self.potential(*invariants(np.ones(3))).psi)

    def energy(self, stretches: Floats) -> Floats:
        return self.potential(*invariants(stretches)).psi - self.rest_energy

    def principal_stresses(self, stretches: Floats) -> Floats:
        psi = self.potential(*invariants(stretches))
        return 2 * (psi.d1[..., None] * stretches**2 - psi.d2[..., None] * stretches**-2)

    def principal_moduli(self, stretches: Floats) -> tuple[Floats, Floats]:
        _, d1, d2, d11, d12, d22 = (each[..., None, None] for each in self.potential(*invariants(stretches)))
        x, y = stretches[..., :, None] ** 2, stretches[..., None, :] ** 2
        normal = (d1 * x + d2 / x) * np.eye(3) + d11 * x * y - d12 * (x / y + y / x) + d22 / (x * y)
        return 4 * normal, 2 * (d1 + d2 / (x * y))

    def wave_bound(self, stretches: Floats) -> Floats:
        I1_bar, I2_bar = invariants(stretches)
        psi = self.potential(I1_bar, I2_bar)
        s1 = 2 / 3 * np.sqrt(np.maximum(I1_bar**2 - 3 * I2_bar, 0))
        s2 = 2 / 3 * np.sqrt(np.maximum(I2_bar**2 - 3 * I1_bar, 0))
        return (
            np.abs(psi.d1) * (8 / 9 * I1_bar + 2 * s1)
            + np.abs(psi.d2) * (8 / 9 * I2_bar + 10 / 3 * s2)
            + 4 * self.curvature_bound(I1_bar, I2_bar, s1, s2)
        )

    @property
    def shear_modulus(self) -> float:
        psi = self.potential(*invariants(np.ones(3)))
        return float(2 * (psi.d1 + psi.d2))
