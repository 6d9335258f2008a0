"""What a second, lateral stretch says about the test and the material."""

import numpy as np

from radiomat.arrays import Floats
from radiomat.errors import InputError
from radiomat.experiments.reading.account import Account
from radiomat.materials import Mode
from radiomat.materials.modes import EXPONENTS

#: How far the power of the lateral stretch may be from that of a mode.
TOLERANCE = 0.06
LARGEST_VOLUME_CHANGE = 0.1


def _power(stretch: Floats, lateral: Floats) -> float | None:
    """The n of lateral = stretchⁿ, over the larger deformations."""
    known = (stretch > 0) & (lateral > 0)
    along, across = np.log(stretch[known]), np.log(lateral[known])
    large = np.abs(along) > max(0.3 * np.abs(along).max(initial=0), 1e-3)
    if large.any():
        return float(np.median(across[large] / along[large]))
    return np.inf if np.abs(across).max(initial=0) > 0.01 else None


def mode_shown(stretch: Floats, lateral: Floats) -> Mode | None:
    power = _power(stretch, lateral)
    fits = (
        mode for mode, powers in EXPONENTS.items() if power is not None and abs(power - powers[1]) < TOLERANCE
    )
    return next(fits, None)


def checked_mode(mode: Mode, stretch: Floats, lateral: Floats, is_strain: bool, account: Account) -> Mode:
    """The mode in which to read a test that is called `mode`."""
    power, shown = _power(stretch, lateral), mode_shown(stretch, lateral)
    # The column may also be the thickness.
    if power is None or shown == mode or abs(power - EXPONENTS[mode][2]) < TOLERANCE:
        return mode
    peak = int(np.nanargmax(np.where(lateral > 0, np.abs(stretch - 1), np.nan)))
    along, across = stretch[peak], lateral[peak]
    state = f"at stretch {along:.3g} the lateral stretch is {across:.3g}"
    if mode == "equibiaxial":
        if not shown:
            raise InputError(
                f"{account.source}: this is an unequal biaxial test: {state}.\n"
                "Only equal stretches (equibiaxial) and a second stretch of 1 (pure shear) can be fitted. "
                "If the other direction is the one that is pulled, name its columns with --columns."
            )
        account.notes.append(f"read as {shown}, and not as equibiaxial: {state}")
        return shown
    if mode == "pure_shear":
        if abs(power) > 3 * TOLERANCE:
            account.warn(f"in pure shear the width stays as it is, but {state}.")
        return mode
    # A contraction is often written as a positive strain.
    volume = along * (2 - across if is_strain and power > 0 else across) ** 2
    if abs(volume - 1) > LARGEST_VOLUME_CHANGE:
        account.warn(
            f"this is no rubber, or no uniaxial test: {state}, so the volume changes by a factor of "
            f"{volume:.3g} "
            f"({100 * (volume - 1):+.0f} %). The fit takes the specimen as incompressible."
        )
    return mode
