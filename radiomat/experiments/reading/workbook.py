"""Excel workbooks: each visible sheet is one table."""

import io
import warnings
import zipfile
from itertools import islice
from pathlib import Path
from typing import Any

from radiomat.errors import InputError
from radiomat.experiments.reading.table import MAX_COLUMNS, Table
from radiomat.experiments.reading.text import split_text
from radiomat.files import MEGABYTE

MAX_UNPACKED_MB = 512
MAX_SHEETS = 100
ROWS_OF_A_SHEET = 2**20


def read_sheets(path: Path, data: bytes) -> list[Table]:
    import openpyxl

    try:
        if (
            sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
            > MAX_UNPACKED_MB * MEGABYTE
        ):
            raise InputError(f"{path}: it unpacks to more than {MAX_UNPACKED_MB} MB.\nSave the curves alone.")
        # openpyxl warns of styles and extensions that do not matter here.
        with warnings.catch_warnings(action="ignore"):
            sheets = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets
            if len(sheets) > MAX_SHEETS:
                raise InputError(f"{path}: it has more than {MAX_SHEETS} sheets.\nSave the curves alone.")
            return [_table(path, sheet) for sheet in sheets if sheet.sheet_state == "visible"]
    except InputError:
        raise
    except Exception as error:  # A damaged workbook raises errors of many kinds.
        raise InputError(
            f"{path}: this is not a readable .xlsx workbook.\nSave it as .xlsx or CSV."
        ) from error


def _table(path: Path, sheet: Any) -> Table:
    # Some programs write wrong dimensions, which would hide rows.
    sheet.reset_dimensions()
    source = f"{path}, sheet {sheet.title}"
    lines = (
        "\t".join(map(_text, row[: MAX_COLUMNS + 1])) for row in islice(sheet.iter_rows(), ROWS_OF_A_SHEET)
    )
    rows, runs = split_text("\n".join(lines), "\t", source)
    return Table(source, "worksheet", rows, sheet=sheet.title, runs=runs)


def _text(cell: Any) -> str:
    if cell.value is None:
        return ""
    if isinstance(cell.value, bool) or not isinstance(cell.value, int | float):
        return " ".join(str(cell.value).replace('"', "′′").split())
    # A cell that shows 12% holds 0.12. A quoted or escaped sign only decorates the number.
    shown = cell.number_format or ""
    if "%" in shown and '%"' not in shown and "\\%" not in shown:
        return f"{100 * cell.value:.15g}%"
    return repr(cell.value)
