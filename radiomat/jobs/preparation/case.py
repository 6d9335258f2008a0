"""Filling a run folder: the mesh, a copy of the library, and the solver's input."""

import shutil
from collections.abc import Sequence
from pathlib import Path

from radiomat.case import Case, load_case_of_run, mesh_of, save_case, set_up
from radiomat.case.tuning import tune
from radiomat.errors import InputError
from radiomat.files import content_hash, replacing
from radiomat.geometry import mesh_hash, save_mesh
from radiomat.jobs.folder import CASE_FILE, MESH_FILE, MODEL_FILE
from radiomat.jobs.machine import check_fits, size_text
from radiomat.jobs.options import RunOptions
from radiomat.jobs.record import RunRecord, save_record
from radiomat.jobs.solvers import solver_of
from radiomat.jobs.tuning.lowering import lower_case
from radiomat.materials import Model, load_model, save_model, shear_modulus
from radiomat.userlib import Kernel, Library, Material, build_library


def as_in_case(model: Model, case: Case) -> Model:
    """The model with the case's own bulk modulus and density."""
    bulk_mpa, shear_mpa = case.material.bulk_modulus_mpa, shear_modulus(model)
    if bulk_mpa is not None and bulk_mpa < shear_mpa:
        raise InputError(
            f"material.bulk_modulus_mpa is {bulk_mpa:g}, below the shear modulus of {model.name}, "
            f"{shear_mpa:.3g} MPa.\nGive it in MPa: rubber has 1,000 to 3,000."
        )
    given = {"bulk_modulus_origin": "given"} if bulk_mpa and model.bulk_modulus_origin else {}
    return model.model_copy(update=case.material.model_dump(exclude_none=True) | given)


def describe_case(record: RunRecord, case: Case, model: Model) -> RunRecord:
    """The quick part: write the case and the model as they will run."""
    case, changes = tune(case) if record.tuned and record.solver == "radioss" else (case, [])
    if case.mesh.file:
        case = case.model_copy(
            update={"mesh": case.mesh.model_copy(update={"file": case.mesh.file.absolute()})}
        )
    model = as_in_case(model, case)
    save_case(case, record.directory / CASE_FILE)
    save_model(model, record.directory / MODEL_FILE)
    return record.changed(
        changes=changes,
        end_time_ms=case.end_time_ms,
        model_hash=model.digest(),
        assumptions=model.assumptions(),
    )


def prepare_case(record: RunRecord, library: Library | None = None) -> RunRecord:
    """The slow part. It needs only the folder, so a detached run does it when its turn has come."""
    folder, solver = record.directory, solver_of(record)
    case, model = load_case_of_run(folder / CASE_FILE), load_model(folder / MODEL_FILE)
    record, (material,) = add_library(record, [model], library)
    record, material = lower_case(record, material)
    setup = set_up(case, mesh_of(case.mesh))
    needs = solver.needs(setup, record.cycle_limit)
    if not record.ignore_estimate:
        check_fits(needs, folder, runs_here=record.slurm is None)
    save_mesh(setup.mesh, folder / MESH_FILE)
    notices = solver.prepare(folder, setup, material, record.restart_cycles or RunOptions.restart_cycles)
    digest = mesh_hash(setup.mesh)
    estimate = f"{size_text(needs.memory_mb)} of memory, {size_text(needs.disk_mb)} of disk"
    return save_record(
        record.changed(
            prepared=True,
            elements=setup.mesh.element_count,
            mesh_hash=digest,
            case_hash=content_hash(digest, case.model_dump_json(exclude={"format", "title", "mesh"})),
            notices=(*record.notices, *notices),
            provenance=record.provenance | solver.provenance() | {"estimate": estimate},
        )
    )


def add_library(
    record: RunRecord, models: Sequence[Model], library: Library | None
) -> tuple[RunRecord, list[Material]]:
    """The run keeps its own copy of the library, because a cache may be emptied at any time."""
    compiled = list(dict.fromkeys(model for model in models if not model.native))
    if not compiled:
        return record, [Material(model) for model in models]
    kernel: Kernel = "scalar" if record.kernel == "scalar" else "vector"
    library = library or build_library(compiled, (kernel,), record.arch or RunOptions.arch)
    materials = [library.material(model, kernel) for model in models]
    with replacing(record.directory / library.path.name) as scratch:
        shutil.copy(library.path, scratch)
    record = record.changed(
        library=library.path.name,
        range_checked=all(model.fit is not None and not model.native for model in models),
        provenance=record.provenance | library.provenance,
    )
    return record, materials


def is_deck(case: str | Path | Case) -> bool:
    return not isinstance(case, Case) and Path(case).suffix.lower() == ".rad"
