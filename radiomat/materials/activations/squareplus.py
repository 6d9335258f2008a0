"""SQuarePlus, ½ (x + √(x² + 2))."""

import numpy as np

from radiomat.arrays import Floats


def squareplus(x: Floats) -> tuple[Floats, Floats, Floats]:
    """Value, slope and curvature, in a form that does not cancel for large negative x."""
    root = np.sqrt(x * x + 2)
    value = np.maximum(x, 0) + 1 / (root + np.abs(x))
    return value, value / root, root**-3
