"""Where a table's title, header and data are."""

import re
from collections import Counter
from dataclasses import dataclass

from radiomat.errors import InputError
from radiomat.experiments.reading.numbers import is_missing, is_number
from radiomat.experiments.reading.table import Row, Table
from radiomat.experiments.reading.words import Label, modes_in, says_true_stress, units_in

MAX_HEADER_ROWS = 3
# A spreadsheet's #DIV/0! is no comment.
_COMMENT = re.compile(r"#(?!N/A|DIV/0!|[A-Z]+[!?])|//|\*\*\s|!|%\s*\w")
_SUMMARY = re.compile(
    r"(?:grand )?(?:totals?|sum|mean|average|median|max(?:imum)?|min(?:imum)?|count)\b", re.I
)


@dataclass(frozen=True)
class Layout:
    title: str
    #: One for each column, and empty where there is no header.
    labels: list[Label]
    data: list[Row]
    #: The columns that hold numbers.
    numeric: list[int]
    left_out: list[Row]


def _numeric(row: Row) -> tuple[int, ...]:
    if _COMMENT.match(row.text):
        return ()
    return tuple(column for column, cell in enumerate(row.cells) if is_number(cell))


def _names_axes(row: Row, count: int) -> bool:
    filled = [cell for cell in row.cells if cell]
    named = sum(Label(cell).names_an_axis for cell in filled)
    return len(filled) >= 2 and named >= count and not any(map(is_number, filled))


def layout_of(table: Table) -> Layout | None:
    """None if the table has no two columns of numbers."""
    rows, patterns = table.rows, [_numeric(row) for row in table.rows]
    full = [index for index, pattern in enumerate(patterns) if len(pattern) >= 2]
    if len(full) < 2:
        return None
    usual = Counter(patterns[index] for index in full).most_common(1)[0][0]
    matching = [index for index in full if set(patterns[index]) >= set(usual)]
    # A line or two above the header, such as "Size, 10, 2", may look like data.
    named = [index for index in range(matching[:3][-1]) if _names_axes(rows[index], 2)]
    first = next(index for index in matching if not named or index > named[0])
    # A first row with a slip in it is still data, and must be reported and not dropped.
    while first and patterns[first - 1] and (named or patterns[first - 1][0] == usual[0]):
        if not set(patterns[first - 1]) & set(usual) or len(rows[first - 1].cells) < 2:
            break
        first -= 1

    header = _header(table, rows[:first], len(rows[matching[-1]].cells))
    data, left_out = _body(table, rows[first:], patterns[first:], header)
    width = max([usual[-1] + 1, *(len(row.cells) for row in header)])
    _check_widths(table, data, header, width)
    return Layout(
        title=" ".join(row.text for row in rows[:first] if row not in header),
        labels=[Label(" ".join(row.cell(k) for row in header).lstrip("# ").strip()) for k in range(width)],
        data=data,
        numeric=[k for k in range(width) if sum(is_number(row.cell(k)) for row in data) >= 2],
        left_out=[row for row in rows[:first] if _numeric(row) and not header] + left_out,
    )


def _header(table: Table, above: list[Row], width: int) -> list[Row]:
    """The row of names and the rows of units under it."""
    # With spaces there are no empty cells, so only a row with every cell can be lined up.
    near = [row for row in above if table.separator != " " or len(row.cells) == width]
    near = [row for row in near if len(row.cells) >= 2][-MAX_HEADER_ROWS:]
    for count in (2, 1):
        for index in reversed(range(len(near))):
            if _names_axes(near[index], count):
                return near[index:]
    return [row for row in near[-2:] if sum(map(bool, row.cells)) >= 2 and not _numeric(row)]


def _body(
    table: Table, rows: list[Row], patterns: list[tuple[int, ...]], header: list[Row]
) -> tuple[list[Row], list[Row]]:
    last = max(index for index, pattern in enumerate(patterns) if len(pattern) >= 2)
    data, left_out = [], []
    for index, (row, pattern) in enumerate(zip(rows, patterns, strict=True)):
        if _SUMMARY.match(row.text) or any(row.cells == each.cells for each in header):
            left_out.append(row)
        elif pattern or all(map(is_missing, row.cells)):
            data.append(row)
        elif index > last or (_COMMENT.match(row.text) and not _changes_meaning(row.text)):
            left_out.append(row)
        else:
            raise InputError(
                f"{table.place(row)}: {row.text!r:.60} stands between the rows of numbers.\n"
                "Delete it, or if another curve starts here, give each curve a file or use a mode column."
            )
    return data, left_out


def _changes_meaning(comment: str) -> bool:
    return bool(modes_in(comment) or units_in(comment) or says_true_stress(comment))


def _check_widths(table: Table, data: list[Row], header: list[Row], width: int) -> None:
    named = any(_names_axes(row, 2) for row in header)
    limit = max(len(row.cells) for row in header) if named else width
    for row in data:
        if any(map(is_number, row.cells[limit:])):
            raise InputError(
                f"{table.place(row)}: this row has numbers beyond the table's {limit} columns.\n"
                "Name every column. With decimal commas, separate the columns by semicolons or tabs."
            )
