"""Who is in charge of a run.

The kernel drops a lock with its last holder, however that ends, so a lock tells the truth where a stored
process id cannot. These are flock locks, because they pass to a child process with no gap and can be shared.
"""

import fcntl
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from radiomat.errors import RadiomatError

LOCK_FILE = ".supervisor.lock"


def acquire(path: Path, timeout_s: float = 0) -> int | None:
    """A descriptor that holds the lock until all its copies are closed; None if another holds it."""
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    deadline = time.monotonic() + timeout_s
    while not _try(descriptor, fcntl.LOCK_EX, path):
        if time.monotonic() >= deadline:
            os.close(descriptor)
            return None
        time.sleep(0.05)
    return descriptor


@contextmanager
def looking(path: Path) -> Iterator[bool]:
    """Whether nobody holds the lock. If so, others may look during the block, but not acquire it."""
    try:
        descriptor = os.open(path, os.O_RDONLY)
    except FileNotFoundError:
        yield True
        return
    try:
        yield _try(descriptor, fcntl.LOCK_SH, path)
    finally:
        os.close(descriptor)


def is_held(path: Path) -> bool:
    with looking(path) as free:
        return not free


def _try(descriptor: int, kind: int, path: Path) -> bool:
    try:
        fcntl.flock(descriptor, kind | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except OSError as error:
        raise RadiomatError(
            f"{path.parent} is on a file system without locks: {error.strerror}.\nChoose another with --runs."
        ) from error
    return True
