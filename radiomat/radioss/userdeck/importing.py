"""A deck's rubber as a model."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from radiomat.errors import InputError
from radiomat.materials import Model, Mullins, Ogden
from radiomat.materials.model import MAX_BRANCHES
from radiomat.radioss.userdeck.blocks import Block
from radiomat.radioss.userdeck.deck import Deck
from radiomat.radioss.userdeck.options import material_options
from radiomat.radioss.userdeck.refusals import OLDEST_VERSION
from radiomat.radioss.userdeck.rubbers import IMPORTED, Rubber, closest, law_name, read_rubber
from radiomat.radioss.userdeck.rubbers.rubber import Fields
from radiomat.radioss.userdeck.swap import describe_materials, material_of

#: A model that is further off than this would be another material.
MAX_ERROR = 0.25


@dataclass(frozen=True)
class ImportedRubber:
    model: Model
    #: The card's law, such as LAW42.
    law: str
    #: For each part that is not exact ("volume", "coupling", "viscosity"), its error as a share.
    errors: dict[str, float]
    notes: list[str]


def import_rubber(path: str | Path, mat_id: int | None = None, name: str | None = None) -> ImportedRubber:
    """Read a material of a starter deck. Without an id, the deck must have just one rubber."""
    deck = Deck(Path(path))
    card = _chosen(deck, mat_id)
    fields = Fields(deck, card)
    if fields.version < OLDEST_VERSION:
        raise fields.error(
            f"has format version {fields.version}.\nSave the deck as {OLDEST_VERSION} or later."
        )
    rubber = read_rubber(deck, card) if law_name(card) in IMPORTED else None
    if rubber is None or rubber.law is None:
        raise fields.error(f"is not a law that radiomat reads.\nIt reads {', '.join(IMPORTED)}.")
    for what, way_out in rubber.beyond.items():
        raise fields.error(f"has {what}, which a model cannot hold.\n{way_out}")
    if rubber.viscosity and len(rubber.viscosity.branches) > MAX_BRANCHES:
        raise fields.error(f"has more than {MAX_BRANCHES} Prony terms, which is a model's limit.")
    model = Model(
        name=name or f"{deck.stem[:180]}_{card.id('material')}",
        note=f"Imported from {card.label[:100]} of {deck.path.name}.",
        law=rubber.law,
        volumetric=rubber.volumetric,
        bulk_modulus_mpa=rubber.bulk_modulus_mpa or 0,
        bulk_modulus_origin="given",
        density_g_mm3=fields.positive(card.real(1) * fields.units.density_g_mm3, "density"),
    )
    errors: dict[str, float] = {}
    notes = list(rubber.notes)
    with np.errstate(all="ignore"):
        model = _closest(fields, rubber, model, errors, notes)
    for option in material_options(deck, card.id("material")):
        if option.keyword == ("FAIL", "MULLINS_OR"):
            model = model.model_copy(update={"mullins": _mullins(Fields(deck, option))})
        else:
            notes.append(f"{option.label} is a card of its own, and is no part of the model.")
    model = model.model_copy(update={"note": " ".join([model.note, *notes])[:2000]})
    return ImportedRubber(model, law_name(card), errors, notes)


def _chosen(deck: Deck, mat_id: int | None) -> Block:
    if mat_id is not None:
        return material_of(deck, mat_id)
    rubbers = [card for card in deck.materials.values() if law_name(card) in IMPORTED]
    if len(rubbers) != 1:
        raise InputError(f"{deck.path}: name the rubber with --mat-id.\n{describe_materials(deck)}")
    return rubbers[0]


def _closest(
    fields: Fields, rubber: Rubber, model: Model, errors: dict[str, float], notes: list[str]
) -> Model:
    def state(part: str, error: float, what: str, how: str, where: str) -> None:
        if error > MAX_ERROR:
            raise fields.error(
                f"cannot be carried over, for its {what}: the closest model is {100 * error:.3g} % off "
                f"{where}.\nKeep the card, or train a model on the rubber's test curves."
            )
        errors[part] = error
        notes.append(f"Not exact: its {what} became {how}. The error is up to {100 * error:.2g} % {where}.")

    if rubber.mean_stress:
        what, mean = rubber.mean_stress
        form, error = closest.closest_volume_term(model.bulk_modulus_mpa, mean)
        model = model.model_copy(update={"volumetric": form})
        state("volume", error, what, f"the {form} volume term", "in pressure, for J from 0.9 to 1.05")
    if (coupled := rubber.coupled) and isinstance(law := model.law, Ogden):
        form, _ = closest.closest_volume_term(
            model.bulk_modulus_mpa, lambda J: coupled(np.cbrt(J)[:, None] * np.ones(3))[:, 0] / J
        )
        model, error = closest.closest_split(model.model_copy(update={"volumetric": form}), law, coupled)
        where = "in uniaxial, planar and equibiaxial stress, for stretches from 0.6 to 2"
        notes.append(
            "Under shear, the card's law builds up a pressure of its own, which the model's does not."
        )
        state("coupling", error, "coupling of shape and volume", "an Ogden law with a volume term", where)
    if rubber.viscosity:
        branches, error = closest.closest_branches(model, rubber.viscosity)
        model = model.model_copy(update={"maxwell": branches})
        how = (
            "refitted Maxwell branches"
            if rubber.viscosity.needs_fit
            else "Maxwell branches, equal at small strain"
        )
        where = "in uniaxial stress, to stretches of 0.6 and 2 and back, at the worst rate"
        state("viscosity", error, rubber.viscosity.name, how, where)
    return model


def _mullins(fields: Fields) -> Mullins:
    r, beta, m = fields.reals(0, 3)
    if (r or 1) < 1 or min(beta, m) < 0 or beta + m == 0:
        raise fields.error("needs R of 1 or more, and a positive m or beta.")
    # The starter converts m as an energy, and the engine takes it for an energy density.
    volumes = (fields.units.length_mm / fields.deck.units.length_mm) ** 3
    return Mullins(r=r or 1, beta=beta, m_mpa=m * fields.mpa * volumes)
