"""Keeping the runs of a study on one core, so that they meet the same caches and the same neighbours."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

import psutil

LOOK_S = 0.1


@contextmanager
def on_one_core(wanted: bool) -> Iterator[None]:
    """This thread moves to the idlest core, and the processes that it starts inherit that."""
    if not wanted:
        yield
        return
    allowed, load = os.sched_getaffinity(0), dict(enumerate(psutil.cpu_percent(LOOK_S, percpu=True)))
    os.sched_setaffinity(0, {min(allowed, key=lambda core: (load.get(core, 100), -core))})
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)
