"""ψ_vol = ½ κ (ln J)². It is convex only up to J = e."""

import numpy as np

from radiomat.arrays import Floats


def logarithmic(J: Floats) -> tuple[Floats, Floats, Floats]:
    log = np.log(J)
    return log**2 / 2, log / J, (1 - log) / J**2
