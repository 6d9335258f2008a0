"""The paper's runtime study: every model on one case, several times, taking turns."""

import platform
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from radiomat.case import load_case, mesh_of
from radiomat.codegen.fortran import plain_name
from radiomat.errors import InputError
from radiomat.files import content_hash
from radiomat.geometry import mesh_hash
from radiomat.jobs import RunOptions, RunRecord, Sample, find_runs, resume_run, run_case, wait_for_runs
from radiomat.jobs.preparation.case import is_deck
from radiomat.jobs.solvers import choose_solver
from radiomat.materials import BUNDLED_MODELS, Model, load_model
from radiomat.userlib import Kernel, build_library

DEFAULT_CYCLES = 200
MAX_RUNS = 10_000


@dataclass(frozen=True)
class Slot:
    """One run of a study."""

    name: str
    model: Model
    kernel: Kernel


def run_study(
    case: str | Path,
    models: Sequence[str | Path | Model] = BUNDLED_MODELS,
    kernels: Sequence[Kernel] = ("vector",),
    repeats: int = 4,
    options: RunOptions | None = None,
    *,
    fresh: bool = False,
    on_progress: Callable[[Sample], None] | None = None,
    on_notice: Callable[[str], None] = lambda sentence: None,
) -> list[RunRecord]:
    """Make the runs that the study still lacks, and return all that it has.

    The same arguments name the same study, so a second call goes on after an interruption, and `fresh`
    begins another. A run that is stopped ends the call. With `options.detach`, nothing is waited for.
    """
    options = options or RunOptions(cycles=DEFAULT_CYCLES)
    if is_deck(case):
        raise InputError(f"bench takes a case, and {case} is a deck.\nRun it with each model, then report.")
    if not 1 <= repeats * len(models) * len(kernels) <= MAX_RUNS:
        raise InputError(f"A study has from 1 to {MAX_RUNS:,} runs. Change --repeats.")
    loaded = list(dict.fromkeys(m if isinstance(m, Model) else load_model(m) for m in models))
    kernels = list(dict.fromkeys(kernels))
    options = _with_solver_and_library(options, loaded, kernels)
    earlier = find_runs([options.runs], on_skip=on_notice) if options.runs.is_dir() else []
    study = _study_name(_identity(case, loaded, kernels, options), {run.study for run in earlier}, fresh)
    existing = {run.name: run for run in earlier if run.study == study}
    slots = plan(study, loaded, kernels, repeats)
    if done := sum(slot.name in existing and existing[slot.name].status == "finished" for slot in slots):
        on_notice(
            f"{study}: {done} of {len(slots)} runs were made before. Pass --fresh to measure them again."
        )

    queued = options.detach or options.slurm is not None
    records: list[RunRecord] = []
    said: set[str] = set()

    def say_once(sentence: str) -> None:
        if sentence not in said:
            said.add(sentence)
            on_notice(sentence)

    for number, slot in enumerate(slots, start=1):
        record = existing.get(slot.name)
        if record is None or record.status in ("stopped", "failed"):
            on_notice(f"Run {number} of {len(slots)}: {slot.name}")
        # Queued runs wait for each other, so that none disturbs the timing of another.
        after = next((run.directory for run in reversed(records) if run.active), None)
        if record is None:
            own = replace(options, name=slot.name, study=study, kernel=slot.kernel, after=after)
            record = run_case(case, slot.model, own, on_progress, say_once)
        elif record.status in ("stopped", "failed"):
            record = resume_run(
                record.directory,
                detach=options.detach,
                slurm_options=options.slurm,
                after=after,
                on_progress=on_progress,
            )
        if not queued:
            (record,) = wait_for_runs([record])
        records.append(record)
        if record.status == "stopped":
            break
    if options.slurm and not options.detach:
        on_notice(
            "Waiting for Slurm. Ctrl-C ends the wait and not the runs, and the same command waits again."
        )
        return wait_for_runs(records)
    return records


def plan(study: str, models: Sequence[Model], kernels: Sequence[Kernel], repeats: int) -> list[Slot]:
    """Each round holds every model once, and every second round runs backwards, which cancels a drift."""
    pairs = [(model, kernel) for model in models for kernel in (kernels[:1] if model.native else kernels)]
    numbered = list(enumerate(pairs, start=1))
    return [
        Slot(f"{study}_{round_}.{number}_{plain_name(model)}", model, kernel)
        for round_ in range(1, repeats + 1)
        for number, (model, kernel) in (numbered if round_ % 2 else numbered[::-1])
    ]


def _with_solver_and_library(options: RunOptions, models: list[Model], kernels: list[Kernel]) -> RunOptions:
    """Settled once, so that every run has the same ones and a wrong choice shows before the first."""
    native = next((f"{model.name}, which is LAW42," for model in models if model.native), None)
    solver, _ = choose_solver(options, native)
    compiled = [model for model in models if not model.native]
    library = options.library or (build_library(compiled, kernels, options.arch) if compiled else None)
    return replace(options, solver=solver, library=library)


def _identity(case: str | Path, models: list[Model], kernels: list[Kernel], options: RunOptions) -> str:
    loaded = load_case(case)
    library = options.library.provenance if options.library else None
    where = options.slurm.partition if options.slurm else platform.node()
    settings = (
        kernels,
        options.solver,
        options.radioss,
        options.threads,
        options.domains,
        options.cycles,
        options.tuned,
    )
    return content_hash(
        loaded.model_dump_json(),
        mesh_hash(mesh_of(loaded.mesh)),
        repr((settings, library, where)),
        *(model.name + model.digest() for model in models),
    )


def _study_name(identity: str, known: set[str | None], fresh: bool) -> str:
    """The newest study with this identity, or the next one."""
    stem = f"bench-{identity[:6]}"
    unused = next(number for number in count(1) if f"{stem}-{number}" not in known)
    return f"{stem}-{unused if fresh or unused == 1 else unused - 1}"
