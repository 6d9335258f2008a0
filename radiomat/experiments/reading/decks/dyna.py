"""LS-DYNA's `*DEFINE_CURVE`, and the rubber materials that say what a curve means."""

import re
from pathlib import Path

from radiomat.errors import InputError
from radiomat.experiments.reading.decks.cards import Card, Line, keywords_in, numbers_of
from radiomat.experiments.reading.words import modes_in

#: The second card of each has the specimen's length, width and thickness, and its curve of force.
_RUBBERS = (
    r"\*mat_(?:0?27|0?77_[ho]|181|183|mooney.rivlin_rubber|hyperelastic_rubber|ogden_rubber|"
    r"simplified_rubber)"
)
_CURVE = r"\*define_curve(?:_title)?\s*[-+]?$"


def dyna_cards(path: Path, text: str) -> list[Card]:
    cards: dict[float, Card] = {}
    specimens: dict[float, tuple[Line, list[float]]] = {}
    is_long = bool(re.search(r"(?im)^\*keyword.*long *= *[ys]", text))
    for head, lines in keywords_in(path, text, r"\*", r"\$", f"{_CURVE}|{_RUBBERS}"):
        title = lines.pop(0).text.strip() if "_title" in head.text.lower() and lines else ""
        width = 20 if head.text.endswith("+") or (is_long and not head.text.endswith("-")) else 10
        if re.match(_CURVE, head.text, re.I) and lines:
            number, card = _curve(path, head, title, lines, width)
            cards[number] = card
        elif len(lines) > 1 and _takes_test_data(path, head, lines[0], width):
            *sizes, number = numbers_of(path, lines[1], [width] * 4)
            specimens[number] = head, sizes
    if not cards:
        raise InputError(f"{path}: it has no *DEFINE_CURVE with points.")
    for number, (head, sizes) in specimens.items():
        if number in cards:
            _as_test(cards[number], head, *(size or 1 for size in sizes))
    return list(cards.values())


def _takes_test_data(path: Path, head: Line, first: Line, width: int) -> bool:
    """With N = 0, the second card of material 77 holds constants."""
    if re.search("(?i)77|hyperelastic|ogden", head.text):
        blanked = (
            re.sub(r"^[^,]*(?=,)", "0", first.text)
            if "," in first.text
            else f"{0:>{width}}{first.text[width:]}"
        )
        return numbers_of(path, Line(first.number, blanked), [width] * 4)[3] > 0
    return True


def _curve(path: Path, head: Line, title: str, lines: list[Line], width: int) -> tuple[float, Card]:
    number, _, scale_x, scale_y, offset_x, offset_y = numbers_of(path, lines[0], [width] * 6)
    scale_x, scale_y = scale_x or 1, scale_y or 1
    points = []
    for line in lines[1:]:
        if line.text.strip():
            x, y = numbers_of(path, line, [20, 20])
            points.append((line.number, [scale_x * (x + offset_x), scale_y * (y + offset_y)]))
    moved = (scale_x, scale_y, offset_x, offset_y) != (1, 1, 0, 0)
    notes = [f"applied SFA {scale_x:g}, SFO {scale_y:g}, OFFA {offset_x:g} and OFFO {offset_y:g}"] * moved
    names = [f"curve {number:.0f}", f"{number:.0f}", *filter(None, [title])]
    return number, Card(names, title, head.number, ["x", "stress"], points, notes=notes)


def _as_test(card: Card, material: Line, length: float, width: float, thickness: float) -> None:
    card.points = [(line, [x / length, y / width / thickness]) for line, (x, y) in card.points]
    card.labels, card.is_used = ["nominal strain (-)", "nominal stress"], True
    card.title = card.title if modes_in(card.title, loosely=False) else "uniaxial test data"
    card.notes.append(
        f"{material.text[:40]} in line {material.number} takes it as a specimen of {length:g} × "
        f"{width:g} × {thickness:g}"
    )
