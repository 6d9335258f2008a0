"""Energy and stress in NumPy: the reference that the generated Fortran is checked against.

Deformation gradients have the shape (..., 3, 3). Energy is per undeformed volume. Both are in MPa.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from radiomat.arrays import Floats
from radiomat.materials.elastic.ogden import Ogden
from radiomat.materials.model import Model, Point
from radiomat.materials.modes import MODES, Mode, invariants, principal_stretches
from radiomat.materials.volumetric import volume_term


def isochoric_parts(F: ArrayLike) -> tuple[Floats, Floats, Floats, Floats]:
    """J, b̄ = J^(−2/3) F Fᵀ, Ī1 and Ī2."""
    F = np.asarray(F, dtype=float)
    J = np.linalg.det(F)
    b_bar = F @ F.mT * J[..., None, None] ** (-2 / 3)
    I1_bar = np.linalg.trace(b_bar)
    return J, b_bar, I1_bar, (I1_bar**2 - np.linalg.trace(b_bar @ b_bar)) / 2


def energy(model: Model, F: ArrayLike) -> Floats:
    """ψ, which is zero at rest."""
    J, b_bar, I1_bar, I2_bar = isochoric_parts(F)
    if isinstance(model.law, Ogden):
        isochoric = model.law.energy(np.sqrt(np.linalg.eigvalsh(b_bar)))
    else:
        rest = np.array(3.0)
        isochoric = model.law.potential(I1_bar, I2_bar).psi - model.law.potential(rest, rest).psi
    return isochoric + volume_term(model.volumetric, model.bulk_modulus_mpa, J)[0]


def cauchy_stress(model: Model, F: ArrayLike) -> Floats:
    """σ = (2/J) dev[(ψ1 + Ī1 ψ2) b̄ − ψ2 b̄²] + ψ_vol′ 1, where ψi is ∂ψ/∂Īi."""
    J, b_bar, I1_bar, I2_bar = isochoric_parts(F)
    if isinstance(model.law, Ogden):
        squares, axes = np.linalg.eigh(b_bar)
        tau = axes * model.law.principal_stresses(np.sqrt(squares))[..., None, :] @ axes.mT
    else:
        psi = model.law.potential(I1_bar, I2_bar)
        linear, quadratic = psi.d1 + I1_bar * psi.d2, -psi.d2
        tau = 2 * (linear[..., None, None] * b_bar + quadratic[..., None, None] * b_bar @ b_bar)
    mean = volume_term(model.volumetric, model.bulk_modulus_mpa, J)[1] - np.linalg.trace(tau) / (3 * J)
    return tau / J[..., None, None] + mean[..., None, None] * np.eye(3)


def von_mises(stress: Floats) -> Floats:
    deviator = stress - np.linalg.trace(stress)[..., None, None] / 3 * np.eye(3)
    return np.sqrt(1.5 * (deviator**2).sum(axis=(-2, -1)))


def nominal_stress(model: Model, mode: Mode, stretch: ArrayLike) -> Floats:
    """Force per undeformed area in an incompressible test."""
    stretches = principal_stretches(mode, stretch)
    if isinstance(model.law, Ogden):
        tau = model.law.principal_stresses(stretches)
    else:
        psi = model.law.potential(*invariants(stretches))
        tau = 2 * (psi.d1[..., None] * stretches**2 - psi.d2[..., None] * stretches**-2)
    return (tau[..., 0] - tau[..., 2]) / stretches[..., 0]


def predict(model: Model, points: Sequence[Point]) -> Floats:
    """The model's nominal stress at each measured point."""
    stretch = np.array([point.stretch for point in points])
    predicted = np.zeros(len(points))
    for mode in MODES:
        chosen = np.array([point.mode == mode for point in points], dtype=bool)
        predicted[chosen] = nominal_stress(model, mode, stretch[chosen])
    return predicted


def mean_squared_error(model: Model, points: Sequence[Point]) -> float:
    """In MPa²."""
    return float(np.mean((predict(model, points) - [point.measured for point in points]) ** 2))


def shear_modulus(model: Model) -> float:
    """μ0, at rest."""
    if isinstance(model.law, Ogden):
        return float(np.dot(model.law.mu, model.law.alpha)) / 2
    psi = model.law.potential(np.array(3.0), np.array(3.0))
    return float(2 * (psi.d1 + psi.d2))


def rest_sound_speed(model: Model) -> float:
    """c0 = √((κ + 4 μ0 / 3) / ρ), in m/s."""
    return float(np.sqrt((model.bulk_modulus_mpa + 4 * shear_modulus(model) / 3) / model.density_g_mm3))
