"""Steering an engine: the control file, the cards that supervision needs, and the deck of a later part."""

import re
from pathlib import Path

from radiomat.files import write_atomic
from radiomat.radioss.running.stages import marked, stage_name, stage_of

DEFAULT_PRINT_CYCLES = 100

_PRINT = re.compile(rb"^/PRINT/-?(\d{1,9})", re.MULTILINE)
_RESTART_CARD = re.compile(
    rb"^/RFILE(?:/ *(\d{1,5}))?[^\n]*\n?(?:(?:[#$][^\n]*\n|\s)*+(\d{1,10})[^\n]*\n?)?", re.MULTILINE
)
_RUN_NUMBER = re.compile(rb"^(/RUN/[^/\r\n]*)[^\r\n]*", re.MULTILINE)
_INITIAL_VELOCITY = re.compile(rb"^/INIV[^\n]*\n?(?:[^/\n][^\n]*\n?|\n)*", re.MULTILINE)


def part_file(folder: Path, root: str, part: int, suffix: str) -> Path:
    """Part 0 is the starter's, and the engine's count from 1."""
    return folder / f"{root}_{part:04d}{suffix}"


def order_stop(control_file: Path) -> None:
    """Write a restart file and end. The engine looks for the order every ten cycles."""
    write_atomic(control_file, "/STOP\n")


def order_end_after(control_file: Path, cycles: int) -> None:
    # The engine counts from cycle 0, and completes the cycle that the order names.
    write_atomic(control_file, f"/CYCLE/{max(cycles - 1, 0)}\n/KILL\n")


def restarts_are_off(engine_deck: Path) -> bool:
    return re.search(rb"^/RFILE/OFF", engine_deck.read_bytes(), re.MULTILINE) is not None


def add_restart_files(engine_deck: Path, cycles: int) -> int | None:
    """Have two sets of restart files written in turn, so that one is whole whenever the engine dies.

    The deck's own /RFILE keeps its interval. Returns the interval, or None if the deck needs no change or
    says /RFILE/OFF.
    """
    deck = engine_deck.read_bytes()
    if restarts_are_off(engine_deck):
        return None
    own = _RESTART_CARD.search(deck)
    sets, own_cycles = (int(own[1] or 0), int(own[2] or 0)) if own else (0, 0)
    printed = _PRINT.search(deck)
    every = (int(printed[1]) if printed else 0) or DEFAULT_PRINT_CYCLES
    # A progress row flushes the listing, and so puts the news of the restart file on disk at once.
    cycles = -(-(own_cycles or cycles) // every) * every
    if sets >= 2 and cycles == own_cycles:
        return None
    newline = b"\r\n" if b"\r\n" in deck else b"\n"
    card = newline.join([b"/RFILE/%d" % max(sets, 2), b"%d" % cycles, b""])
    if own:
        write_atomic(engine_deck, deck[: own.start()] + card + deck[own.end() :])
        return cycles
    end = re.search(rb"^/END\b", deck, re.MULTILINE)
    head, tail = (deck[: end.start()], deck[end.start() :]) if end else (deck, b"")
    write_atomic(engine_deck, head + (b"" if head.endswith(b"\n") else newline) + card + tail)
    return cycles


def write_later_deck(
    folder: Path, root: str, part: int, restart_suffix: str, *, next_stage: bool = False
) -> None:
    """The deck of the part before, or the user's next, with the letter of the restart files to read."""
    stage = stage_of(part_file(folder, root, part - 1, ".rad")) + next_stage
    deck = marked((folder / stage_name(root, stage)).read_bytes(), stage)
    if not next_stage:  # Initial velocities must not be given a second time.
        deck = _INITIAL_VELOCITY.sub(b"", deck)
    number = f"/{part}{restart_suffix.replace('_', '/')}".encode()
    write_atomic(part_file(folder, root, part, ".rad"), _RUN_NUMBER.sub(rb"\1" + number, deck))
