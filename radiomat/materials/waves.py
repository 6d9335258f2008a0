"""The consistent tangent, the wave speeds that follow from it, and the cheap bound that the solver gets.

docs/sound-speed.md derives the bound.
"""

import numpy as np
from numpy.typing import ArrayLike

from radiomat.arrays import Floats
from radiomat.errors import InputError
from radiomat.materials.elastic.law import InvariantLaw
from radiomat.materials.model import Model
from radiomat.materials.reference import isochoric_parts
from radiomat.materials.volumetric import volume_term


def _invariant_law(model: Model) -> InvariantLaw:
    if not isinstance(model.law, InvariantLaw):
        raise InputError(f"{model.name} is the solver's own law, and radiomat has no tangent for it.")
    return model.law


def _outer(a: Floats, b: Floats) -> Floats:
    return np.einsum("...iJ,...kL->...iJkL", a, b)


def _crossed(a: Floats, b: Floats) -> Floats:
    return np.einsum("...iL,...kJ->...iJkL", a, b)


def _paired(a: Floats, b: Floats) -> Floats:
    return np.einsum("...ik,...JL->...iJkL", a, b)


def _times(factor: Floats, tensor: Floats) -> Floats:
    return np.reshape(factor, np.shape(factor) + (1,) * (tensor.ndim - np.ndim(factor))) * tensor


def tangent(model: Model, F: ArrayLike) -> Floats:
    """A[i, J, k, L] = ∂²ψ / ∂F[i, J] ∂F[k, L], in MPa."""
    F = np.asarray(F, dtype=float)
    J, _, I1_bar, I2_bar = isochoric_parts(F)
    b, C, H = F @ F.mT, F.mT @ F, np.linalg.inv(F).mT
    one = np.broadcast_to(np.eye(3), F.shape)
    I1 = np.linalg.trace(b)

    def isochoric(value: Floats, first: Floats, second: Floats, power: float) -> tuple[Floats, Floats]:
        """The derivatives of value = J^power I, from those of I."""
        first, second = _times(J**power, first), _times(J**power, second)
        mixed = power * (_outer(first, H) + _outer(H, first))
        volume = _times(power * value, power * _outer(H, H) - _crossed(H, H))
        return first + _times(power * value, H), second + mixed + volume

    dI1, ddI1 = isochoric(I1_bar, 2 * F, 2 * _paired(one, one), -2 / 3)
    dI2, ddI2 = isochoric(
        I2_bar,
        2 * (_times(I1, F) - b @ F),
        4 * _outer(F, F) + 2 * (_paired(_times(I1, one) - b, one) - _paired(one, C) - _crossed(F, F)),
        -4 / 3,
    )
    psi = _invariant_law(model).potential(I1_bar, I2_bar)
    _, dU, ddU = volume_term(model.volumetric, model.bulk_modulus_mpa, J)
    return (
        _times(psi.d1, ddI1)
        + _times(psi.d2, ddI2)
        + _times(psi.d11, _outer(dI1, dI1))
        + _times(psi.d12, _outer(dI1, dI2) + _outer(dI2, dI1))
        + _times(psi.d22, _outer(dI2, dI2))
        + _times(ddU * J**2 + dU * J, _outer(H, H))
        - _times(dU * J, _crossed(H, H))
    )


def wave_moduli(model: Model, F: ArrayLike, resolution: int = 19) -> tuple[Floats, Floats]:
    """The least and the greatest eigenvalue ρ0 c² of the acoustic tensor over all directions, in MPa.

    The law is elliptic at F where the least is positive. An isotropic law is symmetric about its principal
    planes, so one octant of directions is searched, on a grid that includes its edges.
    """
    stretches = np.linalg.svd(np.asarray(F, dtype=float), compute_uv=False)
    polar, azimuth = (a.ravel() for a in np.meshgrid(*2 * [np.linspace(0, np.pi / 2, resolution)]))
    n = np.stack([np.sin(polar) * np.cos(azimuth), np.sin(polar) * np.sin(azimuth), np.cos(polar)], axis=-1)
    N = n * stretches[..., None, :]
    A = tangent(model, stretches[..., None] * np.eye(3))
    moduli = np.linalg.eigvalsh(np.einsum("...iJkL,...nJ,...nL->...nik", A, N, N, optimize=True))
    return moduli.min(axis=(-2, -1)), moduli.max(axis=(-2, -1))


def fastest_wave(model: Model, F: ArrayLike) -> Floats:
    """The speed of the fastest wave through the deformed material, in m/s."""
    return np.sqrt(wave_moduli(model, F)[1] / model.density_g_mm3)


def sound_speed(model: Model, F: ArrayLike) -> Floats:
    """The upper bound on `fastest_wave` that the vector kernel gives the solver, in m/s."""
    J, _, I1_bar, I2_bar = isochoric_parts(F)
    law = _invariant_law(model)
    psi = law.potential(I1_bar, I2_bar)
    s1 = 2 / 3 * np.sqrt(np.maximum(I1_bar**2 - 3 * I2_bar, 0))
    s2 = 2 / 3 * np.sqrt(np.maximum(I2_bar**2 - 3 * I1_bar, 0))
    modulus = (
        np.maximum(J**2 * volume_term(model.volumetric, model.bulk_modulus_mpa, J)[2], 0)
        + np.abs(psi.d1) * (8 / 9 * I1_bar + 2 * s1)
        + np.abs(psi.d2) * (8 / 9 * I2_bar + 10 / 3 * s2)
        + 4 * law.curvature_bound(I1_bar, I2_bar, s1, s2)
    )
    return np.sqrt(modulus / model.density_g_mm3)
