"""Copying a user's deck into a run folder, with or without a swap of materials."""

from dataclasses import dataclass, field
from pathlib import Path

from radiomat.errors import InputError
from radiomat.files import write_atomic
from radiomat.radioss.userdeck.deck import Deck
from radiomat.radioss.userdeck.engine import read_engine_decks
from radiomat.radioss.userdeck.moduli import BulkModulus
from radiomat.radioss.userdeck.source import Source
from radiomat.radioss.userdeck.swap import Choices, Density, describe_materials, swap_materials
from radiomat.radioss.userdeck.swapped import Swapped
from radiomat.units import Units
from radiomat.userlib import Material


@dataclass(frozen=True)
class PreparedDeck:
    #: The copy is ROOT_0000.rad and ROOT_0001.rad.
    root: str
    #: The work units, in which the engine deck and all results are written.
    units: Units
    elements: int
    end_time_ms: float
    #: Every difference between the copy and the original, one sentence each.
    changes: list[str]
    notices: list[str]
    #: Why the results of the swapped parts may be wrong.
    concerns: tuple[str, ...] = ()
    #: The swapped materials, with the density and the moduli that their cards have.
    materials: dict[int, Material] = field(default_factory=dict)


def prepare_deck(
    deck: Path,
    folder: Path,
    swaps: dict[int, Material],
    density: Density = "deck",
    bulk_modulus: BulkModulus = "auto",
    radioss: Path | None = None,
) -> PreparedDeck:
    """Copy the starter deck, the files that it names and its engine decks. A refused deck leaves no file.

    `swaps` maps material ids to what replaces them. `density` says whose density those materials get,
    and `bulk_modulus` whose bulk modulus: "auto" is the deck's, unless the model's was measured.
    """
    if density not in ("deck", "model"):
        raise InputError(f"The density is {density!r}, and it must be deck or model.")
    if bulk_modulus not in ("auto", "deck", "model"):
        raise InputError(f"The bulk modulus is {bulk_modulus!r}, and it must be auto, deck or model.")
    starter = Deck(deck)
    engines = read_engine_decks(starter)
    done = (
        swap_materials(starter, engines, swaps, Choices(density, bulk_modulus, radioss))
        if swaps
        else Swapped()
    )
    _attach_state_files(starter)
    sources = [*starter.files.sources, *(engine.source for engine in engines)]
    changes = done.changes + starter.files.changes + [line for engine in engines for line in engine.changes]
    changes += [f"{source.path}: {repair}." for source in sources for repair in source.repairs]
    if starter.root != starter.stem:
        changes.append(f"{deck}: named the copy {sources[0].name}.")
    _write(sources, folder)
    end_time_ms = max(engine.end_time for engine in engines) * starter.units.time_ms
    return PreparedDeck(
        starter.root,
        starter.units,
        starter.element_count(),
        end_time_ms,
        changes,
        done.notices,
        tuple(done.concerns),
        done.materials,
    )


def deck_units(path: Path) -> Units:
    """The work units of a starter deck."""
    return Deck(path).units


def deck_materials(path: Path) -> str:
    """A sentence that lists the materials of a starter deck with their ids."""
    return describe_materials(Deck(path))


def _attach_state_files(deck: Deck) -> None:
    for card in deck.cards("REFSTA", "INISTA"):
        if (line := card.row(0)) and (name := line.cell(0, 100)):
            deck.files.attach(line, name)


def _write(sources: list[Source], folder: Path) -> None:
    for source in sources:
        target = folder / source.name
        if target.exists() or not target.resolve().is_relative_to(folder.resolve()):
            raise InputError(f"{target} is taken already.\nPrepare the deck in an empty folder.")
    for source in sources:
        write_atomic(folder / source.name, source.edited())
