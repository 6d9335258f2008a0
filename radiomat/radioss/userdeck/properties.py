"""Setting Ismstr for the swapped parts, and for no other part."""

from collections import defaultdict
from itertools import count, islice

from radiomat.errors import InputError
from radiomat.radioss.userdeck.blocks import Block
from radiomat.radioss.userdeck.deck import Deck, Part
from radiomat.radioss.userdeck.formulations import ISMSTR_FIELD
from radiomat.radioss.userdeck.source import Line

MAX_ID = 999_999_999


def set_ismstr(deck: Deck, wanted: dict[int, int]) -> list[str]:
    """`wanted` gives the Ismstr of each swapped material. Returns the changes."""
    users: dict[int, dict[int | None, list[Part]]] = defaultdict(lambda: defaultdict(list))
    for part in deck.parts:
        users[part.property_id][wanted.get(part.material_id)].append(part)
    # Stacks and plies share their ids with properties.
    taken = [*deck.properties, *(card.id("property") for card in deck.cards("STACK", "PLY"))]
    free_ids = count(max(taken) + 1)
    changes = []
    for key, by_ismstr in users.items():
        if list(by_ismstr) == [None]:
            continue
        card = deck.properties[key]
        present = card.integer(1, ISMSTR_FIELD)
        must_stay = None in by_ismstr or present in by_ismstr
        for ismstr, parts in by_ismstr.items():
            if ismstr is None or ismstr == present:
                continue
            if must_stay:
                changes += _clone(deck, card, next(free_ids), ismstr, parts)
            else:
                line = _flags_line(card)
                line.replace(_with_field(line, ISMSTR_FIELD, ismstr))
                changes.append(f"{line.place}: set Ismstr of property {key} from {present} to {ismstr}.")
                must_stay = True
    return changes


def _clone(deck: Deck, card: Block, new_id: int, ismstr: int, parts: list[Part]) -> list[str]:
    if new_id > MAX_ID:
        raise InputError(
            f"{card.place}: {card.label} needs a copy, and no id is left above the highest.\n"
            "Renumber the properties."
        )
    lines, flags = list(card.lines()), _flags_line(card)
    words = [*card.keyword, new_id - card.scope.offsets["property"], *card.numbers[1:]]
    rows = [_with_field(line, ISMSTR_FIELD, ismstr) if line == flags else line.text for line in lines]
    # The copy goes in front of the original, where no blank line can stray from one card into the other.
    text = b"\n".join(["".join(f"/{word}" for word in words).encode(), *rows, b""])
    card.header.source.replace(card.header.start, card.header.start, text)
    old_id = card.id("property")
    changes = [
        f"{card.place}: copied property {old_id} as property {new_id} with Ismstr {ismstr}, "
        "because other parts use it too."
    ]
    for part in parts:
        line = _flags_line(part.card)
        line.replace(_with_field(line, 0, new_id - part.card.scope.offsets["property"]))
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


def _with_field(line: Line, index: int, value: int) -> bytes:
    text, start = line.text, 10 * index
    return text[:start].ljust(start) + b"%10d" % value + text[start + 10 :]
