"""The engine deck that belongs to a starter deck."""

import re
from dataclasses import dataclass
from pathlib import PurePosixPath

from radiomat.errors import InputError
from radiomat.radioss.userdeck.blocks import Block, Scope, fortran_number
from radiomat.radioss.userdeck.deck import Deck
from radiomat.radioss.userdeck.source import Line, Source, shown

MAX_ENGINE_DECK_MB = 16

_HEADER = re.compile(rb"^/[^\n]*\n?", re.MULTILINE)


@dataclass(frozen=True)
class EngineDeck:
    source: Source
    blocks: list[Block]
    #: In the deck's work units.
    end_time: float
    changes: list[str]


def read_engine_deck(deck: Deck) -> EngineDeck:
    source, changes = _source(deck)
    headers = [Line(source, *match.span()) for match in _HEADER.finditer(source.data)]
    ends = [header.start for header in headers[1:]] + [len(source.data)]
    blocks = [
        Block(header, Scope(), [(source, header.end, end)])
        for header, end in zip(headers, ends, strict=False)
    ]
    later = deck.path.with_name(f"{deck.stem}_0002.rad")
    if later.is_file():
        changes.append(f"{later}: left out. Only the first engine deck is run.")
    return EngineDeck(source, blocks, _end_time(source, blocks), changes)


def _source(deck: Deck) -> tuple[Source, list[str]]:
    name = PurePosixPath(f"{deck.root}_0001.rad")
    path = deck.path.with_name(f"{deck.stem}_0001{deck.path.suffix}")
    if path.exists():
        return Source.read(path, name, MAX_ENGINE_DECK_MB), []
    # In the single-file format, the engine's part comes first and ends with /END/ENGINE.
    main = deck.files.main
    for block in deck.cards("END"):
        if block.keyword == ("END", "ENGINE") and block.header.source is main:
            source = Source(deck.path, name, main.data[: block.header.start])
            return source, [f"{block.place}: copied the engine's keywords above this line into {name}."]
    raise InputError(
        f"{path}: no such file.\nThe engine deck, which gives the end time, must lie beside the starter deck."
    )


def _end_time(source: Source, blocks: list[Block]) -> float:
    for block in blocks:
        if block.keyword[0] == "RUN" and (
            line := next((each for each in block.lines() if each.text.strip()), None)
        ):
            # The engine reads free format: the first word counts, wherever it stands.
            end_time = fortran_number(line, re.split(r"[\s,]", shown(line.text).strip())[0])
            if end_time <= 0:
                raise InputError(f"{line.place}: the end time is {end_time:g}, and it must be positive.")
            return end_time
    raise InputError(f"{source.path}: it has no /RUN with an end time on the next line.")
