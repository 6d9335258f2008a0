"""Radioss's `/FUNCT`, with `/MOVE_FUNCT`, the deck's units, and the laws 69 and 88 that take test data."""

import math
from pathlib import Path

from radiomat.errors import InputError
from radiomat.experiments.reading.decks.cards import Card, Line, keywords_in, numbers_of
from radiomat.experiments.reading.units import MPA_PER_UNIT
from radiomat.experiments.reading.words import modes_in
from radiomat.units import Units

_WANTED = r"/(?:begin|funct/|move_funct/|mat/(?:law69|law88|tabulated_hyperelastic)/)"


def radioss_cards(path: Path, text: str) -> list[Card]:
    keywords = [
        (head, head.text.upper().split("/")[1:], lines)
        for head, lines in keywords_in(path, text, "/", "[#$]", _WANTED)
    ]
    cards = {
        words[1].strip(): _function(path, head, words[1].strip(), lines)
        for head, words, lines in keywords
        if words[0] == "FUNCT"
    }
    if not cards:
        raise InputError(f"{path}: it has no /FUNCT with a number.")
    for head, words, lines in keywords:
        if words[0] == "MOVE_FUNCT" and words[1].strip() in cards and len(lines) > 1:
            scale_x, scale_y, shift_x, shift_y = numbers_of(path, lines[1], [20] * 4)
            _move(
                cards[words[1].strip()],
                scale_x or 1,
                scale_y or 1,
                shift_x,
                shift_y,
                f"/MOVE_FUNCT in line {head.number}",
            )
    own_units = set()
    for head, words, lines in keywords:
        for number, scale in _test_curves(path, words, lines):
            if (card := cards.get(f"{number:.0f}")) and not card.is_used:
                card.labels, card.is_used = ["nominal strain (-)", "nominal stress"], True
                card.title = card.title if modes_in(card.title, loosely=False) else "uniaxial test data"
                _move(
                    card,
                    1,
                    scale or 1,
                    0,
                    0,
                    f"/MAT/{words[1]} in line {head.number}, which takes it as test data",
                )
                own_units |= {card.line} if len(words) > 3 and words[3].strip("0 ") else set()
    for _, words, lines in keywords:
        if words[0].strip() == "BEGIN" and len(lines) > 2 and len(names := lines[2].text.split()) == 3:
            for card in cards.values():
                if card.line not in own_units:
                    _in_units(card, _units(path, lines[2], names))
    return list(cards.values())


def _function(path: Path, head: Line, number: str, lines: list[Line]) -> Card:
    title = lines[0].text.strip() if lines else ""
    points = [(line.number, numbers_of(path, line, [20, 20])) for line in lines[1:] if line.text.strip()]
    return Card(
        [f"function {number}", number, *filter(None, [title])], title, head.number, ["x", "stress"], points
    )


def _test_curves(path: Path, words: list[str], lines: list[Line]) -> list[tuple[float, float]]:
    """The functions that a material takes as uniaxial tests, with their scale factors."""
    if words[0] != "MAT" or len(lines) < 4:
        return []
    if words[1] == "LAW69":
        scale = numbers_of(path, lines[2], [10, 10, 20, 20])[3]
        return [(numbers_of(path, lines[3], [10])[0], scale)]
    count = int(numbers_of(path, lines[2], [20, 20, 20, 10, 10])[4])
    curves = [numbers_of(path, line, [10, 10, 20]) for line in lines[4 : 4 + max(count, 0)]]
    return [(number, scale) for number, _, scale in curves]


def _move(card: Card, scale_x: float, scale_y: float, shift_x: float, shift_y: float, cause: str) -> None:
    card.points = [(line, [scale_x * x + shift_x, scale_y * y + shift_y]) for line, (x, y) in card.points]
    card.notes.append(f"applied the factors of {cause}")


def _units(path: Path, line: Line, names: list[str]) -> Units:
    try:
        return Units.named(*names)
    except InputError as error:
        raise InputError(f"{path}, line {line.number}: {error}") from error


def _in_units(card: Card, units: Units) -> None:
    """A unit that has no name is asked for."""
    named = [
        name for name, size in MPA_PER_UNIT.items() if math.isclose(size, units.stress_mpa, rel_tol=1e-3)
    ]
    card.labels[1] += f" ({named[0] if named else ' '.join(units.names)})"
    card.notes.append(f"the deck's units are {', '.join(units.names)}")
