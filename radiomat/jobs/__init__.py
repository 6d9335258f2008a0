"""Run folders, supervision, the queue and Slurm."""

from radiomat.jobs.catalogue import find_runs, load_record, record_from_listing
from radiomat.jobs.record import RunRecord

__all__ = ["RunRecord", "find_runs", "load_record", "record_from_listing"]
