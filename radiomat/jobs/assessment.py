"""What a run's results are, and what they are worth, whichever solver gave them."""

from dataclasses import replace

from radiomat.case import load_case_of_run
from radiomat.figures import Measurement, case_concerns, measure
from radiomat.figures.values import measurement
from radiomat.geometry import load_mesh
from radiomat.jobs.folder import CASE_FILE, MESH_FILE, MODEL_FILE
from radiomat.jobs.record import RunRecord
from radiomat.jobs.solvers import open_results
from radiomat.materials import load_model


def assess(record: RunRecord) -> RunRecord:
    """Add the figures, and to the solver's own concerns those of the set-up, the mesh and the model."""
    found, doubts = _examine(record, with_concerns=True)
    if record.status == "failed":
        found = measurement({}, "The run failed.")
    outside = [record.excursion.describe()] if record.excursion else []
    return record.changed(
        figures=found.figures,
        figure_reasons=found.reasons,
        force_method=found.method or None,
        concerns=tuple(dict.fromkeys([*record.setup_concerns, *record.concerns, *doubts, *outside])),
    )


def measure_run(record: RunRecord) -> Measurement:
    """The figures of a run as its files show them now, with its force over time and displacement."""
    found, _ = _examine(record, with_concerns=False)
    return (
        replace(measurement({}, "The run failed."), curve=found.curve) if record.status == "failed" else found
    )


def _examine(record: RunRecord, with_concerns: bool) -> tuple[Measurement, list[str]]:
    if not record.is_case:
        return measurement({}, "Only a case file says what strikes the part, or drives it."), []
    if not record.cycles:
        return measurement({}, "The run has recorded nothing."), []
    try:
        folder = record.directory
        case, mesh = load_case_of_run(folder / CASE_FILE), load_mesh(folder / MESH_FILE)
        run = case, mesh, load_model(folder / MODEL_FILE), open_results(record)
        return measure(*run), case_concerns(*run) if with_concerns else []
    # Whatever is wrong with its files, a run must get its verdict, or it would count as running for ever.
    except Exception as error:
        why = f"The run's files could not be examined: {str(error).partition(chr(10))[0] or repr(error)}"
        return measurement({}, why), [f"{why} So its mesh is unchecked. Run it again."]
