"""ψ_vol = κ (J − 1 − ln J), as in LAW42 and LAW95 of Radioss with Iform 2. Its tension stays below κ."""

import numpy as np

from radiomat.arrays import Floats


def linear_log(J: Floats) -> tuple[Floats, Floats, Floats]:
    return J - 1 - np.log(J), 1 - 1 / J, J**-2
