"""Where a card's elastic law stops being stable."""

import numpy as np

from radiomat.materials import Mode, Model, wave_moduli
from radiomat.materials.modes import principal_stretches

CHECKED_STRETCH = 10.0
#: Two strains that keep the volume, as columns.
_ISOCHORIC = np.array([[1, 1], [-1, 1], [0, -2]]) / np.sqrt([2, 6])
#: Beside a modulus that is this many times larger, a sign is only rounding.
_RESOLVED = 1e12


def first_unstable_stretch(card: Model, mode: Mode, at_least_to: float) -> float | None:
    """Where Drucker's condition, dτ : d ln λ > 0, or ellipticity first fails at constant volume."""
    stretch = np.geomspace(1, max(CHECKED_STRETCH, at_least_to), 120)
    stretches = principal_stretches(mode, stretch)
    drucker = np.linalg.eigvalsh(_ISOCHORIC.T @ card.law.principal_moduli(stretches)[0] @ _ISOCHORIC)
    slowest, fastest = wave_moduli(card, stretches[..., None] * np.eye(3), resolution=13)
    lost = (drucker[:, 0] < -np.abs(drucker[:, 1]) / _RESOLVED) | (slowest < -fastest / _RESOLVED)
    return float(stretch[lost][0]) if lost.any() else None
