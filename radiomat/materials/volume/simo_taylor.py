"""ψ_vol = ¼ κ (J² − 1 − 2 ln J) (J. C. Simo and R. L. Taylor, Comput. Methods Appl. Mech. Eng. 85, 1991).

It is convex for every J, and its pressure grows without bound as J falls.
"""

import numpy as np

from radiomat.arrays import Floats


def simo_taylor(J: Floats) -> tuple[Floats, Floats, Floats]:
    return (J**2 - 1 - 2 * np.log(J)) / 4, (J - 1 / J) / 2, (1 + J**-2) / 2
