"""Handing a run to Slurm. The job runs the same supervisor as a detached run."""

import os
import re
import shlex
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass

from radiomat.errors import InputError, RadiomatError
from radiomat.files import content_hash, write_atomic
from radiomat.jobs.record import RunRecord, SlurmOptions

SCRIPT_FILE, LOG_FILE = "job.sbatch", "slurm.log"
COMMAND_TIMEOUT_S = 120
#: Time for a large engine to reach its next look at the control file, and to write its restart files.
STOP_MARGIN_S = 300
#: Every question loads the controller that all users share, so a long wait asks ever less often.
FIRST_PAUSE_S, LONGEST_PAUSE_S = 5, 60

#: Settings for a person's own use of these commands, which would hide a job or change what is submitted.
_PERSONAL = re.compile(r"(SQUEUE|SCANCEL|SINFO)_|SBATCH_(WAIT|ARRAY_INX)$")


def _environment(program: str) -> dict[str, str]:
    """Only sbatch may choose a cluster by itself. The others are told which one to ask."""
    return {
        name: value
        for name, value in os.environ.items()
        if not _PERSONAL.match(name) and (name != "SLURM_CLUSTERS" or program == "sbatch")
    }


def _on(cluster: str | None) -> list[str]:
    return [f"--clusters={cluster}"] if cluster else []


def _call(*command: str) -> str:
    try:
        done = subprocess.run(
            command,
            env=_environment(command[0]),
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
    clusters = _on(os.environ.get("SBATCH_CLUSTERS") or os.environ.get("SLURM_CLUSTERS"))
    answer = _call("sinfo", "--noheader", "--exact", "--format=%c", *partition, *clusters)
    counts = re.findall(r"^\s*(\d+)", answer, re.MULTILINE)
    if not counts:
        raise InputError(
            f"Slurm has no nodes in the partition {options.partition}.\nsinfo lists the partitions."
        )
    return max(map(int, counts)) * (options.nodes or 1)


def _job_name(record: RunRecord) -> str:
    """Job ids are reused, so a job is known by its id and this name together."""
    return f"{re.sub(r'[^A-Za-z0-9_-]', '_', record.name)[:40]}.{content_hash(record.created or '')[:6]}"


def submit(record: RunRecord, worker: Sequence[str], after_job: str | None) -> str:
    """Returns the job's id."""
    return submitted(record, worker, after_job).slurm_job or ""


def submitted(record: RunRecord, worker: Sequence[str], after_job: str | None) -> RunRecord:
    """The record with its job and cluster. Users' text goes into arguments, and never into the script."""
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
        "clusters": record.slurm_cluster,
        "partition": options.partition,
        "account": options.account,
        "nodes": options.nodes,
        "time": options.time_limit,
        "dependency": f"afterany:{after_job}" if after_job else None,
    }
    arguments = [f"--{key}={value}" for key, value in settings.items() if value is not None]
    answer = _call("sbatch", "--parsable", "--no-requeue", *arguments, str(record.directory / SCRIPT_FILE))
    job, _, cluster = answer.strip().splitlines()[-1].partition(";")
    _answers.clear()
    return record.changed(slurm_job=job, slurm_cluster=cluster or record.slurm_cluster)


@dataclass(frozen=True)
class _Answer:
    #: `id name` of each job that is waiting or running; None if Slurm cannot be asked.
    jobs: frozenset[str] | None
    asked_at: float
    pause_s: float


#: By cluster and user id. One question serves a whole list of runs.
_answers: dict[tuple[str | None, int], _Answer] = {}


def _ask(cluster: str | None, user: int, pause_s: float) -> _Answer:
    try:
        lines = _call("squeue", "--all", "--noheader", "--format=%i %j", f"--user={user}", *_on(cluster))
    except RadiomatError:
        return _Answer(None, time.monotonic(), pause_s)
    return _Answer(frozenset(lines.splitlines()), time.monotonic(), pause_s)


def has_job(record: RunRecord) -> bool | None:
    """Whether the run's job is waiting or running; None if Slurm cannot be asked."""
    job, script = f"{record.slurm_job} {_job_name(record)}", record.directory / SCRIPT_FILE
    # The run may be a colleague's.
    key = record.slurm_cluster, script.stat().st_uid if script.exists() else os.getuid()
    answer = _answers.get(key)
    if answer is None:
        answer = _ask(*key, FIRST_PAUSE_S)
    elif time.monotonic() > answer.asked_at + answer.pause_s:
        answer = _ask(*key, min(2 * answer.pause_s, LONGEST_PAUSE_S))
    elif answer.jobs is not None and job not in answer.jobs:
        # It may have been submitted since that answer.
        answer = _ask(*key, answer.pause_s)
    _answers[key] = answer
    return None if answer.jobs is None else job in answer.jobs


def cancel_if_waiting(record: RunRecord) -> None:
    _answers.clear()
    if has_job(record) is None:
        raise RadiomatError(f"{record.name} is a Slurm job, and Slurm does not answer.\nUse a login node.")
    _call("scancel", "--state=PENDING", f"--name={_job_name(record)}", *_on(record.slurm_cluster))
    _answers.clear()
