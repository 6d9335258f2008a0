"""Requests to end a run: a file that `radiomat stop` writes, and signals to the supervisor."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import FrameType

from radiomat.jobs.verdict import KILL, STOP, Interruption

#: They are empty, so that they can be made on a full disk.
REQUEST_FILES = {KILL: "kill.request", STOP: "stop.request"}

_SIGNALS = {
    signal.SIGINT: Interruption("Stopped with Ctrl-C."),
    signal.SIGHUP: Interruption("Stopped because the terminal was closed. With --detach, a run outlives it."),
    signal.SIGTERM: Interruption("Stopped by SIGTERM."),
    signal.SIGUSR1: Interruption("Stopped near the time limit of its Slurm job."),
}


def request(folder: Path, *, kill: bool) -> None:
    (folder / REQUEST_FILES[KILL if kill else STOP]).touch()


def requested(folder: Path) -> Interruption | None:
    return next((kind for kind, name in REQUEST_FILES.items() if (folder / name).exists()), None)


def clear_requests(folder: Path) -> None:
    for name in REQUEST_FILES.values():
        (folder / name).unlink(missing_ok=True)


@contextmanager
def catching_signals() -> Iterator[list[Interruption]]:
    """Collect signals in a list. A second Ctrl-C asks for the end of the whole process tree."""
    caught: list[Interruption] = []

    def note(number: int, _: FrameType | None) -> None:
        caught.append(KILL if caught and number == signal.SIGINT else _SIGNALS[signal.Signals(number)])

    # Only the main thread gets signals, and a hangup that nohup has silenced stays silent.
    numbers = list(_SIGNALS) if threading.current_thread() is threading.main_thread() else []
    if numbers and signal.getsignal(signal.SIGHUP) == signal.SIG_IGN:
        numbers.remove(signal.SIGHUP)
    before = {number: signal.signal(number, note) for number in numbers}
    try:
        yield caught
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
