"""Setting the flags that the swapped parts need, for those parts and for no other."""

from collections import defaultdict
from itertools import count, islice

from radiomat.errors import InputError
from radiomat.radioss.userdeck.blocks import Block
from radiomat.radioss.userdeck.deck import Deck, Part
from radiomat.radioss.userdeck.formulations import Flag, is_shell, solid_flags
from radiomat.radioss.userdeck.shells import SHELL_FLAGS
from radiomat.radioss.userdeck.source import Line
from radiomat.userlib import Material

MAX_ID = 999_999_999

PROPERTY_OF_PART = Flag("its property", 1, 0)

#: Fields of a card, each with its new value.
Settings = tuple[tuple[Flag, int], ...]


def set_properties(deck: Deck, swaps: dict[int, Material]) -> list[str]:
    """Change a property that only swapped parts use, copy one that others use too, and return the changes."""
    users: dict[int, dict[Settings, list[Part]]] = defaultdict(lambda: defaultdict(list))
    for part in deck.parts:
        users[part.property_id][_settings(deck, part, swaps.get(part.material_id))].append(part)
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
                changes.append(f"{_change(card, settings)}: gave property {key} {_describe(card, settings)}.")
                must_stay = True
    return changes


def _settings(deck: Deck, part: Part, material: Material | None) -> Settings:
    if material is None:
        return ()
    wanted = SHELL_FLAGS if is_shell(part) else solid_flags(deck, part, material)
    return tuple((flag, value) for flag, value in wanted.items() if flag.of(deck.property_of(part)) != value)


def _describe(card: Block, settings: Settings) -> str:
    return " and ".join(f"{flag.name} {new} in place of {flag.of(card)}" for flag, new in settings)


def _clone(deck: Deck, card: Block, new_id: int, settings: Settings, parts: list[Part]) -> list[str]:
    if new_id > MAX_ID:
        raise InputError(
            f"{card.place}: {card.label} needs a copy, and no id is left above the highest.\n"
            "Renumber the properties."
        )
    changed = _changed_lines(card, settings)
    words = [*card.keyword, new_id - card.scope.offsets["property"], *card.numbers[1:]]
    rows = [changed.get(line, line.text) for line in card.lines()]
    # The copy goes in front of the original, where no blank line can stray from one card into the other.
    text = b"\n".join(["".join(f"/{word}" for word in words).encode(), *rows, b""])
    card.header.source.replace(card.header.start, card.header.start, text)
    old_id = card.id("property")
    changes = [
        f"{card.place}: copied property {old_id}, which other parts use too, "
        f"as property {new_id} with {_describe(card, settings)}."
    ]
    for part in parts:
        place = _change(part.card, ((PROPERTY_OF_PART, new_id - part.card.scope.offsets["property"]),))
        changes.append(f"{place}: gave part {part.id} property {new_id} in place of {old_id}.")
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


def _changed_lines(card: Block, settings: Settings) -> dict[Line, bytes]:
    texts: dict[Line, bytes] = {}
    for flag, value in settings:
        line = card.row(flag.row)
        if line is None:
            raise InputError(f"{card.place}: {card.label} ends before the line that holds {flag.name}.")
        text, column = texts.get(line, line.text), 10 * flag.field
        texts[line] = text[:column].ljust(column) + b"%10d" % value + text[column + 10 :]
    return texts


def _change(card: Block, settings: Settings) -> str:
    """Returns the place of the first line that changes."""
    texts = _changed_lines(card, settings)
    for line, text in texts.items():
        line.replace(text)
    return next(iter(texts)).place
