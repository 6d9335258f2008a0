"""A user's later engine decks. Each resume takes a part's number, so they have names of their own."""

import re
from pathlib import Path

_MARK = b"# This part runs the engine deck number "


def stage_name(root: str, stage: int) -> str:
    """The copy of the user's ROOT_000N.rad."""
    return f"{root}_{stage:04d}{'.rad' if stage == 1 else '.engine'}"


def stage_of(part_deck: Path) -> int:
    """Which of the user's decks a part was written from."""
    found = (
        re.match(re.escape(_MARK) + rb"(\d{1,4})", part_deck.read_bytes()) if part_deck.is_file() else None
    )
    return int(found[1]) if found else 1


def marked(deck: bytes, stage: int) -> bytes:
    return deck if stage == 1 else b"%s%d\n%s" % (_MARK, stage, deck)
