"""Finding runs: in a folder of runs, by name, or as bare listings."""

from collections.abc import Iterable
from pathlib import Path

from radiomat.errors import InputError
from radiomat.folders import RUNS
from radiomat.jobs.record import RECORD_FILE, RunRecord, read_record
from radiomat.radioss.listing import read_listing


def load_record(folder: str | Path) -> RunRecord:
    return read_record(folder)


def record_from_listing(path: str | Path) -> RunRecord:
    """What an engine listing alone tells. It names no units, so times and masses stay None."""
    path = Path(path).absolute()
    listing = read_listing(path)
    if not listing.rows and listing.cycles is None:
        raise InputError(f"{path}: this is not an engine listing.\nGive a run folder or a _0001.out file.")
    forces = listing.element_forces_s
    return RunRecord(
        name=path.stem,
        directory=path.parent,
        listing=path,
        solver="radioss",
        threads=listing.threads,
        domains=listing.domains,
        status="finished" if listing.ending == "normal" else "failed",
        cycles=listing.cycles,
        element_forces_s=forces,
        t_ef_s=forces / listing.cycles if forces is not None and listing.cycles else None,
        total_cpu_s=listing.total_cpu_s,
        timing_s=listing.timing_s,
    )


def find_runs(paths: Iterable[str | Path] = ()) -> list[RunRecord]:
    """The runs at the given run folders, folders of runs and listings; with no path, those in ./runs."""
    records = []
    for path in [Path(path) for path in paths] or [RUNS]:
        if path.is_file():
            records.append(record_from_listing(path))
        elif (path / RECORD_FILE).exists():
            records.append(load_record(path))
        else:
            records += [load_record(file.parent) for file in sorted(path.glob(f"*/{RECORD_FILE}"))]
    return records
