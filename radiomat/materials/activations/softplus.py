"""SoftPlus, ln(1 + eˣ)."""

import numpy as np

from radiomat.arrays import Floats


def softplus(x: Floats) -> tuple[Floats, Floats, Floats]:
    """Value, slope and curvature, from e^(−|x|), which cannot overflow."""
    e = np.exp(-np.abs(x))
    return np.maximum(x, 0) + np.log1p(e), np.where(x < 0, e, 1) / (1 + e), e / (1 + e) ** 2
