"""Following the listing of a running engine, by reading only what is new."""

from pathlib import Path

from radiomat.radioss.diagnosis.energy import energy_error_percent, is_finite
from radiomat.radioss.diagnosis.engine import has_collapsed
from radiomat.radioss.output.listing import Listing, Row, parse_row
from radiomat.radioss.running.parts import kept_cycles
from radiomat.solver import Progress
from radiomat.units import Units

#: Enough for the header and the first row, and for the newest row among a flood of messages.
WINDOW_BYTES = 2**16
#: A contact may hold the step down for a while and then let go.
COLLAPSE_CYCLES = 1000


class Follower:
    def __init__(self, path: Path, earlier: list[Listing], units: Units) -> None:
        self.path, self._units = path, units
        self._cycles_before = kept_cycles(earlier)
        self._first = next((listing.rows[0] for listing in earlier if listing.rows), None)
        self._newest: Row | None = None
        self._collapsed_at: int | None = None
        self._offset = 0

    def progress(self) -> Progress | None:
        try:
            self._read_on()
        except OSError:
            return None
        first, row = self._first, self._newest
        if first is None or row is None:
            return None
        if not has_collapsed(row, first):
            self._collapsed_at = None
        elif self._collapsed_at is None:
            self._collapsed_at = row.cycle
        collapsed = self._collapsed_at is not None and row.cycle >= self._collapsed_at + COLLAPSE_CYCLES
        return Progress(
            cycle=self._cycles_before + row.cycle,
            time_ms=row.time * self._units.time_ms,
            time_step_ms=row.time_step * self._units.time_ms,
            energy_error_percent=(
                energy_error_percent(first, row) if self._cycles_before else row.energy_error_percent
            ),
            hopeless=collapsed or not is_finite(row),
        )

    def _read_on(self) -> None:
        with self.path.open("rb") as file:
            if self._first is None:
                self._first = _first_row(file.read(WINDOW_BYTES).split(b"\n")[:-1])
            start = max(self._offset, file.seek(0, 2) - WINDOW_BYTES)
            file.seek(start)
            text = file.read(WINDOW_BYTES)
        whole_lines = text.split(b"\n")[start > self._offset : -1]
        self._offset = start + text.rfind(b"\n") + 1
        self._newest = _first_row(whole_lines[::-1]) or self._newest
        self._first = self._first or self._newest


def _first_row(lines: list[bytes]) -> Row | None:
    return next(filter(None, (parse_row(line.decode("latin-1")) for line in lines)), None)
