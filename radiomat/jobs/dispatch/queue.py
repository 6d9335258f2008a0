"""The local queue: a folder of numbered tickets, and no daemon.

A ticket counts while its lock is held. The supervisor holds it and hands it to the solver as well, so the
cores stay taken for as long as either lives.
"""

import os
import re
import socket
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from filelock import FileLock

from radiomat.folders import data_folder
from radiomat.jobs import locks
from radiomat.jobs.machine import usable_cores

_TICKET = re.compile(r"(\d+)-(\d+)\.(waiting|running)")


@dataclass
class Ticket:
    """The file is called NUMBER-CORES.waiting, and then NUMBER-CORES.running."""

    path: Path
    descriptor: int

    @classmethod
    def take(cls, cores: int, *, running: bool = False) -> Self:
        """A run in the foreground does not wait, but its cores count."""
        # A home folder may be shared by machines whose cores are not.
        folder = data_folder() / "queue" / socket.gethostname()
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / "lock"):
            number = max((number for number, *_ in _live_tickets(folder)), default=0) + 1
            path = folder / f"{number}-{cores}.{'running' if running else 'waiting'}"
            descriptor = locks.acquire(path, timeout_s=10)
        assert descriptor is not None
        return cls(path, descriptor)

    def try_turn(self) -> bool:
        """Start if all earlier runs have, and cores are free. A run too large for them runs alone."""
        if self.path.suffix == ".running":
            return True
        mine, wanted = map(int, self.path.stem.split("-"))
        with FileLock(self.path.with_name("lock")):
            busy = 0
            for number, cores, state in _live_tickets(self.path.parent):
                if state == "waiting" and number < mine:
                    return False
                busy += cores * (state == "running")
            if busy and busy + wanted > usable_cores():
                return False
            self.path = self.path.rename(self.path.with_suffix(".running"))
        return True

    def release(self) -> None:
        os.close(self.descriptor)


def _live_tickets(folder: Path) -> Iterator[tuple[int, int, str]]:
    for path in folder.iterdir():
        if ticket := _TICKET.fullmatch(path.name):
            if locks.is_held(path):
                yield int(ticket[1]), int(ticket[2]), ticket[3]
            else:
                path.unlink(missing_ok=True)
