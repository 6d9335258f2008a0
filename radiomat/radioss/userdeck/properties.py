"""Setting the flags that the swapped parts need, for those parts and for no other."""

from collections import defaultdict
from itertools import count, islice

from radiomat.errors import InputError
from radiomat.radioss.userdeck.blocks import Block
from radiomat.radioss.userdeck.deck import Deck, Part
from radiomat.radioss.userdeck.formulations import (
    CONSTANT_PRESSURE,
    ICPRE_FIELD,
    ISMSTR_FIELD,
    leaves_icpre_to_the_starter,
)
from radiomat.radioss.userdeck.source import Line

MAX_ID = 999_999_999

_NAMES = {ISMSTR_FIELD: "Ismstr", ICPRE_FIELD: "Icpre"}

#: Fields of a line, each with its new value.
Settings = tuple[tuple[int, int], ...]


def set_properties(deck: Deck, ismstr_of_material: dict[int, int]) -> list[str]:
    """Change a property that only swapped parts use, copy one that others use too, and return the changes."""
    users: dict[int, dict[Settings, list[Part]]] = defaultdict(lambda: defaultdict(list))
    for part in deck.parts:
        users[part.property_id][_settings(deck, part, ismstr_of_material.get(part.material_id))].append(part)
    # Stacks and plies share their ids with properties.
    taken = [*deck.properties, *(card.id("property") for card in deck.cards("STACK", "PLY"))]
    free_ids = count(max(taken) + 1)
    changes = []
    for key, by_settings in users.items():
        must_stay = () in by_settings
        for settings in filter(None, by_settings):
            card = deck.properties[key]
            if must_stay:
                changes += _clone(deck, card, next(free_ids), settings, by_settings[settings])
            else:
                line = _flags_line(card)
                line.replace(_with(line, settings))
                changes.append(f"{line.place}: gave property {key} {_describe(card, settings)}.")
                must_stay = True
    return changes


def _settings(deck: Deck, part: Part, ismstr: int | None) -> Settings:
    if ismstr is None:
        return ()
    settings = []
    if deck.property_of(part).integer(1, ISMSTR_FIELD) != ismstr:
        settings.append((ISMSTR_FIELD, ismstr))
    if leaves_icpre_to_the_starter(deck, part):
        settings.append((ICPRE_FIELD, CONSTANT_PRESSURE))
    return tuple(settings)


def _describe(card: Block, settings: Settings) -> str:
    return " and ".join(
        f"{_NAMES[index]} {new} in place of {card.integer(1, index)}" for index, new in settings
    )


def _clone(deck: Deck, card: Block, new_id: int, settings: Settings, parts: list[Part]) -> list[str]:
    if new_id > MAX_ID:
        raise InputError(
            f"{card.place}: {card.label} needs a copy, and no id is left above the highest.\n"
            "Renumber the properties."
        )
    flags = _flags_line(card)
    words = [*card.keyword, new_id - card.scope.offsets["property"], *card.numbers[1:]]
    rows = [_with(line, settings) if line == flags else line.text for line in card.lines()]
    # The copy goes in front of the original, where no blank line can stray from one card into the other.
    text = b"\n".join(["".join(f"/{word}" for word in words).encode(), *rows, b""])
    card.header.source.replace(card.header.start, card.header.start, text)
    old_id = card.id("property")
    changes = [
        f"{card.place}: copied property {old_id}, which other parts use too, "
        f"as property {new_id} with {_describe(card, settings)}."
    ]
    for part in parts:
        line = _flags_line(part.card)
        line.replace(_with(line, ((0, new_id - part.card.scope.offsets["property"]),)))
        changes.append(f"{line.place}: gave part {part.id} property {new_id} in place of {old_id}.")
    return changes + _extend_groups(deck, old_id, new_id)


def _extend_groups(deck: Deck, old_id: int, new_id: int) -> list[str]:
    """A group or a surface that selects by property must keep the parts that have moved to the copy."""
    changes = []
    for group in deck.blocks:
        if group.keyword[1:2] != ("PROP",):
            continue
        offset = group.scope.offsets["property"]
        lines = [line for line in islice(group.lines(), 1, None) if line.text.strip()]
        members = {key for line in lines for key in group.integers(line) if key}
        # A negative id takes the property's elements out of the group.
        for sign in (1, -1):
            if old_id > offset and sign * (old_id - offset) in members:
                lines[-1].append(b"%10d" % (sign * (new_id - offset)))
                changes.append(f"{group.place}: added property {new_id} beside {old_id} in {group.label}.")
    return changes


def _flags_line(card: Block) -> Line:
    line = card.row(1)
    if line is None:
        raise InputError(f"{card.place}: {card.label} needs a title and a line of data.")
    return line


def _with(line: Line, settings: Settings) -> bytes:
    text = line.text
    for index, value in settings:
        text = text[: 10 * index].ljust(10 * index) + b"%10d" % value + text[10 * index + 10 :]
    return text
