"""The paper's table: t_EF = T_EF / n_cy for each model, against Carroll's under the same conditions."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import asdict, dataclass, replace
from itertools import zip_longest
from statistics import fmean
from typing import Any, TypeVar

from radiomat.jobs import RunRecord
from radiomat.materials.store import BUNDLED_MODELS
from radiomat.report.ratios import DEFAULT_PRECISION_PERCENT, Ratio, ratio_of

REFERENCE_MODEL = "carroll"

T = TypeVar("T")


@dataclass(frozen=True)
class SummaryRow:
    """The repeats of one model and kernel. Cycles and seconds are means over them."""

    case: str | None
    solver: str
    threads: int | None
    model: str | None
    kernel: str | None
    repeats: int
    t_ef_s: float
    #: (largest − smallest) / mean of t_EF. One run has none.
    spread: float | None
    #: t_EF over that of Carroll with `reference_kernel`.
    relative: float | None
    reference_kernel: str | None
    domains: int | None
    tuned: bool
    case_hash: str | None
    model_hash: str | None
    elements: int | None
    cycles: float
    element_forces_s: float
    #: CPU seconds for each cycle, under the solver's own headings.
    timing_s_per_cycle: dict[str, float]
    #: The names of the runs, and the t_EF of each.
    runs: tuple[str, ...]
    samples_s: tuple[float, ...]
    #: For each run, its benchmark and round. Runs with the same one are a pair.
    rounds: tuple[str | None, ...] = ()
    #: The 95 % interval of `relative`, and whether that is within the precision. Carroll has neither.
    relative_interval: tuple[float, float] | None = None
    resolved: bool | None = None
    precision_percent: float = DEFAULT_PRECISION_PERCENT
    #: Whether all the runs shared their cores, so that the row is in no ratio.
    shared_cores: bool = False

    def over(self, other: "SummaryRow") -> Ratio | None:
        return None if self.shared_cores or other.shared_cores else ratio_of(self._times(), other._times())

    def _times(self) -> dict[Hashable, float]:
        rounds = zip_longest(self.rounds, self.samples_s)
        return {key if key and self.rounds.count(key) == 1 else object(): time for key, time in rounds}

    @property
    def error_text(self) -> str:
        """How well `relative` is known."""
        if self.shared_cores:
            return "shared cores"
        if self.relative is None or self.resolved is None:
            return ""
        ratio = Ratio(self.relative, self.relative_interval, self.repeats if self.resolved else 0)
        return ratio.error_text(self.precision_percent)

    @property
    def conditions(self) -> Hashable:
        """Rows may be compared only if this is equal."""
        return self.case, self.case_hash, self.tuned, self.solver, self.threads, self.domains or 1

    def as_json(self) -> dict[str, Any]:
        return asdict(self)


def grouped(items: Iterable[T], key: Callable[[T], Hashable]) -> list[list[T]]:
    """The items with equal keys, in the order of their first appearance."""
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return list(groups.values())


def model_order(model: str | None, kernel: str | None) -> tuple[int, str, bool]:
    """The paper's models come first and in its order, and the vector kernel before the scalar one."""
    rank = BUNDLED_MODELS.index(model) if model in BUNDLED_MODELS else len(BUNDLED_MODELS)
    return rank, model or "", kernel == "scalar"


def summarise(records: Iterable[RunRecord], precision_percent: float | None = None) -> list[SummaryRow]:
    """One row for each model and kernel under each set of conditions.

    Failed and unfinished runs never count. Stopped runs count only where no repeat has finished, and so do
    runs that shared their cores. The precision is by default the one that the benchmark asked for.
    """
    timed = [r for r in records if r.status in ("finished", "stopped") and r.t_ef_s is not None]
    rows = [_row(_best(runs), precision_percent) for runs in grouped(timed, _repeat_key)]
    return [
        _with_ratio(row, alike)
        for alike in grouped(rows, lambda row: row.conditions)
        for row in sorted(alike, key=lambda row: model_order(row.model, row.kernel))
    ]


def _best(runs: list[RunRecord]) -> list[RunRecord]:
    runs = [run for run in runs if run.status == "finished"] or runs
    return [run for run in runs if not run.shared_cores] or runs


def _repeat_key(run: RunRecord) -> Hashable:
    if run.case is None:
        # Nothing shows that two bare listings solved the same problem.
        return run.listing or run.directory
    conditions = run.case, run.case_hash, run.tuned, run.solver, run.threads, run.domains or 1
    return conditions, run.model, run.model_hash, run.kernel


def _row(runs: list[RunRecord], precision_percent: float | None) -> SummaryRow:
    first, place = runs[0], runs[-1].bench
    asked_percent = place.precision_percent if place else None
    samples = tuple(run.t_ef_s or 0.0 for run in runs)
    cycles = [run.timed_cycles or run.cycles or 1 for run in runs]
    mean = fmean(samples)
    return SummaryRow(
        case=first.case,
        solver=first.solver,
        threads=first.threads,
        model=first.model,
        kernel=first.kernel,
        repeats=len(runs),
        t_ef_s=mean,
        spread=(max(samples) - min(samples)) / mean if len(runs) > 1 and mean > 0 else None,
        relative=None,
        reference_kernel=None,
        domains=first.domains,
        tuned=first.tuned,
        case_hash=first.case_hash,
        model_hash=first.model_hash,
        elements=first.elements,
        cycles=fmean(cycles),
        element_forces_s=fmean(run.element_forces_s or 0.0 for run in runs),
        timing_s_per_cycle={
            part: fmean(run.timing_s.get(part, 0.0) / count for run, count in zip(runs, cycles, strict=True))
            for part in first.timing_s
        },
        runs=tuple(run.name for run in runs),
        samples_s=samples,
        rounds=tuple(f"{run.study}/{run.bench.round}" if run.bench else None for run in runs),
        precision_percent=precision_percent or asked_percent or DEFAULT_PRECISION_PERCENT,
        shared_cores=first.shared_cores,
    )


def _with_ratio(row: SummaryRow, alike: list[SummaryRow]) -> SummaryRow:
    for kernel in (row.kernel, "vector"):
        references = [other for other in alike if other.model == REFERENCE_MODEL and other.kernel == kernel]
        # Two different laws that are both named Carroll leave no one reference.
        if len(references) > 1:
            break
        if references and (ratio := row.over(references[0])):
            if references[0] is row:
                return replace(row, relative=1.0, reference_kernel=kernel)
            return replace(
                row,
                relative=ratio.value,
                reference_kernel=kernel,
                relative_interval=ratio.interval,
                resolved=ratio.is_resolved(row.precision_percent),
            )
    return row
