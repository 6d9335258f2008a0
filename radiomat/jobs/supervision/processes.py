"""The solver's processes: starting, finding, measuring and ending them.

No process id is ever stored. A process belongs to a run if it carries radiomat's mark in its environment and
works in the run's folder, so a reused id cannot be mistaken for it, and an orphan cannot hide.
"""

import os
import shlex
import subprocess
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import psutil

from radiomat.errors import RadiomatError
from radiomat.files import MEGABYTE
from radiomat.solver import Step

MARK = "RADIOMAT_SOLVER_PROCESS"
KILL_TIMEOUT_S = 30
#: Finding children means reading every process of the machine, which costs more than all other watching.
RESCAN_S = 15


def start(step: Step, folder: Path, keep_open: Sequence[int] = ()) -> subprocess.Popen[bytes]:
    """In a session of its own, so that Ctrl-C and a lost terminal reach radiomat alone."""
    with (folder / step.log).open("ab") as log:
        log.write(os.fsencode(f"$ {shlex.join(step.command)}\n"))
        log.flush()
        try:
            return subprocess.Popen(
                step.command,
                cwd=folder,
                env={**os.environ, **step.environment, MARK: "1", "PWD": str(folder)},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=subprocess.STDOUT,
                start_new_session=True,
                pass_fds=keep_open,
            )
        except OSError as error:
            raise RadiomatError(
                f"{step.command[0]} cannot be started: {error.strerror}.\nCheck it with radiomat doctor."
            ) from error


def solver_processes(folder: Path) -> list[psutil.Process]:
    found = []
    for pid in psutil.pids():
        with suppress(psutil.Error, OSError):
            process = psutil.Process(pid)
            if folder.samefile(process.cwd()) and MARK in process.environ():
                found.append(process)
    return found


def kill_all(folder: Path) -> None:
    deadline = time.monotonic() + KILL_TIMEOUT_S
    while (processes := solver_processes(folder)) and time.monotonic() < deadline:
        for process in processes:
            # psutil checks the start time, so an id that was reused since the search is left alone.
            with suppress(psutil.Error):
                process.kill()
        time.sleep(0.02)


class Meter:
    """CPU and memory of one process with its children."""

    def __init__(self, pid: int) -> None:
        self._root = psutil.Process(pid)
        self._family = [self._root]
        self._cpu_s: dict[int, float] = {}
        self._started = self._scanned = self._read = time.monotonic()

    def read(self) -> tuple[float, float]:
        """Per cent of one core since the last reading, and resident memory in MB."""
        now = time.monotonic()
        if now - self._scanned > min(RESCAN_S, (now - self._started) / 2):
            with suppress(psutil.Error):
                self._family, self._scanned = [self._root, *self._root.children(recursive=True)], now
        used_s, rss = 0.0, 0
        for process in self._family:
            with suppress(psutil.Error):
                total_s = sum(process.cpu_times()[:2])
                used_s += total_s - self._cpu_s.get(process.pid, 0.0)
                self._cpu_s[process.pid] = total_s
                rss += process.memory_info().rss
        interval_s, self._read = now - self._read, now
        return 100 * used_s / max(interval_s, 1e-3), rss / MEGABYTE
