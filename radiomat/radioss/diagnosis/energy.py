"""The energy balance of a run, from the progress rows of all its parts."""

import math
from dataclasses import dataclass
from itertools import accumulate

from radiomat.radioss.output.listing import Row


def is_finite(row: Row) -> bool:
    return math.isfinite(row.time + row.time_step + row.internal_energy + row.kinetic_energy)


def held(row: Row) -> float:
    return row.internal_energy + row.kinetic_energy


def supplied(first: Row, row: Row) -> float:
    return held(first) + row.external_work - first.external_work


def energy_error_percent(first: Row, row: Row) -> float:
    """The solver's own measure, carried over restarts, at which the solver sets it back to zero."""
    given = supplied(first, row)
    error = 100 * (held(row) / given - 1) if abs(given) > 1e-20 else 0.0
    return error if math.isnan(error) else round(max(-99.9, min(99.9, error)), 1) + 0.0


@dataclass(frozen=True)
class Balance:
    """One value for each row, as a part of the most that the run was ever supplied with.

    The printed error divides by what has been supplied so far, which may be next to nothing.
    """

    #: What the run holds, less what the books say. A moving wall books work that the model never lost.
    errors: list[float]
    #: What cannot be in a closed model: more than it was ever supplied with, or less than nothing.
    gains: list[float]


def balance_of(rows: list[Row]) -> Balance:
    """All zero for a run that was never supplied with energy."""
    given = [supplied(rows[0], row) for row in rows]
    most_so_far = list(accumulate(given, max))
    scale = most_so_far[-1] if rows and most_so_far[-1] > 0 else math.inf
    return Balance(
        errors=[(held(row) - now) / scale for row, now in zip(rows, given, strict=True)],
        gains=[
            max(held(row) - most, -held(row)) / scale for row, most in zip(rows, most_so_far, strict=True)
        ],
    )
