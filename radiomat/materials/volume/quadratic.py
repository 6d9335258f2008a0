"""ψ_vol = ½ κ (J − 1)². Its pressure never exceeds κ."""

import numpy as np

from radiomat.arrays import Floats


def quadratic(J: Floats) -> tuple[Floats, Floats, Floats]:
    return (J - 1) ** 2 / 2, J - 1, np.ones_like(J)
