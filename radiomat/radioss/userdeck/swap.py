"""Putting radiomat's materials in the place of a deck's own."""

from dataclasses import replace
from typing import Literal

from radiomat.errors import InputError
from radiomat.figures import locking_concern
from radiomat.radioss.cards.material import material_card
from radiomat.radioss.userdeck import refusals
from radiomat.radioss.userdeck.blocks import Block
from radiomat.radioss.userdeck.deck import Deck
from radiomat.radioss.userdeck.engine import EngineDeck
from radiomat.radioss.userdeck.formulations import (
    AVERAGED_ITETRA4,
    check_formulation,
    formulation_of,
    solid_defaults,
)
from radiomat.radioss.userdeck.properties import set_properties
from radiomat.radioss.userdeck.unit_systems import card_units
from radiomat.units import Units
from radiomat.userlib import Material

Density = Literal["deck", "model"]

MAX_MATERIALS_SHOWN = 12


def swap_materials(deck: Deck, engine: EngineDeck, swaps: dict[int, Material], density: Density) -> list[str]:
    """Check the deck, note the edits in its files, and return the changes."""
    _check(deck, engine, swaps)
    changes = [line for key in swaps for line in _swap(deck, deck.materials[key], swaps[key], density)]
    return changes + set_properties(deck, {key: material.ismstr for key, material in swaps.items()})


def swap_notices(deck: Deck, swaps: dict[int, Material]) -> list[str]:
    """Where the elements treat a user law otherwise than the solver's own rubber."""
    parts = [
        str(part.id)
        for part in deck.parts
        if part.material_id in swaps
        and not swaps[part.material_id].model.native
        and any(block.keyword[0] == "TETRA10" for block in part.elements)
    ]
    if not parts:
        return []
    return [
        f"The ten-node tetrahedra of part {', '.join(parts)} do not get the averaged pressure that Radioss "
        "gives its own rubber laws, so a coarse mesh is stiffer than with those."
    ]


def swap_concerns(deck: Deck, swaps: dict[int, Material]) -> tuple[str, ...]:
    """One for each part whose four-node tetrahedra lock in the rubber that it gets."""
    found = []
    for part in deck.parts:
        if part.material_id in swaps and any(block.keyword[0] == "TETRA4" for block in part.elements):
            card = deck.property_of(part)
            way_out = f"Set Itetra4 to 3 in {card.label} ({card.place}), or mesh part {part.id} with bricks."
            if deck.cards("TETRA10"):
                way_out = f"Mesh part {part.id} with bricks: beside /TETRA10, Itetra4 3 is not safe."
            if formulation_of(card, solid_defaults(deck)).itetra4 != AVERAGED_ITETRA4:
                found.append(locking_concern(swaps[part.material_id].model, way_out))
    return tuple(filter(None, found))


def describe_materials(deck: Deck) -> str:
    """A sentence that helps the user to choose an id."""
    names = []
    for key, card in list(deck.materials.items())[:MAX_MATERIALS_SHOWN]:
        title = card.row(0)
        names.append(f"{key} ({card.keyword[-1]}, {title.cell(0, 40) if title else ''!r})")
    more = ", …" if len(deck.materials) > MAX_MATERIALS_SHOWN else ""
    return f"Its materials are {', '.join(names)}{more}." if names else "It has no /MAT card."


def _check(deck: Deck, engine: EngineDeck, swaps: dict[int, Material]) -> None:
    for key in swaps:
        if key not in deck.materials:
            raise InputError(f"{deck.path}: it has no material {key}.\n{describe_materials(deck)}")
    refusals.check_version([deck.materials[key] for key in swaps])
    refusals.check_materials(deck, swaps)
    parts = [part for part in deck.parts if part.material_id in swaps]
    for key in swaps:
        if not any(part.material_id == key and part.elements for part in parts):
            raise InputError(
                f"{deck.materials[key].place}: no element has material {key}, so there is nothing to swap.\n"
                f"{describe_materials(deck)}"
            )
    refusals.check_version([deck.property_of(part) for part in parts])
    for part in parts:
        check_formulation(deck, part)
    refusals.check_defaults(deck)
    refusals.check_initial_state(deck, parts)
    refusals.check_engine(deck, engine, {material.ismstr for material in swaps.values()})
    if not all(material.model.native for material in swaps.values()):
        refusals.check_other_user_laws(deck, swaps)


def _swap(deck: Deck, card: Block, material: Material, density: Density) -> list[str]:
    key, model = card.id("material"), material.model
    old_density = card.real(1) * _units_of(deck, card, card.keyword[-1].startswith("USER")).density_g_mm3
    if density == "model":
        choice = f"has the model's density, {model.density_g_mm3:.6g} g/mm³, in place of {old_density:.6g}"
    elif old_density > 0:
        choice = (
            f"keeps the deck's density, {old_density:.6g} g/mm³ (the model's is {model.density_g_mm3:.6g})"
        )
        material = replace(material, model=model.model_copy(update={"density_g_mm3": old_density}))
    else:
        raise InputError(
            f"{card.place}: {card.label} has no positive density in its first field.\n"
            "Pass --density model to take the model's."
        )
    units = _units_of(deck, card, user_law=not model.native)
    header, _, body = material_card(material, card.numbers[0], units).partition("\n")
    if model.native and len(card.numbers) > 1:
        header += f"/{card.numbers[1]}"
    _replace_card(card, f"{header}\n{body}".encode())
    return [
        f"{card.place}: replaced {card.label} by {header}: {model.name} in {', '.join(units.names)}.",
        f"{card.place}: material {key} {choice}.",
    ]


def _units_of(deck: Deck, card: Block, user_law: bool) -> Units:
    """The starter converts the numbers of its own laws, but hands a user law's over as they are."""
    return deck.units if user_law else card_units(card, deck.blocks)


def _replace_card(card: Block, text: bytes) -> None:
    """Comments below the last data line stay, because they belong to the next card."""
    card.header.source.replace(card.header.start, card.header.end, text)
    for source, start, end in card.spans:
        if lines := list(source.lines(start, end)):
            source.replace(start, lines[-1].end, b"")
