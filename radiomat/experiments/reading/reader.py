"""Reading a curve file into measured points, with an account of how it was read."""

from collections import Counter
from pathlib import Path

import numpy as np

from radiomat.arrays import Floats
from radiomat.errors import InputError
from radiomat.experiments.curve import Curve
from radiomat.experiments.history import History
from radiomat.experiments.reading import measures, numbers
from radiomat.experiments.reading.columns import COLUMNS_HINT, candidate_columns, looks_like_stretch
from radiomat.experiments.reading.hints import CurveHints
from radiomat.experiments.reading.layout import Layout, layout_of
from radiomat.experiments.reading.modes import modes_of
from radiomat.experiments.reading.table import MAX_FILE_MB, Row, Table
from radiomat.experiments.reading.text import read_table
from radiomat.experiments.reading.words import MPA_PER_UNIT, Label
from radiomat.experiments.reading.workbook import read_sheets
from radiomat.files import read_bytes
from radiomat.materials import Point

STRETCH_RANGE = (0.01, 50)
MAX_STRESS_MPA = 1e6


def read_curves(path: str | Path, hints: CurveHints | None = None) -> list[Curve]:
    """One curve for a text file, and one for each sheet of a workbook that has numbers."""
    path, hints = Path(path), hints or CurveHints()
    found = [(table, layout) for table in _tables(path, hints) if (layout := layout_of(table))]
    if not found:
        raise InputError(
            f"{path}: found no two columns of numbers.\n"
            "A curve has a stretch or strain and a stress in each row, and at least two rows."
        )
    return [_curve(path, table, layout, hints) for table, layout in found]


def _tables(path: Path, hints: CurveHints) -> list[Table]:
    data = read_bytes(path, MAX_FILE_MB)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            f"{path}: this is an .xls or a locked workbook.\nSave it as a plain .xlsx or as CSV."
        )
    if not data.startswith(b"PK\x03\x04"):
        return [read_table(path)]
    sheets = read_sheets(path, data)
    names = [table.sheet for table in sheets]
    if hints.sheet and hints.sheet not in names:
        raise InputError(f"{path}: it has no sheet {hints.sheet!r}. Its sheets are {', '.join(names)}.")
    return [table for table in sheets if hints.sheet in (None, table.sheet)]


def _curve(path: Path, table: Table, layout: Layout, hints: CurveHints) -> Curve:
    source = table.source
    *pair, ordered = candidate_columns(table, layout, hints)
    rows = [row for row in layout.data if not any(numbers.is_missing(row.cell(k)) for k in pair)]
    if len(rows) < 2:
        raise InputError(f"{source}: fewer than two rows have a number in both columns of the curve.")
    cells = {k: [(table.place(row), row.cell(k)) for row in rows] for k in pair}
    mark = numbers.decimal_mark(cells[pair[0]] + cells[pair[1]], hints.decimal, table.separator == ";")
    values = {k: np.array(numbers.parse_column(cells[k], mark)) for k in pair}
    labels = {k: Label(f"{layout.labels[k].text} {numbers.unit_behind(cells[k])}".strip()) for k in pair}
    x, y = pair if ordered else _ordered(source, values, labels)

    row_modes = modes_of(path, table, layout, rows, hints)
    kind, kind_reason = measures.deformation_of(source, labels[x], values[x], values[y], hints)
    deformation, stress = values[x], values[y]
    if hints.mode == "compression":
        deformation, stress = deformation if kind == "stretch" else -np.abs(deformation), -np.abs(stress)
    stretch = measures.to_stretch(deformation, kind)
    _check_stretches(table, rows, stretch, kind)
    _check_signs(table, rows, stretch, stress, row_modes.compressed)
    title = f"{layout.title} {path.stem} {table.sheet}"
    stress_kind, stress_reason = measures.stress_kind_of(source, labels[y], title, hints)
    if stress_kind == "true":
        stress = stress / stretch
    unit, unit_reason = measures.unit_of(source, labels[y], title, stretch, stress, hints)
    stress = stress * MPA_PER_UNIT[unit]
    if np.abs(stress).max() > MAX_STRESS_MPA:
        place = table.place(rows[np.abs(stress).argmax()])
        raise InputError(f"{place}: the stress is above {MAX_STRESS_MPA:g} MPa.\n{measures.UNIT_HINT}")

    counts = ", ".join(f"{count} {mode}" for mode, count in Counter(row_modes.modes).items())
    notes = [
        f"{table.form}, decimal {'comma' if mark == ',' else 'point'}, "
        f"rows {rows[0].number} to {rows[-1].number}",
        f"points: {counts} ({row_modes.reason})",
        f"column {x + 1}: {measures.DEFORMATION_NAMES[kind]} ({kind_reason})",
        f"column {y + 1}: {stress_kind} stress ({stress_reason}) in {unit} ({unit_reason})",
    ]
    if unused := sorted({row.number for row in layout.data + layout.left_out} - {row.number for row in rows}):
        more = f" and {len(unused) - 10} more" if len(unused) > 10 else ""
        notes.append(
            f"left out, as text or for a missing value: row {', '.join(map(str, unused[:10]))}{more}"
        )
    points = zip(row_modes.modes, stretch.tolist(), stress.tolist(), strict=True)
    histories = []
    for mode in dict.fromkeys(row_modes.modes):
        own = np.array(row_modes.modes) == mode
        time_s = np.abs(np.diff(stretch[own], prepend=1)).cumsum() / hints.rate if hints.rate else None
        histories.append(History(source, mode, stretch[own], stress[own], time_s))
    measured = tuple(Point(mode=m, stretch=s, measured=p) for m, s, p in points)
    return Curve(source, measured, tuple(notes), tuple(histories))


def _ordered(source: str, values: dict[int, Floats], labels: dict[int, Label]) -> tuple[int, int]:
    """Which of two unnamed columns is which, by the units behind their numbers or by the state of rest."""
    a, b = values
    orders = [(x, y) for x, y in ((a, b), (b, a)) if labels[x].axis == "x" or labels[y].axis == "y"]
    orders = orders or [(x, y) for x, y in ((a, b), (b, a)) if looks_like_stretch(values[x], values[y])]
    if len(orders) != 1:
        raise InputError(
            f"{source}: no header names the columns, and the numbers do not show which is a stretch.\n"
            f"Pass {COLUMNS_HINT}, and {measures.X_HINT}."
        )
    return orders[0]


def _check_stretches(table: Table, rows: list[Row], stretch: Floats, kind: str) -> None:
    for row, value in zip(rows, stretch.tolist(), strict=True):
        if not STRETCH_RANGE[0] <= value <= STRETCH_RANGE[1]:
            rule = "positive" if value <= 0 else "between {} and {}".format(*STRETCH_RANGE)
            way_out = (
                "is engineering strain, pass --x strain"
                if kind == "stretch"
                else "is per cent, pass --x percent"
            )
            raise InputError(
                f"{table.place(row)}: stretch is {value:g}, but a stretch is {rule}.\n"
                f"If this column {way_out}."
            )


def _check_signs(
    table: Table, rows: list[Row], stretch: Floats, stress: Floats, compressed: list[bool]
) -> None:
    """Noise and a preload near the state of rest may have either sign."""
    if any(compressed) and stretch[compressed].min() >= 0.99:
        raise InputError(
            f"{table.source}: it is called compression, but its stretches are those of tension.\n"
            "If it counts compression as positive, pass --mode compression. Otherwise pass --mode uniaxial."
        )
    wrong = (stress * (stretch - 1) < 0) & (np.abs(stretch - 1) > 0.05)
    for index in np.flatnonzero(wrong & (np.abs(stress) > 0.02 * np.abs(stress).max()))[:1]:
        raise InputError(
            f"{table.place(rows[index])}: the stress is {stress[index]:g} at stretch {stretch[index]:g}, "
            "but tension is positive and compression negative.\n"
            "If this test counts compression as positive, pass --mode compression. "
            "If the column is no stretch, name its measure with --x."
        )
