"""The volume terms ψ_vol(J). Each has a module here, and a Fortran template of the same name."""

from collections.abc import Callable
from typing import Literal

from radiomat.arrays import Floats
from radiomat.materials.volume.linear_log import linear_log
from radiomat.materials.volume.logarithmic import logarithmic
from radiomat.materials.volume.quadratic import quadratic
from radiomat.materials.volume.reciprocal import reciprocal
from radiomat.materials.volume.simo_taylor import simo_taylor

Volumetric = Literal["quadratic", "logarithmic", "simo_taylor", "linear_log", "reciprocal"]

#: Each gives ψ_vol / κ, with its first and second derivative.
VOLUME_TERMS: dict[Volumetric, Callable[[Floats], tuple[Floats, Floats, Floats]]] = {
    "quadratic": quadratic,
    "logarithmic": logarithmic,
    "simo_taylor": simo_taylor,
    "linear_log": linear_log,
    "reciprocal": reciprocal,
}


def volume_term(form: Volumetric, bulk_modulus: float, J: Floats) -> tuple[Floats, Floats, Floats]:
    """ψ_vol, with its first and second derivative."""
    psi, slope, curvature = VOLUME_TERMS[form](J)
    return bulk_modulus * psi, bulk_modulus * slope, bulk_modulus * curvature
