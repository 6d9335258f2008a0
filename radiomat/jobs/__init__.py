"""Run folders, supervision, the queue and Slurm."""

from radiomat.jobs.assessment import measure_run
from radiomat.jobs.catalogue import find_run, find_runs, load_record, record_from_listing
from radiomat.jobs.logs import read_logs
from radiomat.jobs.managing import resume_run, stop_run, wait_for_runs
from radiomat.jobs.options import RunOptions
from radiomat.jobs.record import Limits, RunRecord, SlurmOptions
from radiomat.jobs.running import run_case, run_deck
from radiomat.jobs.solvers import open_results
from radiomat.jobs.supervision.watchdog import Sample

__all__ = [
    "Limits",
    "RunOptions",
    "RunRecord",
    "Sample",
    "SlurmOptions",
    "find_run",
    "find_runs",
    "load_record",
    "measure_run",
    "open_results",
    "read_logs",
    "record_from_listing",
    "resume_run",
    "run_case",
    "run_deck",
    "stop_run",
    "wait_for_runs",
]
