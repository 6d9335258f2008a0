"""The keyword lines of an Abaqus file, their options and their data."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from radiomat.geometry.reading.source import Block, Source, blocks, expanded

_INCLUDES = re.compile(
    r"^[ \t]*\*[ \t]*(?:include|(?P<kept>node|element))[ \t]*,(?:[^\n]*,)??\s*input[ \t]*=[ \t]*"
    r'(?P<name>"[^"\n]*"|[^,\n]*)[^\n]*\n',
    re.IGNORECASE | re.MULTILINE,
)
# A comma at the end of a keyword line continues it, but many programs write one ahead of plain data.
_HEADS = re.compile(
    r"^[ \t]*\*(?!\*)[^\n]*\n"
    r"(?:(?:(?<=,\n)|(?<=, \n))[ \t]*(?:[a-z][a-z ]*=|generate\b|internal\b)[^\n]*\n)*",
    re.IGNORECASE | re.MULTILINE,
)
_OPTION = re.compile(r'(?:"[^"]*"|[^,])+')


@dataclass
class Keyword:
    #: In lower case and with no blanks, as are the names of the options.
    name: str
    options: dict[str, str]
    block: Block

    @property
    def title(self) -> str:
        return self.block.head.partition(",")[0].strip()

    def needed(self, option: str) -> str:
        if not self.options.get(option):
            raise self.block.error(f"{self.title:.40} lacks its option {option}=.\nAdd it.")
        return self.options[option]

    def rows(self) -> Iterator[list[str]]:
        """The fields of each data line. The last is blank if the line ends in a comma."""
        for line in self.block.lines("**"):
            if (line := line.partition("**")[0]).replace(",", "").strip():
                yield line.split(",") if "," in line or '"' in line else line.split()


def source_of(path: Path) -> Source:
    return expanded(path, _INCLUDES)


def keywords(source: Source) -> Iterator[Keyword]:
    for block in blocks(source, _HEADS):
        name, *options = (word.partition("=") for word in _OPTION.findall(block.head))
        values = {_squeezed(key): unquoted(value) for key, _, value in options}
        yield Keyword(_squeezed(name[0][1:]), values, block)


def unquoted(word: str) -> str:
    return word.strip().replace('"', "")


def _squeezed(word: str) -> str:
    return "".join(word.lower().split())
