"""What radiomat asks Slurm, and how often. Stand-in commands play a site with a second cluster."""

import os

import pytest

from radiomat.jobs import RunOptions, SlurmOptions, load_record, run_case, stop_run
from radiomat.jobs.dispatch import slurm
from tests.jobs.support import block_case

COMMANDS = {
    "sinfo": 'echo "CLUSTER: far64"; echo 2',
    "sbatch": 'for a; do case $a in --job-name=*) echo "7 ${a#*=}" >"$SITE/far64";; esac; done\n'
    'echo "7;far64"',
    "squeue": 'echo "$*" >>"$SITE/asked"; case "$*" in *--clusters=far64*) cat "$SITE/far64";; esac',
    "scancel": 'case "$*" in *--clusters=far64*) : >"$SITE/far64";; esac',
}


@pytest.fixture
def waiting(tmp_path, monkeypatch):
    for name, script in COMMANDS.items():
        (tmp_path / name).write_text(f"#!/bin/sh\nSITE='{tmp_path}'\n{script}\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    with monkeypatch.context() as while_submitting:
        while_submitting.setenv("SBATCH_CLUSTERS", "far64")
        return run_case(block_case(tmp_path), "carroll", RunOptions(solver="builtin", slurm=SlurmOptions()))


def test_the_cluster_that_took_the_job_is_asked_and_told(waiting):
    assert (waiting.slurm_job, waiting.slurm_cluster, waiting.threads) == ("7", "far64", 2)
    assert load_record(waiting.directory).status == "queued"
    assert stop_run(waiting.directory).status == "stopped"


def test_an_hours_wait_asks_once_a_minute_and_for_one_user(waiting, tmp_path, monkeypatch):
    for second in range(3600):
        with monkeypatch.context() as clock:
            clock.setattr(slurm.time, "monotonic", lambda second=second: second)
            assert slurm.has_job(waiting)
    asked = (tmp_path / "asked").read_text().splitlines()
    assert 55 < len(asked) < 65
    assert all(f"--user={os.getuid()}" in line for line in asked)
