"""A run that was stopped or killed goes on in a new part, from its last whole restart files."""

import glob
from dataclasses import dataclass
from pathlib import Path

from radiomat.radioss.output.listing import Listing, Restart, read_listing
from radiomat.radioss.running.control import part_file, write_later_deck


@dataclass(frozen=True)
class Checkpoint:
    """The last restart files of a part that are known to be whole, and the cycles that led to them."""

    restart: Restart
    cycles: int


def read_parts(folder: Path, root: str) -> list[Listing]:
    listings: list[Listing] = []
    while (path := part_file(folder, root, len(listings) + 1, ".out")).is_file():
        listings.append(read_listing(path))
    return listings


def last_checkpoint(listing: Listing) -> Checkpoint | None:
    """The first domain announces a restart for all, so only a later row or the ending proves it whole."""
    for restart in reversed(listing.restarts):
        following = next((row.cycle for row in listing.rows if row.line > restart.line), listing.cycles)
        if following is not None:
            return Checkpoint(restart, following)
    return None


def kept_cycles(listings: list[Listing]) -> int:
    """The cycles behind the state from which the part after these starts."""
    return sum(checkpoint.cycles for checkpoint in map(last_checkpoint, listings) if checkpoint)


def restart_files(folder: Path, root: str, part: int, suffix: str) -> list[Path]:
    """One for each domain."""
    return sorted(folder.glob(f"{glob.escape(root)}_{part:04d}_[0-9][0-9][0-9][0-9]{suffix}.rst"))


def rewind(folder: Path, root: str, domains: int) -> list[Listing]:
    """Make the folder ready for the part after the last whole restart, and return the parts that stay.

    With none, the run starts again from the starter. Every step here may be cut short and done again.
    """
    listings = read_parts(folder, root)
    for part in range(len(listings), 0, -1):
        checkpoint = last_checkpoint(listings[part - 1])
        files = restart_files(folder, root, part, checkpoint.restart.suffix) if checkpoint else []
        if checkpoint and len(files) == domains:
            _drop_other_restarts(folder, root, set(files))
            write_later_deck(folder, root, part + 1, checkpoint.restart.suffix)
            return listings[:part]
        for path in (folder / f"{root}T{part:02d}", part_file(folder, root, part, ".out")):
            path.unlink(missing_ok=True)
    _drop_other_restarts(folder, root, set())
    return []


def _drop_other_restarts(folder: Path, root: str, keep: set[Path]) -> None:
    for path in set(folder.glob(f"{glob.escape(root)}_[0-9][0-9][0-9][0-9]_*.rst")) - keep:
        path.unlink()
