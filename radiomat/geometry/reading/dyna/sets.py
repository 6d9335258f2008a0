"""The parts, materials and sets of an LS-DYNA deck."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from radiomat.arrays import Ints
from radiomat.geometry.reading.contents import by_value, united
from radiomat.geometry.reading.dyna.cards import Keyword
from radiomat.geometry.reading.listing import Indexed, Numbers
from radiomat.geometry.reading.naming import Sets

SET = re.compile(
    r"SET_(NODE|SOLID|PART|SHELL|SEGMENT)(?:_LIST)?(_GENERATE|_GENERATE_INCREMENT|_COLUMN|_ADD)?(?:_COLLECT)?"
)
PART = re.compile(r"PART(?:_(?:INERTIA|REPOSITION|CONTACT|PRINT|ATTACHMENT_NODES|AVERAGED))*")
MATERIAL = re.compile(r"MAT_(?!ADD_|THERMAL_|T\d|NONLOCAL).+")


class Offsets(NamedTuple):
    """What *INCLUDE_TRANSFORM adds to the numbers of a file."""

    node: int = 0
    element: int = 0
    part: int = 0
    material: int = 0
    set: int = 0


@dataclass
class _Set:
    kind: str
    option: str
    names: tuple[str, str]
    cards: list[list[int]]
    offsets: Offsets


class Names:
    def __init__(self, path: Path) -> None:
        self.path = path
        #: The title and the material of each part.
        self.parts: dict[int, tuple[str, str]] = {}
        #: The title of each material, and whether it is rigid.
        self.materials: dict[str, tuple[str, bool]] = {}
        self.sets: list[_Set] = []

    def read_parts(self, keyword: Keyword, offsets: Offsets) -> None:
        lines = keyword.lines()
        for title in lines:
            number, _, material, *_ = keyword.next_card(lines)
            if number:
                part = keyword.block.source.integer(number) + offsets.part
                self.parts[part] = title.strip(), _material_name(material, keyword, offsets)
            if keyword.name != "PART":
                break

    def read_material(self, keyword: Keyword, offsets: Offsets) -> None:
        lines = keyword.lines()
        title = next(lines, "").strip() if keyword.titled else ""
        name = _material_name(keyword.next_card(lines)[0], keyword, offsets)
        self.materials[name] = title, keyword.name in ("MAT_RIGID", "MAT_020")

    def read_set(self, keyword: Keyword, offsets: Offsets) -> None:
        source, lines, match = keyword.block.source, keyword.lines(), SET.fullmatch(keyword.name)
        assert match
        kind, option = match[1].lower(), match[2] or ""
        title = next(lines, "").strip() if keyword.titled else ""
        name = f"{kind} set {source.integer(keyword.next_card(lines)[0]) + offsets.set}"
        width = 1 if option == "_COLUMN" else 4 if kind == "segment" else 8
        # With commas, a card may hold more than eight.
        rows = (
            line.split(",") if "," in line and width == 8 else keyword.fields(line)[:width] for line in lines
        )
        self.sets.append(_Set(kind, option, (name, title), [source.integers(row) for row in rows], offsets))

    def apply(self, indexed: Indexed) -> None:
        contents, nodes, elements, materials = indexed.contents, *(Sets(self.path) for _ in range(3))
        rigid, titles = [], Counter(title.casefold() for title, _ in self.materials.values() if title)
        for part, rows in by_value(indexed.solid_owners).items():
            title, material = self.parts.get(part, ("", ""))
            material_title, is_rigid = self.materials.get(material, ("", False))
            for name in (title, f"part {part}"):
                elements.add(name, rows)
            materials.add(material_title if titles[material_title.casefold()] == 1 else material, rows)
            rigid += [rows] * is_rigid
        for part, rows in by_value(indexed.other_owners).items():
            for name in (self.parts.get(part, ("", ""))[0], f"part {part}"):
                nodes.add(name, indexed.other_nodes[rows])
        numbers = defaultdict(lambda: indexed.nodes, solid=indexed.solids, shell=indexed.others)
        numbers["part"] = Numbers(indexed.solid_owners)
        for each in sorted(self.sets, key=lambda each: each.option == "_ADD"):
            sets = elements if each.kind in ("solid", "part") else nodes
            for members in _members(each, numbers[each.kind], sets):
                shells = each.kind == "shell" and each.option != "_ADD"
                for name in each.names:
                    sets.add(name, indexed.other_nodes[members] if shells else members)
        contents.node_sets, contents.element_sets = nodes.filled(), elements.filled()
        contents.materials, contents.rigid = materials.filled(), united(rigid)


def _material_name(word: str, keyword: Keyword, offsets: Offsets) -> str:
    """A material has a number or a label."""
    if word[:1].isalpha() or not word:
        return word
    return f"material {keyword.block.source.integer(word) + offsets.material}"


def _members(each: _Set, numbers: Numbers, sets: Sets) -> Iterator[Ints]:
    offsets = each.offsets
    offset = {"solid": offsets.element, "shell": offsets.element, "part": offsets.part}.get(
        each.kind, offsets.node
    )
    if each.option.startswith("_GENERATE"):
        for card in each.cards:
            pairs = [(first, last, 1) for first, last in zip(card[::2], card[1::2], strict=False)]
            for first, last, step in [(*card, 0, 0)[:3]] if each.option.endswith("INCREMENT") else pairs:
                if first:
                    yield numbers.between(first + offset, last + offset, step)
        return
    ids = np.array([number for card in each.cards for number in card if number], dtype=np.int64)
    if each.option == "_ADD":
        yield from (sets.get(f"{each.kind} set {number}") for number in ids + offsets.set)
    else:
        yield numbers.all(ids + offset)
