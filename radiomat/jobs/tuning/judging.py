"""The error of a tuned run that has ended."""

from radiomat.case import load_case_of_run
from radiomat.case.elements import is_averaged
from radiomat.figures import Measurement
from radiomat.figures.coarseness import few_layers, has_bonded_layer
from radiomat.geometry import load_mesh
from radiomat.jobs.folder import CASE_FILE, MESH_FILE, MODEL_FILE
from radiomat.jobs.record import RunRecord
from radiomat.materials import load_model
from radiomat.tuning import Estimate, estimate, ripple_of, wording
from radiomat.tuning.estimate import AVERAGED_MARGIN, MARGIN, THIN_AVERAGED_MARGIN
from radiomat.userlib.volume_energy import read_volume_energy


def estimates_of(record: RunRecord, found: Measurement) -> list[Estimate | None]:
    """One for each material of the record's tuning. None where the run does not tell."""
    assert record.tuning is not None
    energies = read_volume_energy(record.directory, record.units)
    margin, driven = _margin_and_drive(record)
    curve = found.curve if found.figures.peak_force_n else None
    ripple = ripple_of(curve.time_ms, curve.force_n) if curve else 0.0
    return [
        estimate(energy, each.bulk_modulus_mpa, each.own_bulk_modulus_mpa, ripple, margin, driven)
        if (energy := energies.get(each.user_number))
        else None
        for each in record.tuning.materials
    ]


def _margin_and_drive(record: RunRecord) -> tuple[float, bool]:
    """How many times the share counts, and whether a motion is imposed."""
    assert record.tuning is not None
    if not record.is_case:
        return AVERAGED_MARGIN, record.tuning.driven_deck
    folder = record.directory
    case, mesh = load_case_of_run(folder / CASE_FILE), load_mesh(folder / MESH_FILE)
    if not (len(mesh.tets) and is_averaged(case, load_model(folder / MODEL_FILE))):
        return MARGIN, bool(case.motion)
    thin = few_layers(case, mesh) or has_bonded_layer(case, mesh)
    return THIN_AVERAGED_MARGIN if thin else AVERAGED_MARGIN, bool(case.motion)


def with_error(record: RunRecord, found: Measurement) -> RunRecord:
    """Add the estimate, and a concern unless it is within the tolerance."""
    tuning = record.tuning
    if tuning is None or record.status == "failed":
        return record
    errors = [
        0.0 if not each.is_lowered else round(guess.percent(), 3) if guess else None
        for each, guess in zip(tuning.materials, estimates_of(record, found), strict=True)
    ]
    worst = None if None in errors else max(filter(None, errors), default=0.0)
    record = record.changed(tuning_error_percent=worst)
    if worst is not None and worst <= tuning.tolerance_percent:
        return record
    way_out = (
        "A tuned run that reaches its end time is repeated with a higher one if need be."
        if record.status == "stopped" or record.ended_by == "cycle_limit"
        else "It could not be repeated with a higher one. Run it again."
    )
    return record.changed(concerns=(*record.concerns, wording.concern(tuning, worst, way_out)))
