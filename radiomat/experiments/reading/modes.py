"""The test mode of each row: from a column, an option, or a name."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

from radiomat.errors import InputError
from radiomat.experiments.reading.hints import CurveHints
from radiomat.experiments.reading.layout import Layout
from radiomat.experiments.reading.table import Row, Table
from radiomat.experiments.reading.words import modes_in, says_compression
from radiomat.materials import Mode

MODE_HINT = "--mode uniaxial, --mode equibiaxial or --mode pure_shear"


class RowModes(NamedTuple):
    modes: list[Mode]
    #: The rows that the file calls compression.
    compressed: list[bool]
    reason: str


def modes_of(path: Path, table: Table, layout: Layout, rows: list[Row], hints: CurveHints) -> RowModes:
    chosen = modes_in(hints.mode).pop() if hints.mode else None
    found = _from_column(table, layout, rows, required=not chosen)
    if found and chosen and len(set(found.modes)) > 1:
        raise InputError(
            f"{table.source}: its mode column has several modes.\nLeave --mode out, or pass auto."
        )
    if found and not chosen:
        named = modes_in(table.sheet) or modes_in(path.stem)
        if len(set(found.modes)) == 1 and named and found.modes[0] not in named:
            raise InputError(
                f"{table.source}: its name says {min(named)}, but a column says {found.modes[0]}.\n"
                f"Pass {MODE_HINT}."
            )
        return found
    if chosen:
        return RowModes([chosen] * len(rows), [False] * len(rows), "from --mode")
    heading = " ".join([layout.title, *(label.text for label in layout.labels)])
    for text, where in (
        (table.sheet, "the sheet's name"),
        (path.stem, "the file's name"),
        (heading, "the title"),
    ):
        modes = modes_in(text, loosely=where != "the title")
        if len(modes) > 1:
            raise InputError(
                f"{table.source}: {where} mentions {' and '.join(sorted(modes))}.\nPass {MODE_HINT}."
            )
        if modes:
            compressed = says_compression(text) or says_compression(heading)
            return RowModes([modes.pop()] * len(rows), [compressed] * len(rows), f"from {where}")
    raise InputError(
        f"{table.source}: nothing says which test this is.\n"
        f"Pass {MODE_HINT}, put UT, ET or PS in the name, or add a mode column."
    )


def _from_column(table: Table, layout: Layout, rows: list[Row], required: bool) -> RowModes | None:
    modes_named, compression = cache(modes_in), cache(says_compression)
    for column in range(max(len(row.cells) for row in rows)):
        cells = [row.cell(column) for row in rows]
        titled = column < len(layout.labels) and layout.labels[column].text.lower() == "mode"
        if (titled and required) or (column not in layout.numeric and any(map(modes_named, cells))):
            for row, cell in zip(rows, cells, strict=True):
                if len(modes_named(cell)) != 1:
                    raise InputError(
                        f"{table.place(row)}: the mode in column {column + 1} is {cell!r:.40}.\n"
                        "Each row needs one of uniaxial (UT), equibiaxial (ET) and pure_shear (PS)."
                    )
            modes = [min(modes_named(cell)) for cell in cells]
            return RowModes(modes, list(map(compression, cells)), f"from column {column + 1}")
    return None
