"""What a user should know before running a fitted or imported model."""

from collections.abc import Sequence

import numpy as np

from radiomat.experiments.reading.measures import RUBBER_MODULI_MPA
from radiomat.materials import MODES, Mode, Model, Pann, Point, shear_modulus, wave_moduli
from radiomat.materials.modes import invariants, principal_stretches

#: κ / μ0 at a Poisson's ratio of 0.48.
SMALLEST_MODULUS_RATIO = 25
#: From a light foam to lead. A density outside is likely in another unit.
USUAL_DENSITIES_G_MM3 = (1e-5, 1.2e-2)
PROBES = 40


def warnings_for(model: Model) -> list[str]:
    """One sentence or two for each warning."""
    lines = []
    modes = [mode for mode in MODES if model.fit and any(point.mode == mode for point in model.fit.points)]
    if not model.fit:
        lines.append(
            "The model records no data, so a run cannot tell when it leaves their range. See --fitted-on."
        )
    if len(modes) == 1:
        others = " and ".join(mode for mode in MODES if mode not in modes)
        lines.append(
            f"The data is {modes[0]} only, so {others} are not constrained and may be far off. "
            "Add a second mode if you can."
        )
    if isinstance(model.law, Pann) and model.law.sqrt_i2:
        lines.append(
            "The term in √Ī2 gives up guaranteed polyconvexity. Check the model with radiomat verify."
        )
    if lost := _lost_ellipticity(model):
        places = ", ".join(f"{mode} stretch {stretch:.3g}" for mode, stretch in lost.items())
        lines.append(f"The model loses ellipticity inside the range of its data, from {places}.")
    ratio = model.bulk_modulus_mpa / max(shear_modulus(model), 1e-300)
    if ratio < SMALLEST_MODULUS_RATIO:
        lines.append(
            f"The bulk modulus is only {ratio:.3g} times the shear modulus, but test curves are read as "
            f"incompressible. Pass --bulk-modulus {90 * shear_modulus(model):.3g} for the paper's ratio."
        )
    if shear_modulus(model) < RUBBER_MODULI_MPA[0]:
        lines.append(f"The shear modulus is only {shear_modulus(model):.3g} MPa. Check the unit of stress.")
    if not USUAL_DENSITIES_G_MM3[0] < model.density_g_mm3 < USUAL_DENSITIES_G_MM3[1]:
        lines.append(f"The density is {model.density_g_mm3:g} g/mm³. In that unit, 1100 kg/m³ is 1.1e-3.")
    return lines


def _lost_ellipticity(model: Model) -> dict[Mode, float]:
    """For each measured mode, the stretch nearest to rest at which a wave speed is no longer real."""
    lost: dict[Mode, float] = {}
    if not model.fit or model.native:
        return lost
    for mode in MODES:
        measured = [1.0, *(point.stretch for point in model.fit.points if point.mode == mode)]
        stretch = np.unique(np.geomspace(min(measured), max(measured), PROBES))
        least = wave_moduli(model, principal_stretches(mode, stretch)[..., None] * np.eye(3))[0]
        if (least <= 0).any():
            lost[mode] = float(min(stretch[least <= 0], key=lambda value: abs(np.log(value))))
    return lost


def outside_range(model: Model, points: Sequence[Point]) -> int:
    """How many points lie beyond the invariants that the model was fitted on."""
    if not model.fit:
        return 0
    I1_bar, I2_bar = invariants(np.array([principal_stretches(p.mode, p.stretch) for p in points]))
    margin = 1 + 1e-9
    return int(((I1_bar > margin * model.fit.max_I1_bar) | (I2_bar > margin * model.fit.max_I2_bar)).sum())
