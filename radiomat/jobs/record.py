"""The run record, `run.json`: what was run, how it ended, and all that is needed to repeat it."""

from pathlib import Path
from typing import Any, Literal

from pydantic import ConfigDict, Field

from radiomat.errors import InputError
from radiomat.figures import Figures
from radiomat.files import write_atomic
from radiomat.jobs.losses import Losses
from radiomat.schema import Strict, read_json, validate
from radiomat.solver import Ending, Launch, SolverName
from radiomat.tuning import Tuning
from radiomat.units import Units
from radiomat.userlib import Excursion

RECORD_FILE = "run.json"
MAX_RECORD_MB = 16

Status = Literal["queued", "running", "finished", "stopped", "failed"]
ACTIVE = ("queued", "running")


class SlurmOptions(Strict):
    """What is None is left to the cluster's defaults. The time limit is in one of Slurm's forms."""

    partition: str | None = None
    account: str | None = None
    nodes: int | None = None
    time_limit: str | None = None


class Limits(Strict):
    """Passing one of the first two stops a run cleanly. They hold until it is resumed."""

    max_memory_mb: float | None = None
    max_time_s: float | None = None
    #: An engine that makes no progress for so long is ended.
    stall_time_s: float = 600.0


class BenchPlace(Strict):
    """A run's place in a benchmark. The runs of one round are next to each other in time."""

    model_config = ConfigDict(extra="ignore")

    round: int
    #: The folder, among the runs, in which the repeats of this run share what their starter wrote.
    start: str = Field(pattern=r"^\.starts/[\w-]+/\d+$")
    precision_percent: float | None = None
    #: How many runs of the round had one core at the same time.
    side_by_side: int = 1


class RunRecord(Strict):
    """One run, over all its parts, in g, mm and ms. What is not known, or not yet, is None."""

    # A later release may add keys without raising the format number.
    model_config = ConfigDict(extra="ignore")

    format: int = Field(default=1, ge=1)
    name: str
    #: Where the folder is now. It is set on loading, so that run folders can be moved.
    directory: Path
    case: str | None = None
    model: str | None = None
    kernel: str | None = None
    solver: SolverName
    #: Threads of each MPI domain.
    threads: int | None = None
    status: Status
    elements: int | None = None
    cycles: int | None = None
    time_ms: float | None = None
    element_forces_s: float | None = None
    #: `element_forces_s` over `timed_cycles`.
    t_ef_s: float | None = None
    wall_s: float | None = None
    peak_rss_mb: float | None = None

    #: Why the run failed or stopped: the cause, the solver's words with their place, and the next step.
    reason: str | None = None
    energy_error_percent: float | None = None
    added_mass_g: float | None = None
    inverted_elements: int | None = None
    deleted_elements: int | None = None
    #: Whether, when and by how much elements left the training data.
    excursion: Excursion | None = None
    #: Whether the law watched its training range, so that no excursion means that the run stayed inside.
    range_checked: bool = False

    domains: int | None = None
    end_time_ms: float | None = None
    cycle_limit: int | None = None
    #: The cycles that the timing covers. A part that was killed leaves none.
    timed_cycles: int | None = None
    #: Of the engine, with all attempts of a tuned run.
    total_cpu_s: float | None = None
    #: CPU seconds under the solver's own headings.
    timing_s: dict[str, float] = Field(default_factory=dict)

    tuned: bool = False
    #: What `--tuned` or a material swap changed.
    changes: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()
    study: str | None = None
    #: Runs with the same hash solve the same problem, whatever their model.
    case_hash: str | None = None
    model_hash: str | None = None
    mesh_hash: str | None = None
    #: ISO 8601, in UTC.
    created: str | None = None

    #: False until the mesh, the library and the solver's input are in the folder.
    prepared: bool = False
    #: The names of files in the folder.
    library: str | None = None
    logs: tuple[str, ...] = ()
    #: For a user's deck: the root of its file names, and its units of mass, length and time.
    root: str | None = None
    deck_units: tuple[str, str, str] | None = None
    arch: str | None = None
    restart_cycles: int | None = None
    ignore_estimate: bool = False
    limits: Limits | None = None
    #: The folder of a run that must end before this one starts.
    after: Path | None = None
    slurm: SlurmOptions | None = None
    slurm_job: str | None = None
    #: The file behind a record that was made from a bare listing.
    listing: Path | None = None
    provenance: dict[str, str] = Field(default_factory=dict)

    #: Why the results may be wrong although the run did not fail, each with its figure and its way out.
    concerns: tuple[str, ...] = ()
    #: Those of the concerns that were known before the start.
    setup_concerns: tuple[str, ...] = ()
    #: What the model takes for granted, because no test showed it.
    assumptions: tuple[str, ...] = ()
    #: What a finished run reached.
    ended_by: Ending | None = None
    #: Where Slurm put the job, if it was given a choice of clusters.
    slurm_cluster: str | None = None

    figures: Figures = Figures()
    #: For each figure that is None, why.
    figure_reasons: dict[str, str] = Field(default_factory=dict)
    #: Whose force the figures have, and how it is filtered.
    force_method: str | None = None
    #: The keys of the case that a study set for this run, with their values as text.
    varied: dict[str, str] = Field(default_factory=dict)
    dissipation: Losses | None = None
    #: The bulk moduli of a tuned run, and the attempts that were not kept.
    tuning: Tuning | None = None
    #: The estimated error that its lowered bulk modulus causes.
    tuning_error_percent: float | None = None
    bench: BenchPlace | None = None
    #: Whether the threads had too few cores, so that the run's times mean nothing.
    shared_cores: bool = False

    @property
    def is_case(self) -> bool:
        """Not a user's deck, and not a bare listing."""
        return self.root is None and self.listing is None

    @property
    def active(self) -> bool:
        return self.status in ACTIVE

    @property
    def units(self) -> Units:
        """The units of the solver's own files."""
        return Units.named(*self.deck_units) if self.deck_units else Units()

    @property
    def launch(self) -> Launch:
        library = self.directory / self.library if self.library else None
        return Launch(library, self.threads or 1, self.domains or 1, self.cycle_limit)

    def changed(self, **values: Any) -> "RunRecord":
        return RunRecord.model_validate({**dict(self), **values})


def read_record(folder: str | Path) -> RunRecord:
    """The record as it was last written. `load_record` also checks that a running run still runs."""
    path = Path(folder) / RECORD_FILE
    data = read_json(path, MAX_RECORD_MB)
    if not isinstance(data, dict):
        raise InputError(f"{path}: this is not a run record.")
    return validate(RunRecord, {**data, "directory": Path(folder).absolute()}, path)


def save_record(record: RunRecord) -> RunRecord:
    write_atomic(record.directory / RECORD_FILE, record.model_dump_json(indent=2) + "\n")
    return record
