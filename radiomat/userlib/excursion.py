"""Whether, when and by how much a run left the range of its training data, from the library's log."""

import math
from pathlib import Path

from radiomat.schema import Strict

RANGE_LOG = "radiomat_range.log"


class Excursion(Strict):
    """Peaks are within 0.5 % of the true ones. With several laws, they are of the one that went furthest."""

    first_time_ms: float
    max_I1_bar: float
    max_I2_bar: float
    data_I1_bar: float
    data_I2_bar: float
    #: The larger of the two peaks over the data's.
    ratio: float

    def describe(self) -> str:
        return (
            f"Elements left the range of the training data from {self.first_time_ms:.4g} ms on, by up to "
            f"{100 * (self.ratio - 1):.1f} %: "
            f"Ī1 reached {self.max_I1_bar:.4g} (data: {self.data_I1_bar:.4g}) "
            f"and Ī2 reached {self.max_I2_bar:.4g} (data: {self.data_I2_bar:.4g})."
        )


def read_excursion(folder: Path, time_unit_ms: float = 1.0) -> Excursion | None:
    """None if no element left the range, or if the model records none."""
    log = folder / RANGE_LOG
    rows = [row for row in map(_row, log.read_bytes().splitlines()) if row] if log.is_file() else []
    if not rows:
        return None
    furthest = max(rows, key=_ratio)
    same_law = [row for row in rows if row[0] == furthest[0]]
    return Excursion(
        first_time_ms=min(row[1] for row in rows) * time_unit_ms,
        max_I1_bar=max(row[2] for row in same_law),
        max_I2_bar=max(row[3] for row in same_law),
        data_I1_bar=furthest[4],
        data_I2_bar=furthest[5],
        ratio=_ratio(furthest),
    )


def _ratio(row: list[float]) -> float:
    return max(row[2] / row[4], row[3] / row[5])


def _row(line: bytes) -> list[float] | None:
    """User number, time, the two peaks and the data's two; None for a line that a crash cut short."""
    try:
        row = [float(word) for word in line.split()]
    except ValueError:
        return None
    return row if len(row) == 6 and all(map(math.isfinite, row)) and min(row[4:]) >= 3 else None
