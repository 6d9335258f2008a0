"""Convex, non-decreasing activations. Each has a module here and a Fortran template of the same name."""

from collections.abc import Callable

from radiomat.arrays import Floats
from radiomat.materials.activations.softplus import softplus
from radiomat.materials.activations.squareplus import squareplus

#: Each gives its value, its slope and its curvature.
ACTIVATIONS: dict[str, Callable[[Floats], tuple[Floats, Floats, Floats]]] = {
    "softplus": softplus,
    "squareplus": squareplus,
}
