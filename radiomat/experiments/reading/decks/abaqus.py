"""Abaqus's `*… TEST DATA`."""

import re
from pathlib import Path

from radiomat.experiments.reading.table import Row, Table

_COLUMNS = {
    "uniaxial": ["nominal stress", "nominal strain (-)", "lateral strain (-)"],
    "biaxial": ["nominal stress", "nominal strain (-)"],
    "planar": ["nominal stress", "nominal strain (-)"],
    "volumetric": ["pressure", "volume ratio"],
}


def abaqus_tables(path: Path, text: str) -> list[Table]:
    tables = []
    for match in re.finditer(r"(?im)^\*(\w+) test data.*\n((?:(?:\*\*|[^*]).*\n?)*)", text):
        start = text.count("\n", 0, match.start()) + 1
        rows = [Row(start, _COLUMNS.get(match[1].lower(), []))]
        for number, line in enumerate(match[2].split("\n"), start + 1):
            if line.strip() and not line.startswith("**"):
                rows.append(Row(number, [cell.strip() for cell in line.split(",")]))
        tables.append(Table(str(path), "Abaqus test data", rows, ",", f"{match[1]} test data"))
    return tables
