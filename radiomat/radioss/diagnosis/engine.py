"""What the engine's listings show of a run. NORMAL TERMINATION and exit status 0 prove nothing."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import accumulate

from radiomat.radioss.output.listing import Listing, Message, Row

#: Energy that came from nowhere, as a part of the most that the run was ever supplied with.
MAX_ENERGY_GAIN = 0.05
#: Of the first time step. Contact and large stretch lower a healthy step by a factor of ten at most.
COLLAPSED_STEP = 1e-3

ENERGY_LIMITS, MASS_LIMITS = (205, 206), (207, 208)

STEADY_IT = (
    "Lower solver.time_step_scale in the case (/DT in a deck), "
    "and use --kernel vector, whose time step follows the stretch."
)


@dataclass(frozen=True)
class Finding:
    """A cause, the solver's own words with their place, and the next step."""

    cause: str
    place: str
    words: str
    advice: str

    def __str__(self) -> str:
        quoted = [f"{self.place}: {' '.join(self.words.split())}"] if self.words else []
        return "\n".join([self.cause, *quoted, self.advice])


def quote(cause: str, listing: Listing, source: Message | Row, advice: str) -> Finding:
    if isinstance(source, Row):
        words = (
            f"cycle {source.cycle}, time {source.time:g}, time step {source.time_step:g} "
            f"({source.limited_by}), energy error {source.energy_error_percent:g} %"
        )
    else:
        words = source.text if source.number is None else f"message {source.number}: {source.text}"
    return Finding(cause, f"{listing.path.name}, line {source.line}", words, advice)


def is_finite(row: Row) -> bool:
    return math.isfinite(row.time + row.time_step + row.internal_energy + row.kinetic_energy)


def has_collapsed(row: Row, first: Row) -> bool:
    return row.time_step < COLLAPSED_STEP * first.time_step


def energy_error_percent(first: Row, row: Row) -> float:
    """The solver's own measure, carried over restarts, at which the solver sets it back to zero."""
    supplied = _supplied(first, row)
    error = 100 * (_held(row) / supplied - 1) if abs(supplied) > 1e-20 else 0.0
    return error if math.isnan(error) else round(max(-99.9, min(99.9, error)), 1) + 0.0


def _held(row: Row) -> float:
    return row.internal_energy + row.kinetic_energy


def _supplied(first: Row, row: Row) -> float:
    return _held(first) + row.external_work - first.external_work


def diagnose(listings: list[Listing]) -> str | None:
    """Why these parts of one run cannot be trusted, with the earliest sign first; None if they can."""
    signs = [min(found, key=_when) for check in _CHECKS if (found := list(check(listings)))]
    if not signs:
        return None
    first, *later = (finding for *_, finding in sorted(signs, key=_when))
    if not later:
        return str(first)
    followed = "\n".join(f"Then: {finding.cause} ({finding.place})" for finding in later)
    return str(Finding(first.cause, first.place, first.words, f"{followed}\n{first.advice}"))


#: The part and the line at which something went wrong.
Sign = tuple[int, int, Finding]


def _when(sign: Sign) -> tuple[int, int]:
    return sign[:2]


def _rows(listings: list[Listing]) -> list[tuple[int, Listing, Row]]:
    return [(part, listing, row) for part, listing in enumerate(listings) for row in listing.rows]


def _negative_volume(listings: list[Listing]) -> Iterator[Sign]:
    count = len({element for listing in listings for element in listing.inverted})
    for part, listing in enumerate(listings):
        if message := next(iter(listing.inverted.values()), None):
            cause = f"Negative volume: {_elements(count)} turned inside out."
            advice = f"{STEADY_IT} If the load crushes elements flat, refine the mesh there."
            # The message comes a cycle after the row that shows its effects.
            line = max((row.line for row in listing.rows if row.line < message.line), default=0)
            yield part, line, quote(cause, listing, message, advice)


def _deletion(listings: list[Listing]) -> Iterator[Sign]:
    count = len({element for listing in listings for element in listing.deleted})
    for part, listing in enumerate(listings):
        if message := next(iter(listing.deleted.values()), None):
            advice = (
                "If the deck deletes them on purpose, its results stand. If not, look at the last frames."
            )
            yield (
                part,
                message.line,
                quote(f"The solver deleted {_elements(count)}.", listing, message, advice),
            )


def _elements(count: int) -> str:
    return f"{count:,} element{'s' * (count != 1)}"


def _not_a_number(listings: list[Listing]) -> Iterator[Sign]:
    for part, listing, row in _rows(listings):
        if not is_finite(row):
            advice = f"Check the model with radiomat verify. {STEADY_IT}"
            yield part, row.line, quote("The energies are NaN or infinite.", listing, row, advice)
            return


def _collapse(listings: list[Listing]) -> Iterator[Sign]:
    """A step that dips and recovers is no failure, so only the last row counts."""
    rows = [entry for entry in _rows(listings) if is_finite(entry[2])]
    if rows and has_collapsed(rows[-1][2], first := rows[0][2]):
        part, listing, row = next(entry for entry in rows if has_collapsed(entry[2], first))
        cause = f"The time step collapsed, from {first.time_step:g} to {rows[-1][2].time_step:g}."
        yield (
            part,
            row.line,
            quote(cause, listing, row, f"Look at {row.limited_by} in the last frame. {STEADY_IT}"),
        )


def _energy_from_nowhere(listings: list[Listing]) -> Iterator[Sign]:
    """Friction, contact and rigid walls take energy that the solver's balance leaves out, so a loss is sane.

    Nor does the printed error tell a gain: a moving wall books negative work that the model never lost, and
    a run with next to no energy yet divides by that. What cannot be is to hold more than was ever supplied,
    or less than nothing.
    """
    rows = [entry for entry in _rows(listings) if is_finite(entry[2])]
    if not rows:
        return
    first = rows[0][2]
    most_so_far = list(accumulate((_supplied(first, row) for *_, row in rows), max))
    for (part, listing, row), most in zip(rows, most_so_far, strict=True):
        gain = _held(row) - most
        if max(gain, -_held(row)) > MAX_ENERGY_GAIN * most_so_far[-1] > 0:
            what = "gained energy from nowhere" if gain > 0 else "has less than no energy"
            yield part, row.line, quote(f"The run became unstable: it {what}.", listing, row, STEADY_IT)
            return


def _solver_gave_up(listings: list[Listing]) -> Iterator[Sign]:
    for part, listing in enumerate(listings):
        for message in listing.messages:
            if message.number in ENERGY_LIMITS:
                cause = "The energy error passed the limit of the deck's /STOP card."
                advice = f"If friction or a wall takes the energy, raise that limit. If not: {STEADY_IT}"
            elif message.number in MASS_LIMITS:
                cause = "Mass scaling added more mass than the deck's /STOP card allows."
                advice = "Lower the minimum time step of /DT/NODA/CST, or mend the smallest elements."
            elif re.search(r"ERROR.*TIME STEP LESS|MINIMUM TIME STEP|ERROR.*TIME STEP.*DTMIN", message.text):
                cause = "The time step collapsed below the least that the engine takes."
                advice = f"Look for a crushed element in the last frame. {STEADY_IT}"
            else:
                continue
            yield part, message.line, quote(cause, listing, message, advice)


_CHECKS: tuple[Callable[[list[Listing]], Iterator[Sign]], ...] = (
    _not_a_number,
    _negative_volume,
    _deletion,
    _collapse,
    _energy_from_nowhere,
    _solver_gave_up,
)
