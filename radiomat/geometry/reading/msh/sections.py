"""The sections of a Gmsh file of version 2 or 4, as text or binary. Damage raises ValueError."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from radiomat.arrays import Floats, Ints
from radiomat.errors import InputError
from radiomat.files import read_bytes, read_text
from radiomat.geometry.reading.contents import by_value
from radiomat.geometry.store import MAX_MESH_FILE_MB

#: The dimension and the number of nodes of each type of element, up to the second order.
TYPES = {
    **{15: (0, 1), 1: (1, 2), 8: (1, 3), 2: (2, 3), 9: (2, 6), 3: (2, 4), 16: (2, 8), 10: (2, 9)},
    **{4: (3, 4), 11: (3, 10), 5: (3, 8), 17: (3, 20), 12: (3, 27)},
    **{6: (3, 6), 18: (3, 15), 13: (3, 18), 7: (3, 5), 19: (3, 13), 14: (3, 14)},
}
_FORMAT = re.compile(rb"\$MeshFormat\s+(\S+)\s+(\d)\s+(\d)\r?\n?(.{0,4})", re.DOTALL | re.IGNORECASE)

#: The type, the numbers, the physical groups and the nodes of some elements.
Block = tuple[int, Ints, list[int], Ints]


class Section:
    """The numbers of a section, taken one after another."""

    def __init__(self, body: bytes, byte_order: str) -> None:
        self.body, self.order, self.at = body, byte_order, 0
        if not byte_order:
            lines = re.findall(rb"(?s).{1,1000000}\S*", body)
            self.values = np.concatenate([np.array(each.split(), dtype=float) for each in [b"", *lines]])

    def records(self, count: int, *kinds: str) -> list[np.ndarray]:
        """A column for each of the NumPy types that a record has in a binary file."""
        start, size = self.at, sum(int(kind[1]) for kind in kinds) if self.order else len(kinds)
        self.at += count * size
        if count < 0 or self.at > len(self.body if self.order else self.values):
            raise ValueError
        if self.order:
            table = np.frombuffer(self.body, [("", self.order + kind) for kind in kinds], count, start)
            columns = [table[name] for name in table.dtype.names or ()]
        else:
            columns = list(self.values[start : self.at].reshape(count, size).T)
        if not all(
            (np.abs(each) < 1e12).all() for each, kind in zip(columns, kinds, strict=True) if kind != "f8"
        ):
            raise ValueError
        return [
            each.astype(float if kind == "f8" else np.int64)
            for each, kind in zip(columns, kinds, strict=True)
        ]

    def take(self, count: int, kind: str = "i4") -> np.ndarray:
        return self.records(count, kind)[0]

    def few(self, *kinds: str) -> list[int]:
        return [int(each[0]) for each in self.records(1, *kinds)]

    def leading_count(self) -> int:
        """Version 2 writes it as text even in a binary file."""
        if not self.order:
            return self.few("i4")[0]
        self.at = self.body.index(b"\n") + 1
        return int(self.body[: self.at])


class File:
    def __init__(self, path: Path) -> None:
        self.path, self.data = path, read_bytes(path, MAX_MESH_FILE_MB)
        if not ((head := _FORMAT.search(self.data, 0, 100_000)) and head[2] == b"1"):
            self.data = read_text(path, MAX_MESH_FILE_MB).encode()
            head = _FORMAT.search(self.data)
        if not head or not 2 <= float(head[1]) < 5 or 3 <= float(head[1]) < 4:
            raise InputError(f"{path}: this version of Gmsh's format is not read.\nSave it as version 4.1.")
        self.version = float(head[1])
        self.order = "" if head[2] != b"1" else "<" if head[4][:1] == b"\1" else ">"
        self.size = f"u{int(head[3])}" if head[3] in (b"4", b"8") else "u8"

    def bodies(self, name: str) -> Iterator[bytes]:
        start = 0
        while match := re.compile(rb"(?i)\$%b[ \t]*\r?\n" % name.encode()).search(self.data, start):
            if not (end := re.compile(rb"(?i)\$End%b\b" % name.encode()).search(self.data, match.end())):
                raise ValueError
            yield self.data[match.end() : end.start()]
            start = end.end()

    def sections(self, name: str) -> Iterator[Section]:
        return (Section(body, self.order) for body in self.bodies(name))

    def type_of(self, number: int) -> tuple[int, int]:
        if number not in TYPES:
            raise InputError(
                f"{self.path}: it has elements of type {number}.\nSave it with elements of order 1 or 2."
            )
        return TYPES[number]

    def nodes(self, section: Section) -> Iterator[tuple[Ints, Floats]]:
        if self.version < 3:
            ids, *axes = section.records(section.leading_count(), "i4", "f8", "f8", "f8")
            yield ids, np.column_stack(axes)
            return
        for _ in range(self.block_count(section)[0]):
            first, second, parametric, count = section.few("i4", "i4", "i4", self.size)
            axis_kinds = ["f8"] * (3 + bool(parametric) * min(second if self.version == 4 else first, 3))
            if self.version == 4:
                ids, *axes = section.records(count, "i4", *axis_kinds)
            else:
                ids, axes = section.take(count, self.size), section.records(count, *axis_kinds)
            yield ids, np.column_stack(axes[:3])

    def block_count(self, section: Section) -> list[int]:
        """How many blocks follow, and how many things in all."""
        return section.few(*[self.size] * (2 if self.version == 4 else 4))[:2]

    def groups_of_entities(self) -> dict[tuple[int, int], list[int]]:
        groups = {}
        for name in ("Entities", "PartitionedEntities"):
            for section in self.sections(name):
                if partitioned := name != "Entities":
                    section.take(2 * section.few(self.size, self.size)[1])
                for dimension, count in enumerate(section.few(*[self.size] * 4)):
                    for _ in range(count):
                        tag, parent_dimension = section.few("i4")[0], dimension
                        if partitioned:
                            parent_dimension, _, partitions = section.few("i4", "i4", self.size)
                            section.take(partitions)
                        section.take(6 if dimension or self.version == 4 else 3, "f8")
                        tags = np.abs(section.take(section.few(self.size)[0])).tolist()
                        groups[dimension, tag] = tags if parent_dimension == dimension else []
                        section.take(section.few(self.size)[0] if dimension else 0)
        return groups

    def elements_4(self, section: Section) -> tuple[int, list[Block]]:
        groups, blocks = self.groups_of_entities(), []
        block_count, total = self.block_count(section)
        for _ in range(block_count):
            first, second, kind, count = section.few("i4", "i4", "i4", self.size)
            width = 1 + self.type_of(kind)[1]
            rows = section.take(count * width, "i4" if self.version == 4 else self.size).reshape(-1, width)
            entity = (second, first) if self.version == 4 else (first, second)
            blocks.append((kind, rows[:, 0], groups.get(entity, []), rows[:, 1:]))
        return total, blocks

    def elements_2(self, section: Section) -> tuple[int, list[Block]]:
        total = section.leading_count()
        values = section.take(
            (len(section.body) - section.at) // 4 if self.order else len(section.values) - 1
        )
        view, at = values.data, 0
        starts: dict[tuple[int, int], list[int]] = {}
        while at + 3 <= len(values):
            # A binary file heads each run of like elements, and a text gives type and tags in every line.
            kind, count, tags = view[at : at + 3] if self.order else (view[at + 1], 1, view[at + 2])
            width = self.type_of(kind)[1] + tags + (1 if self.order else 3)
            at += 3 * bool(self.order)
            if tags < 0 or count < 0 or at + count * width > len(values):
                raise ValueError
            starts.setdefault((kind, width), []).extend(range(at, at + count * width, width))
            at += count * width
        blocks = []
        for (kind, width), firsts in starts.items():
            rows, size = values[np.add.outer(np.array(firsts, dtype=int), np.arange(width))], TYPES[kind][1]
            tags = rows[:, 1 if self.order else 3 : -size]
            for group, chosen in by_value(tags[:, 0] if tags.size else rows[:, 0] * 0).items():
                blocks.append((kind, rows[chosen, 0], [group] if group else [], rows[chosen, -size:]))
        return total, blocks
