"""How far a bulk modulus may be lowered, and what that costs in accuracy."""

from radiomat.tuning.choice import (
    DEFAULT_TOLERANCE_PERCENT,
    check_tolerance,
    first_bulk_mpa,
    free_bulk_mpa,
    next_bulk_mpa,
)
from radiomat.tuning.estimate import Estimate, estimate, ripple_of
from radiomat.tuning.state import Attempt, Lowered, Tuning

__all__ = [
    "DEFAULT_TOLERANCE_PERCENT",
    "Attempt",
    "Estimate",
    "Lowered",
    "Tuning",
    "check_tolerance",
    "estimate",
    "first_bulk_mpa",
    "free_bulk_mpa",
    "next_bulk_mpa",
    "ripple_of",
]
