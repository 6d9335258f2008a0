"""Results are never deleted or overwritten: before a run goes over old ground, they move out of its way."""

from collections.abc import Iterable
from pathlib import Path

SET_ASIDE = "set_aside"


def set_aside_folders(run_folder: Path) -> list[Path]:
    """set_aside/1, set_aside/2, …, oldest first."""
    folders = [path for path in (run_folder / SET_ASIDE).glob("*") if path.name.isdecimal()]
    return sorted(folders, key=lambda path: int(path.name))


def set_aside(run_folder: Path, paths: Iterable[Path]) -> None:
    """Move those that exist, in their order, into a new folder. This may be cut short and done again."""
    if found := [path for path in paths if path.exists()]:
        number = max((int(path.name) for path in set_aside_folders(run_folder)), default=0) + 1
        target = run_folder / SET_ASIDE / str(number)
        target.mkdir(parents=True)
        for path in found:
            path.rename(target / path.name)
