"""A file as rows of text cells, before anything is known of their meaning."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from radiomat.errors import InputError
from radiomat.materials.model import MAX_POINTS

MAX_FILE_MB = 32
MAX_ROWS = MAX_POINTS
MAX_COLUMNS = 256

_SPELLINGS = str.maketrans(
    {"−": "-", "–": "-", "‐": "-", "\ufeff": None, "\u200b": None, "\u200e": None, "\u200f": None}
)


class Row(NamedTuple):
    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def text(self) -> str:
        return " ".join(cell for cell in self.cells if cell)


@dataclass(frozen=True)
class Table:
    """The rows that are not empty. `separator` is None for a worksheet, and " " for runs of spaces."""

    source: str
    form: str
    rows: list[Row]
    separator: str | None = None
    sheet: str = ""

    def place(self, row: Row) -> str:
        return f"{self.source}, {'line' if self.separator else 'row'} {row.number}"


def normalised(text: str) -> str:
    """Plain digits, spaces and minus signs in place of their typographic forms."""
    return unicodedata.normalize("NFKC", text).translate(_SPELLINGS)


def rows_of(lines: Iterable[list[str]], source: str) -> list[Row]:
    rows = (Row(number, [cell.strip() for cell in cells]) for number, cells in enumerate(lines, start=1))
    filled = list(islice((row for row in rows if any(row.cells)), MAX_ROWS + 1))
    if len(filled) > MAX_ROWS:
        raise InputError(f"{source}: it has more than {MAX_ROWS:,} rows.\nKeep every tenth row, say.")
    for row in filled:
        if any(row.cells[MAX_COLUMNS:]):
            raise InputError(
                f"{source}: row {row.number} has more than {MAX_COLUMNS} columns.\n"
                "Save the curve with one point in each row."
            )
    return filled
