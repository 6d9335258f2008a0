"""One file of a deck, held as bytes, with the edits that its copy is to get."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Self

from radiomat.errors import InputError
from radiomat.files import encoding_of, read_bytes

_DATA_LINE = re.compile(rb"^(?![#$])[^\r\n]*\r*(?:\n|\Z)", re.MULTILINE)


@dataclass(eq=False)
class Source:
    path: Path
    #: Where the copy goes, inside the run folder.
    name: PurePosixPath
    data: bytes
    #: What had to be done to the bytes before the solver could read them.
    repairs: list[str] = field(default_factory=list)
    _edits: list[tuple[int, int, bytes]] = field(default_factory=list)

    @classmethod
    def read(cls, path: Path, name: PurePosixPath, limit_mb: int) -> Self:
        data, repairs = read_bytes(path, limit_mb), []
        if data.startswith(codecs.BOM_UTF8):
            data = data.removeprefix(codecs.BOM_UTF8)
            repairs.append("left out the byte-order mark")
        elif (encoding := encoding_of(data[:400])).startswith(("utf-16", "utf-32")):
            data = data.decode(encoding, errors="replace").encode()
            repairs.append(f"converted from {encoding[:6].upper()} to UTF-8")
        if b"\0" in data:
            raise InputError(f"{path}: this is not a text file.\nIf the deck is compressed, unpack it.")
        if b"\n" not in data and b"\r" in data:
            data = data.replace(b"\r", b"\n")
            repairs.append("turned carriage returns into line feeds")
        return cls(path, name, data, repairs)

    def place(self, offset: int) -> str:
        number = self.data.count(b"\n", 0, offset) + 1
        return f"{self.path}, line {number}"

    def lines(self, start: int, end: int) -> Iterator["Line"]:
        """The lines that are no comments. A blank line counts, as it does for the solver."""
        for match in _DATA_LINE.finditer(self.data, start, end):
            if match.end() > match.start():
                yield Line(self, match.start(), match.end())

    def replace(self, start: int, end: int, text: bytes) -> None:
        """Put whole lines in the place of others, with the line ends that the file has."""
        if text and start == len(self.data) and not self.data.endswith(b"\n"):
            text = b"\n" + text
        windows = self.data[: self.data.find(b"\n") + 1].endswith(b"\r\n")
        self._edits.append((start, end, text.replace(b"\n", b"\r\n") if windows else text))

    def edited(self) -> bytes:
        pieces, position = [], 0
        # Between two cards, a line that is added to the first comes before a new card.
        for start, end, text in sorted(self._edits, key=lambda edit: (*edit[:2], edit[2].startswith(b"/"))):
            pieces += [self.data[position:start], text]
            position = end
        return b"".join([*pieces, self.data[position:]])


@dataclass(frozen=True, slots=True)
class Line:
    """A line of a file. `end` lies behind its line end."""

    source: Source
    start: int
    end: int

    @property
    def text(self) -> bytes:
        return self.source.data[self.start : self.end].rstrip(b"\r\n\x1a")

    @property
    def place(self) -> str:
        return self.source.place(self.start)

    def cell(self, column: int, width: int) -> str:
        """Columns count bytes from 0, as they do for the solver."""
        return shown(self.text[column : column + width]).strip()

    def replace(self, text: bytes) -> None:
        self.source.replace(self.start, self.end, text + b"\n")

    def append(self, text: bytes) -> None:
        self.source.replace(self.end, self.end, text + b"\n")


def shown(text: bytes) -> str:
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("latin-1")
