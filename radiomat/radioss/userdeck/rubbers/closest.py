"""Where a model cannot equal a card: the closest one, and how far off it is.

An error is the largest difference in a test, as a share of the largest stress in that test.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import least_squares

from radiomat.arrays import Floats
from radiomat.materials import MODES, Maxwell, Model, Ogden
from radiomat.materials.modes import principal_stretches
from radiomat.materials.volume import VOLUME_TERMS, Volumetric, volume_term
from radiomat.radioss.userdeck.rubbers.rubber import Viscosity

VOLUMES = np.linspace(0.9, 1.05, 31)
STRETCHES = np.geomspace(0.6, 2, 15)
#: Below this error, the card's own numbers are kept.
CLOSE_ENOUGH = 0.01
#: Each history goes to its stretch and back, in so many steps each way.
_PEAKS, _STEPS = (0.6, 2.0), 20

Stress = Callable[[Floats], Floats]


def closest_volume_term(bulk_modulus: float, mean_stress: Stress) -> tuple[Volumetric, float]:
    wanted = mean_stress(VOLUMES)
    errors = {form: _error(volume_term(form, bulk_modulus, VOLUMES)[1], wanted) for form in VOLUME_TERMS}
    return min(errors.items(), key=lambda item: item[1])


def closest_split(model: Model, law: Ogden, kirchhoff: Stress) -> tuple[Model, float]:
    """For an energy that couples shape and volume, in the three tests with free faces."""
    wanted = _free_faces(kirchhoff)

    def changed(logs: Floats) -> Model:
        mu = tuple((np.exp(logs) * law.mu).tolist())
        return model.model_copy(update={"law": law.model_copy(update={"mu": mu})})

    def residuals(logs: Floats) -> Floats:
        misses = (_free_faces(_split_stress(changed(logs))) - wanted) / np.abs(wanted).max(axis=1)[:, None]
        # Terms that the tests hardly feel must not drift.
        return np.append(misses, 0.02 * logs)

    logs = np.zeros(len(law.mu))
    if CLOSE_ENOUGH < np.abs(residuals(logs)).max() < np.inf:
        logs = least_squares(residuals, logs, bounds=(-1, 1), diff_step=1e-5, max_nfev=20).x
    return changed(logs), _error(_free_faces(_split_stress(changed(logs))), wanted)


def closest_branches(model: Model, viscosity: Viscosity) -> tuple[tuple[Maxwell, ...], float]:
    """In uniaxial tension and compression and back, at rates around those at which the branches relax."""
    times = [branch.relaxation_time_ms for branch in viscosity.branches]
    durations = np.geomspace(min(times) / 10, max(times) * 10, 9)
    there_and_back = 1 - np.abs(np.linspace(-1, 1, 2 * _STEPS + 1))
    stretch = np.repeat(_PEAKS, len(durations)) ** there_and_back[:, None]
    stretches, dt = principal_stretches("uniaxial", stretch), np.tile(durations, len(_PEAKS)) / _STEPS
    elastic = model.law.principal_stresses(stretches)

    def nominal(viscous: Floats) -> Floats:
        return ((elastic + viscous) @ [1, 0, -1] / stretch).T

    wanted = nominal(viscosity.stress(stretches, dt))

    def residuals(logs: Floats) -> Floats:
        misses = nominal(_branch_stress(_branches(logs), stretches, dt)) - wanted
        return (misses / np.abs(wanted).max(axis=1)[:, None]).ravel()

    branches = viscosity.branches
    if viscosity.needs_fit and np.isfinite(wanted).all():
        logs = np.log([[each.shear_modulus_mpa, each.relaxation_time_ms] for each in branches]).ravel()
        branches = _branches(least_squares(residuals, logs, bounds=(logs - 5, logs + 5), max_nfev=15).x)
    return branches, _error(nominal(_branch_stress(branches, stretches, dt)), wanted)


def _branches(logs: Floats) -> tuple[Maxwell, ...]:
    pairs = np.exp(logs).reshape(-1, 2).tolist()
    return tuple(Maxwell(shear_modulus_mpa=modulus, relaxation_time_ms=time) for modulus, time in pairs)


def _branch_stress(branches: Sequence[Maxwell], stretches: Floats, dt: Floats) -> Floats:
    C_bar, found = stretches[..., None] ** 2 * np.eye(3), np.zeros_like(stretches)
    for branch in branches:
        Ci = C_bar[0]
        for k in range(1, len(C_bar)):
            Ci = branch.relaxed(C_bar[k], dt, Ci, C_bar[k - 1])
            found[k] += branch.shear_modulus_mpa * stretches[k] ** 2 / np.diagonal(Ci, axis1=-2, axis2=-1)
    return found


def _split_stress(model: Model) -> Stress:
    def kirchhoff(stretches: Floats) -> Floats:
        J = stretches.prod(axis=-1, keepdims=True)
        tau = model.law.principal_stresses(stretches / np.cbrt(J))
        mean = volume_term(model.volumetric, model.bulk_modulus_mpa, J)[1]
        return tau - tau.mean(axis=-1, keepdims=True) + J * mean

    return kirchhoff


def _free_faces(kirchhoff: Stress) -> Floats:
    """The nominal stress of each test at each stretch, with J found by bisection."""
    isochoric = np.array([principal_stretches(mode, STRETCHES) for mode in MODES])
    free = np.array([[0, 0.5, 0.5] if mode == "uniaxial" else [0, 0, 1] for mode in MODES])[:, None]
    low, high = np.full((*isochoric.shape[:2], 1), -1.5), np.full((*isochoric.shape[:2], 1), 1.5)
    for _ in range(45):
        middle = (low + high) / 2
        tau = kirchhoff(isochoric * np.exp(middle * free))
        low, high = np.where(tau[..., 2:] < 0, middle, low), np.where(tau[..., 2:] < 0, high, middle)
    return tau[..., 0] / STRETCHES


def _error(found: Floats, wanted: Floats) -> float:
    error = float((np.abs(found - wanted).max(axis=-1) / np.abs(wanted).max(axis=-1)).max())
    return error if error >= 0 else np.inf
