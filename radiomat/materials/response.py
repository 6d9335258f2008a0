"""The one response of a model, in NumPy: the reference that the generated Fortran is checked against.

Deformation gradients have the shape (..., 3, 3). Stress, and energy per undeformed volume, are in MPa.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from radiomat.arrays import Floats
from radiomat.materials.model import Model
from radiomat.materials.volume import volume_term


class State(NamedTuple):
    """What the inelastic parts remember."""

    #: Ci of each Maxwell branch.
    branches: tuple[Floats, ...]
    #: The largest ψ_iso so far.
    W_max: Floats


def at_rest(model: Model) -> State:
    """The state of a specimen that was never loaded."""
    return State((np.eye(3),) * len(model.maxwell), np.zeros(()))


def split(F: ArrayLike) -> tuple[Floats, Floats]:
    """J, and F̄ = J^(−1/3) F."""
    F = np.asarray(F, dtype=float)
    J = np.linalg.det(F)
    return J, F / np.cbrt(J)[..., None, None]


def principal(F_bar: Floats) -> tuple[Floats, Floats]:
    """The principal stretches, and their directions in the deformed body as columns. NaN stays NaN."""
    sound = np.asarray(np.isfinite(F_bar).all(axis=(-2, -1), keepdims=True))
    axes, stretches, _ = np.linalg.svd(np.where(sound, F_bar, np.eye(3)))
    return np.where(sound[..., 0], stretches, np.nan), axes


def update(
    model: Model, F: ArrayLike, dt_ms: Floats | float, state: State, F_before: ArrayLike | None = None
) -> tuple[Floats, State]:
    """The Cauchy stress and the state, after a step to F that takes `dt_ms`.

    A solver's steps are short, and it holds F through each. Long steps also need the F that they start from.
    """
    J, F_bar = split(F)
    stretches, axes = principal(F_bar)
    tau = axes * model.law.principal_stresses(stretches)[..., None, :] @ axes.mT
    W_max = state.W_max
    if model.mullins:
        W = model.law.energy(stretches)
        W_max = np.maximum(W_max, W)
        tau = tau * model.mullins.factor(W, W_max)[..., None, None]
    branches = []
    start = split(F_before)[1] if model.maxwell and F_before is not None else F_bar
    for branch, Ci in zip(model.maxwell, state.branches, strict=True):
        branches.append(branch.relaxed(F_bar.mT @ F_bar, dt_ms, Ci, start.mT @ start))
        b_elastic = F_bar @ np.linalg.inv(branches[-1]) @ F_bar.mT
        tau = tau + 2 * branch.potential(np.linalg.trace(b_elastic) - 3)[1][..., None, None] * b_elastic
    mean = volume_term(model.volumetric, model.bulk_modulus_mpa, J)[1] - np.linalg.trace(tau) / (3 * J)
    return tau / J[..., None, None] + mean[..., None, None] * np.eye(3), State(tuple(branches), W_max)


def stored_energy(model: Model, F: ArrayLike, state: State) -> Floats:
    """The work that an instant return to an unstressed shape of each part would give back."""
    J, F_bar = split(F)
    W = model.law.energy(principal(F_bar)[0])
    if model.mullins:
        W = W - model.mullins.withheld(0 * W, state.W_max) + model.mullins.withheld(W, state.W_max)
    for branch, Ci in zip(model.maxwell, state.branches, strict=True):
        W = W + branch.potential(np.linalg.trace(F_bar @ np.linalg.inv(Ci) @ F_bar.mT) - 3)[0]
    return W + volume_term(model.volumetric, model.bulk_modulus_mpa, J)[0]
