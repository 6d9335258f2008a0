"""The entries of bulk data, in small, large or free fields."""

import re
from collections.abc import Iterator
from pathlib import Path

from radiomat.geometry.reading.source import Block, Source, expanded

_INCLUDES = re.compile(
    r"""^[ \t]*include[ \t]*(?P<name>(?<=[ \t])[^'"\s][^\n$]*|'[^']{0,1000}'|"[^"]{0,1000}")[^\n]*\n""",
    re.IGNORECASE | re.MULTILINE,
)
_BULK = re.compile(r"^[ \t]*begin[ \t]+bulk", re.IGNORECASE | re.MULTILINE)
_BULK_AGAIN = re.compile(r"\s*begin\s+bulk", re.IGNORECASE)
_MARK = re.compile(r"[+*][^.]*")
_SMALL = [slice(start, start + 8) for start in range(8, 72, 8)]
_LARGE = [slice(start, start + 16) for start in range(8, 72, 16)]


def source_of(path: Path) -> Source:
    return expanded(path, _INCLUDES)


def entries(source: Source) -> Iterator[tuple[str, list[str]]]:
    """The name and the fields of each entry, with its continuation lines. The source is at its first line."""
    start = source.text.index("\n", bulk.end()) + 1 if (bulk := _BULK.search(source.text)) else 0
    block = Block(source, "", source.text.count("\n", 0, start) - 1, start, len(source.text))
    name, fields, first_line = "", [], 0
    for line in block.lines(("$", "#", "//")):
        if not (line := line.partition("$")[0].rstrip()) or _BULK_AGAIN.fullmatch(line):
            continue
        head, words = _fields(line)
        if not head or head[0] in "+*":
            fields += words
            continue
        this_line, source.line = source.line, first_line
        if name:
            yield name, fields
        name, fields, first_line = head.rstrip("* ").upper(), words, this_line
        if name.startswith("ENDDATA"):
            return
    source.line = first_line
    if name:
        yield name, fields


def _fields(line: str) -> tuple[str, list[str]]:
    if "," in line[:72]:
        head, *words = (word.strip() for word in line.split(","))
        count = 4 if "*" in head else 8
        while words and not words[-1]:
            words.pop()
        # The field after the last marks a continuation, unless the whole entry stands in one line.
        if words and (_MARK.fullmatch(words[-1]) or (len(words) == count + 1 and not words[-1].isdecimal())):
            words.pop()
        return head, words + [""] * (-len(words) % count if words else count)
    line = line.expandtabs(8)
    head = line[:8].strip()
    words = [line[columns].strip() for columns in (_LARGE if "*" in head else _SMALL)]
    if re.match(r"(?i)(GRID|CTETRA|CHEXA|CPENTA|CPYRAM?) ", line.lstrip()) and (
        not head.isalpha() or " " in "".join(words)
    ):
        # Blanks part the fields, and the columns mean nothing.
        head, *words = line.split()
    return head, words
