"""Filling a run folder from a user's own deck."""

from collections.abc import Mapping
from pathlib import Path

from radiomat.files import content_hash, file_hash
from radiomat.jobs.folder import MODEL_FILE
from radiomat.jobs.machine import check_fits
from radiomat.jobs.options import RunOptions
from radiomat.jobs.preparation.case import add_library
from radiomat.jobs.record import RunRecord, save_record
from radiomat.jobs.solvers import solver_of
from radiomat.jobs.tuning.lowering import lower_deck
from radiomat.materials import Model, save_model
from radiomat.radioss.running.control import add_restart_files, part_file, restarts_are_off
from radiomat.radioss.running.needs import needs_of
from radiomat.radioss.userdeck import prepare_deck
from radiomat.radioss.userdeck.deck import Deck
from radiomat.radioss.userdeck.engine import read_engine_decks


def prepare_users_deck(
    record: RunRecord, deck: Path, models: Mapping[int, Model], options: RunOptions
) -> RunRecord:
    folder = record.directory
    record, materials = add_library(record, list(models.values()), options.library)
    swaps = dict(zip(models, materials, strict=True))
    prepared = prepare_deck(deck, folder, swaps, options.density, options.bulk_modulus, options.radioss)
    if not options.ignore_estimate:
        check_fits(needs_of(prepared.elements, frames=0), folder, runs_here=record.slurm is None)
    engine_deck, changes = part_file(folder, prepared.root, 1, ".rad"), list(prepared.changes)
    notices = list(prepared.notices)
    if cycles := add_restart_files(engine_deck, options.restart_cycles):
        changes.append(
            f"{engine_deck.name}: /RFILE writes restart files every {cycles} cycles, "
            "in sets that take turns, so that a kill leaves one whole."
        )
    elif restarts_are_off(engine_deck):
        notices.append("The deck says /RFILE/OFF, so after a stop or a kill, resume starts from time 0.")
    for later in sorted(folder.glob(f"{prepared.root}_{'[0-9]' * 4}.engine")):
        add_restart_files(later, options.restart_cycles)
    for index, (material_id, model) in enumerate(models.items()):
        save_model(model, folder / (f"model_{material_id}.json" if index else MODEL_FILE))
    digests = [model.digest() for model in models.values()]
    original = Deck(deck)
    asked = [] if options.bulk_modulus == "auto" else [options.bulk_modulus]
    record = record.changed(root=prepared.root, deck_units=prepared.units.names)
    record = save_record(
        record.changed(
            prepared=True,
            elements=prepared.elements,
            end_time_ms=prepared.end_time_ms,
            changes=changes,
            setup_concerns=prepared.concerns,
            concerns=prepared.concerns,
            assumptions=tuple(
                dict.fromkeys(
                    line for each in prepared.materials.values() for line in each.model.assumptions()
                )
            ),
            notices=(*record.notices, *notices),
            case_hash=content_hash(*_hashes(original), str(sorted(models)), options.density, *asked),
            model_hash=content_hash(*digests) if len(digests) > 1 else next(iter(digests), None),
            provenance=record.provenance | solver_of(record).provenance() | {"deck": str(deck.absolute())},
        )
    )
    return save_record(lower_deck(record, swaps, original)) if record.tuning else record


def _hashes(starter: Deck) -> list[str]:
    """Of the deck as the user gave it, so that runs with different models swapped in are alike."""
    engines = [engine.source for engine in read_engine_decks(starter)]
    return [file_hash(source.path) for source in (*starter.files.sources, *engines)]
