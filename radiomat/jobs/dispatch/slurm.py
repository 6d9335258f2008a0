"""Handing a run to Slurm. The job runs the same supervisor as a detached run."""

import re
import shlex
import subprocess
import time
from collections.abc import Sequence
from functools import lru_cache

from radiomat.errors import InputError, RadiomatError
from radiomat.files import content_hash, write_atomic
from radiomat.jobs.record import RunRecord, SlurmOptions

SCRIPT_FILE, LOG_FILE = "job.sbatch", "slurm.log"
COMMAND_TIMEOUT_S = 120
#: Time for a large engine to reach its next look at the control file, and to write its restart files.
STOP_MARGIN_S = 300
QUEUE_CACHE_S = 2


def _call(*command: str) -> str:
    try:
        done = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            errors="replace",
            timeout=COMMAND_TIMEOUT_S,
        )
    except FileNotFoundError as error:
        raise RadiomatError(
            f"Slurm's {command[0]} is not on PATH.\n"
            "Use a login node of the cluster, or --detach on this machine."
        ) from error
    except subprocess.TimeoutExpired as error:
        raise RadiomatError(f"{command[0]} did not answer.\nCheck the cluster with sinfo.") from error
    if done.returncode:
        raise RadiomatError(
            f"Slurm refused: {done.stderr.strip()}\n"
            "Check --partition, --account, --nodes and -nt against sinfo."
        )
    return done.stdout


def time_limit_s(text: str) -> int:
    """Slurm's forms: minutes, minutes:seconds, hours:minutes:seconds, days-hours[:minutes[:seconds]]."""
    found = re.fullmatch(r"(?:(\d{1,4})-)?(\d{1,7}(?::\d{1,2}){0,2})", text)
    numbers = [int(word) for word in found[2].split(":")] if found else []
    sizes = (3600, 60, 1) if (found and found[1]) or len(numbers) == 3 else (60, 1)
    seconds = sum(number * size for number, size in zip(numbers, sizes, strict=False))
    if not found or (seconds := seconds + 86400 * int(found[1] or 0)) == 0:
        raise InputError(
            f"--time-limit is {text!r:.40}.\nWrite minutes (90), 1:30:00, or days and hours (2-12)."
        )
    return seconds


def cores_for(options: SlurmOptions) -> int:
    """The cores of the nodes that the options ask for, which are not those of the login node."""
    if options.time_limit:
        time_limit_s(options.time_limit)
    partition = [f"--partition={options.partition}"] if options.partition else []
    counts = re.findall(r"\d+", _call("sinfo", "--noheader", "--exact", "--format=%c", *partition))
    if not counts:
        raise InputError(
            f"Slurm has no nodes in the partition {options.partition}.\nsinfo lists the partitions."
        )
    return max(map(int, counts)) * (options.nodes or 1)


def _job_name(record: RunRecord) -> str:
    """Job ids are reused, so a job is known by its id and this name together."""
    return f"{re.sub(r'[^A-Za-z0-9_-]', '_', record.name)[:40]}.{content_hash(record.created or '')[:6]}"


def submit(record: RunRecord, worker: Sequence[str], after_job: str | None) -> str:
    """Returns the job's id. Users' text goes into arguments, and never into the script."""
    options, launch = record.slurm or SlurmOptions(), record.launch
    margin_s = (
        min(STOP_MARGIN_S, time_limit_s(options.time_limit) // 4) if options.time_limit else STOP_MARGIN_S
    )
    write_atomic(record.directory / SCRIPT_FILE, f"#!/bin/sh\nexec {shlex.join(worker)} .\n")
    settings = {
        "job-name": _job_name(record),
        "chdir": record.directory,
        # Slurm reads % as a pattern, even in the name of the working folder, unless there is a backslash.
        "output": re.sub(r"([%\\])", r"\\\1", str(record.directory / LOG_FILE)),
        "open-mode": "append",
        "ntasks": launch.domains,
        "cpus-per-task": launch.threads,
        "threads-per-core": 1 if launch.domains > 1 else None,
        "signal": f"B:USR1@{max(margin_s, 1)}",
        "partition": options.partition,
        "account": options.account,
        "nodes": options.nodes,
        "time": options.time_limit,
        "dependency": f"afterany:{after_job}" if after_job else None,
    }
    arguments = [f"--{key}={value}" for key, value in settings.items() if value is not None]
    answer = _call("sbatch", "--parsable", "--no-requeue", *arguments, str(record.directory / SCRIPT_FILE))
    _known_jobs.cache_clear()
    return answer.strip().splitlines()[-1].partition(";")[0]


@lru_cache(maxsize=1)
def _known_jobs(_moment: int) -> frozenset[str] | None:
    """One question serves a whole list of runs."""
    try:
        return frozenset(_call("squeue", "--all", "--noheader", "--format=%i %j").splitlines())
    except RadiomatError:
        return None


def has_job(record: RunRecord) -> bool | None:
    """Whether the run's job is waiting or running; None if Slurm cannot be asked."""
    job, moment = f"{record.slurm_job} {_job_name(record)}", int(time.monotonic() / QUEUE_CACHE_S)
    jobs = _known_jobs(moment)
    if jobs is not None and job not in jobs:
        # It may have been submitted since that answer.
        _known_jobs.cache_clear()
        jobs = _known_jobs(moment)
    return None if jobs is None else job in jobs


def cancel_if_waiting(record: RunRecord) -> None:
    if has_job(record) is None:
        raise RadiomatError(f"{record.name} is a Slurm job, and Slurm does not answer.\nUse a login node.")
    _call("scancel", "--state=PENDING", f"--name={_job_name(record)}")
