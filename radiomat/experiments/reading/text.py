"""CSV, TSV and text with spaces."""

import csv
import re
from itertools import pairwise
from pathlib import Path

from radiomat.errors import InputError
from radiomat.experiments.reading.numbers import is_number
from radiomat.experiments.reading.table import MAX_FILE_MB, Table, normalised, rows_of
from radiomat.experiments.reading.words import Label, units_in
from radiomat.files import encoding_of, read_bytes, read_text

#: In order of preference: "1,5;0,3" also splits into numbers at its commas.
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", " ": "spaces", ",": "commas"}
LINES_SAMPLED = 500
MAX_LINE = 20_000
MAX_LINES_IN_A_CELL = 4

_JOINS_NEXT = re.compile(r"nominal|true|engineering|eng\.|cauchy|log|pure|tensile|axial|1st|in|/", re.I)
_JOINS_LAST = re.compile(r"ratio|tension|compression|in|/", re.I)


def read_table(path: Path) -> Table:
    lines = normalised(read_text(path, MAX_FILE_MB)).split("\n")
    if max(map(len, lines)) > MAX_LINE:
        raise InputError(f"{path}: a line has more than {MAX_LINE:,} characters, so this is not a curve.")
    _join_wrapped_cells(lines)
    sample = [line for line in lines if line.strip()][:LINES_SAMPLED]
    separator = max(SEPARATORS, key=lambda each: sum(_holds_numbers(_split(line, each)) for line in sample))
    form = f"{encoding_of(read_bytes(path, MAX_FILE_MB))} text with {SEPARATORS[separator]}"
    return Table(str(path), form, rows_of((_split(line, separator) for line in lines), str(path)), separator)


def _join_wrapped_cells(lines: list[str]) -> None:
    """A spreadsheet saves a cell with line breaks in quotes. Empty lines stay, to keep the line numbers."""
    odd = [index for index, line in enumerate(lines) if line.count('"') % 2]
    for start, end in pairwise(odd):
        opens, closes = (
            re.search(r'(^|[,;\t|])"[^"]*$', lines[start]),
            re.match(r'[^"]*"([,;\t|]|$)', lines[end]),
        )
        if end - start < MAX_LINES_IN_A_CELL and opens and closes:
            lines[start : end + 1] = [" ".join(lines[start : end + 1])] + [""] * (end - start)


def _holds_numbers(cells: list[str]) -> bool:
    return sum(is_number(cell.strip()) for cell in cells) >= 2


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return _split_at_spaces(line)
    # Line by line, so that a stray quote in a title cannot swallow the data.
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return [re.sub(r"""^(?:="(.*)"|'(.*?)'?)$""", r"\1\2", cell.strip()) for cell in cells]


def _split_at_spaces(line: str) -> list[str]:
    """Words that belong together, as in `Nominal stress (MPa)`, stay one cell."""
    cells: list[str] = []
    joining = False
    for word in re.findall(r'"[^"]{0,200}"|\([^()]{0,40}\)(?!\S)|\S+', line):
        is_unit = word[0] in "([%" or (word[0].isalpha() and units_in(word) and not Label(word).names_an_axis)
        qualifies = cells and is_unit and (Label(cells[-1]).names_an_axis or is_number(f"{cells[-1]} {word}"))
        if cells and (joining or qualifies or _JOINS_LAST.fullmatch(word) or cells == ["#"]):
            cells[-1] += f" {word}"
        else:
            cells.append(word.strip('"'))
        joining = bool(_JOINS_NEXT.fullmatch(word))
    return cells
