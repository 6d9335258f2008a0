"""Reading a test of compressibility: hydrostatic, or compression in a rigid cup."""

import re
from pathlib import Path

import numpy as np

from radiomat.errors import InputError
from radiomat.experiments.curve import VolumetricTest
from radiomat.experiments.reading import numbers
from radiomat.experiments.reading.decks.abaqus import abaqus_tables
from radiomat.experiments.reading.hints import CurveHints
from radiomat.experiments.reading.layout import layout_of
from radiomat.experiments.reading.measures import UNIT_HINT
from radiomat.experiments.reading.reader import _tables
from radiomat.experiments.reading.table import MAX_FILE_MB
from radiomat.experiments.reading.units import MPA_PER_UNIT
from radiomat.files import read_text


def read_volumetric(path: str | Path, hints: CurveHints | None = None) -> VolumetricTest:
    path, hints = Path(path), hints or CurveHints()
    tables = (
        abaqus_tables(path, read_text(path, MAX_FILE_MB)) if path.suffix == ".inp" else _tables(path, hints)
    )
    for table in tables:
        if not (layout := layout_of(table)) or (path.suffix == ".inp" and "vol" not in table.sheet.lower()):
            continue
        texts = {k: layout.labels[k].text.lower() for k in layout.numeric}
        ys = [k for k in texts if re.search("pressure|stress", texts[k]) or layout.labels[k].unit]
        xs = [k for k in texts if re.search(r"vol|strain|stretch|^j\b|v/v", texts[k]) and k not in ys]
        if len(xs) != 1 or len(ys) != 1:
            continue
        cells = [[(table.place(row), row.cell(k)) for row in layout.data] for k in (*xs, *ys)]
        mark = numbers.decimal_mark(cells[0] + cells[1], hints.decimal, table.separator == ";")
        x, y = (np.array(numbers.parse_column(column, mark)) for column in cells)
        label = layout.labels[ys[0]]
        if label.has_unknown_unit and not hints.stress_unit:
            raise InputError(f"{table.source}: the unit in {label.text!r:.60} is not known.\n{UNIT_HINT}")
        unit = hints.stress_unit or label.unit or "MPa"
        is_strain = "strain" in texts[xs[0]]
        ratio = 1 - np.abs(x) / (100 if "%" in texts[xs[0]] else 1) if is_strain else x
        notes = (
            f"{len(x)} points of {'volumetric strain' if is_strain else 'volume ratio'}, and pressure in {unit}",
        )
        return VolumetricTest(table.source, ratio, np.abs(y) * np.sign(1 - ratio) * MPA_PER_UNIT[unit], notes)
    raise InputError(f"{path}: found no column of pressure beside one of volume ratio or volumetric strain.")
