"""The text of a file, also in the code page of a laboratory's computer."""

import re
from io import IncrementalNewlineDecoder
from pathlib import Path

from radiomat.errors import InputError
from radiomat.experiments.reading import vocabulary as v
from radiomat.files import encoding_of

#: Japanese, Chinese, Korean, Cyrillic, Central European and Turkish Windows.
_CODE_PAGES = ("cp932", "gb18030", "cp950", "cp949", "cp1251", "cp1250", "cp1254")
_TELLING = (v.STRESS, v.STRAIN, v.FORCE, v.DISPLACEMENT, v.TIME)


def decoded(path: Path, data: bytes) -> tuple[str, str]:
    """The text with line feeds, and its encoding. Among code pages, the one that gives most known words."""
    encoding = encoding_of(data)
    if encoding == "cp1252":
        encoding = max((encoding, *_CODE_PAGES), key=lambda page: _known_words(data[:20_000], page))
    text = data.decode(encoding, errors="replace")
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file.")
    return IncrementalNewlineDecoder(None, translate=True).decode(text, final=True).removesuffix(
        "\x1a"
    ), encoding


def _known_words(data: bytes, encoding: str) -> int:
    text = v.folded(" ".join(re.findall(r"[^\W\d]{2,}", data.decode(encoding, errors="replace"))))
    return sum(
        len(word) > 1 and (len(word) > 3 or not word.isascii())
        for words in _TELLING
        for word in words.findall(text)
    )
