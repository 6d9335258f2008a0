"""The volume term ψ_vol(J)."""

from typing import Literal

import numpy as np

from radiomat.arrays import Floats

Volumetric = Literal["quadratic", "logarithmic"]


def volume_term(form: Volumetric, bulk_modulus: float, J: Floats) -> tuple[Floats, Floats, Floats]:
    """½ κ (J − 1)² or ½ κ (ln J)², with its first and second derivative."""
    if form == "quadratic":
        return bulk_modulus * (J - 1) ** 2 / 2, bulk_modulus * (J - 1), np.full_like(J, bulk_modulus)
    log = np.log(J)
    return bulk_modulus * log**2 / 2, bulk_modulus * log / J, bulk_modulus * (1 - log) / J**2
