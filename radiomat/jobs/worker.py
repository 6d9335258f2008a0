"""The supervisor of a detached run or of a Slurm job: `worker FOLDER [LOCK [TICKET TICKET_PATH]]`.

LOCK and TICKET are inherited descriptors. A Slurm job inherits none, and takes the lock itself.
"""

import sys
from functools import partial
from pathlib import Path

from radiomat.jobs import locks
from radiomat.jobs.dispatch.queue import Ticket
from radiomat.jobs.dispatch.starting import run_here
from radiomat.jobs.record import read_record
from radiomat.jobs.wording import verdict_lines

LOCK_TIMEOUT_S = 300


def main(folder: str, *inherited: str) -> int:
    if not inherited and locks.acquire(Path(folder) / locks.LOCK_FILE, LOCK_TIMEOUT_S) is None:
        sys.exit("This run has a supervisor already.")
    record = read_record(folder)
    if record.active:
        ticket = Ticket(Path(inherited[2]), int(inherited[1])) if inherited[1:] else None
        record = run_here(record, ticket, queued=True, on_notice=partial(print, flush=True))
    print("\n".join([*verdict_lines(record), record.reason or ""]).strip(), flush=True)
    return int(record.status != "finished")


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
