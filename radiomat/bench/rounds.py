"""Making the runs of a study, one after another, and finding those that were made before."""

import shutil
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from radiomat.bench.stopping import Goal
from radiomat.jobs import RunOptions, RunRecord, Sample, resume_run, run_case, wait_for_runs
from radiomat.jobs.record import BenchPlace
from radiomat.materials import Model
from radiomat.userlib import Kernel

#: Among the runs: what each model's starter wrote, for as long as a study needs it.
STARTS = ".starts"


@dataclass(frozen=True)
class Slot:
    """One run of a study."""

    name: str
    model: Model
    kernel: Kernel
    round: int = 1
    #: The same for all repeats of a model and kernel.
    number: int = 1


@dataclass
class Rounds:
    name: str
    case: str | Path
    options: RunOptions
    goal: Goal | None
    #: By their names.
    runs: dict[str, RunRecord]
    on_progress: Callable[[Sample], None] | None
    on_notice: Callable[[str], None]
    _said: set[str] = field(default_factory=set)

    @property
    def queued(self) -> bool:
        return self.options.detach or self.options.slurm is not None

    @property
    def rounds_begun(self) -> int:
        return max((run.bench.round for run in self.runs.values() if run.bench), default=0)

    def make(self, slots: Sequence[Slot]) -> list[RunRecord]:
        """The records of the slots, up to one that is stopped."""
        records: list[RunRecord] = []
        for slot in slots:
            # Queued runs wait for each other, so that none disturbs the timing of another.
            after = next((run.directory for run in reversed(records) if run.active), None)
            record = self._start(slot, after)
            if not self.queued:
                (record,) = wait_for_runs([record])
            records.append(record)
            if record.status == "stopped":
                break
        if self.options.slurm and not self.options.detach:
            self._say_once(
                "Waiting for Slurm. Ctrl-C ends the wait and not the runs, and the same command waits again."
            )
            records = wait_for_runs(records)
        self.runs |= {record.name: record for record in records}
        return records

    def drop_starts(self) -> None:
        starts = self.options.runs.expanduser() / STARTS
        shutil.rmtree(starts / self.name, ignore_errors=True)
        with suppress(OSError):
            starts.rmdir()

    def _start(self, slot: Slot, after: Path | None) -> RunRecord:
        record, options = self.runs.get(slot.name), self.options
        if record and record.status not in ("stopped", "failed"):
            return record
        self.on_notice(f"Round {slot.round}: {slot.name}")
        if record:
            return resume_run(
                record.directory,
                detach=options.detach,
                slurm_options=options.slurm,
                after=after,
                on_progress=self.on_progress,
            )
        place = BenchPlace(
            round=slot.round,
            start=f"{STARTS}/{self.name}/{slot.number}",
            precision_percent=self.goal.precision_percent if self.goal else None,
        )
        own = replace(options, name=slot.name, study=self.name, kernel=slot.kernel, after=after, bench=place)
        return run_case(self.case, slot.model, own, self.on_progress, self._say_once)

    def _say_once(self, sentence: str) -> None:
        if sentence not in self._said:
            self._said.add(sentence)
            self.on_notice(sentence)
