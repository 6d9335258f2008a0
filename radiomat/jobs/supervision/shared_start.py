"""The repeats of a benchmark share what their starter wrote, which takes longer than their cycles."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

from radiomat.jobs.record import RunRecord
from radiomat.solver import Step


def _store(record: RunRecord, step: Step) -> Path | None:
    # The repeat of a tuned run has another deck.
    usual = step.products and not (record.tuning and record.tuning.discarded)
    return record.directory.parent / record.bench.start if record.bench and usual else None


def _link(source: Path, target: Path) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copy(source, target)


def take_products(record: RunRecord, step: Step) -> bool:
    """Whether the step's products are now in the run folder, so that it need not run."""
    store, taken = _store(record, step), []
    if store is None or not store.is_dir():
        return False
    try:
        for path in store.iterdir():
            taken.append(record.directory / path.name)
            _link(path, taken[-1])
    except OSError:
        for path in taken:
            path.unlink(missing_ok=True)
        return False
    return bool(taken)


def share_products(record: RunRecord, step: Step) -> None:
    """The store appears whole or not at all. Without it, the next run has its own starter."""
    if store := _store(record, step):
        scratch = store.with_name(f"{store.name}.{os.getpid()}")
        with suppress(OSError):
            scratch.mkdir(parents=True)
            for path in (path for pattern in step.products for path in record.directory.glob(pattern)):
                _link(path, scratch / path.name)
            scratch.rename(store)
        shutil.rmtree(scratch, ignore_errors=True)
