"""Nodes and elements under the numbers that a deck gives them, and the way from those to indices."""

from array import array
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from radiomat.arrays import Floats, Ints
from radiomat.errors import InputError
from radiomat.geometry.mesh import MAX_ELEMENTS
from radiomat.geometry.reading.contents import KEPT_NODES, MIDDLE_NODES, WIDTH, Contents
from radiomat.geometry.reading.placement import placed
from radiomat.geometry.reading.solids import mirrored
from radiomat.geometry.reading.source import MAX_ID, Source

MAX_NODES = 2 * MAX_ELEMENTS
_FILLER = [-1] * WIDTH


class Numbers:
    """Finds where numbers stand in a list of them."""

    def __init__(self, numbers: ArrayLike) -> None:
        self._order = np.argsort(numbers, kind="stable")
        self._sorted = np.asarray(numbers, dtype=np.int64)[self._order]

    def each(self, wanted: ArrayLike) -> Ints:
        """The first position of each number, and −1 for one that is absent."""
        if len(self._sorted) == 0:
            return np.full(np.shape(wanted), -1)
        at = np.searchsorted(self._sorted, wanted).clip(max=len(self._sorted) - 1)
        return np.where(self._sorted[at] == wanted, self._order[at], -1)

    def all(self, wanted: ArrayLike) -> Ints:
        """Every position that holds one of the numbers."""
        numbers = np.unique(np.asarray(wanted, dtype=np.int64))
        starts = np.searchsorted(self._sorted, numbers)
        counts = np.searchsorted(self._sorted, numbers, "right") - starts
        return self._order[np.arange(counts.sum()) + np.repeat(starts - counts.cumsum() + counts, counts)]

    def between(self, first: int, last: int, step: int = 1) -> Ints:
        """Every position that holds a number of the range. Its cost does not grow with the range's length."""
        span = slice(np.searchsorted(self._sorted, first), np.searchsorted(self._sorted, last, "right"))
        return self._order[span][(self._sorted[span] - first) % max(step, 1) == 0]


@dataclass
class Listing:
    """Flat arrays that grow while a deck is read. Instances of parts add multiples of `MAX_ID` to numbers."""

    node_ids: array = field(default_factory=lambda: array("q"))
    coordinates: array = field(default_factory=lambda: array("d"))
    #: For each solid: its number, that of its part or property, and `WIDTH` node numbers.
    solids: array = field(default_factory=lambda: array("q"))
    #: For each node of any other element: the element's number, that of its part or property, and the node's.
    others: array = field(default_factory=lambda: array("q"))
    left_out: Counter[str] = field(default_factory=Counter)

    def add_nodes(self, ids: ArrayLike, points: Floats) -> None:
        self.node_ids.frombytes(np.asarray(ids, dtype=np.int64).tobytes())
        self.coordinates.frombytes(points.astype(float).tobytes())

    def add_solid(self, number: int, owner: int, nodes: list[int]) -> None:
        kept = KEPT_NODES[len(nodes)]
        if kept < len(nodes):
            self.left_out[MIDDLE_NODES] += 1
        self.solids.extend((number, owner, *nodes[:kept], *_FILLER[kept:]))

    def add_other(self, kind: str, number: int, owner: int, nodes: Sequence[int]) -> None:
        self.left_out[f"{kind} elements"] += 1
        for node in nodes:
            self.others.extend((number, owner, node))

    def add_copy(self, other: "Listing", placement: Floats, offsets: Sequence[int], source: Source) -> None:
        """`offsets` are added to the numbers of nodes, of elements and of parts."""
        if (
            len(self.solids) + len(other.solids) > MAX_ELEMENTS * (WIDTH + 2)
            or len(self.node_ids) + len(other.node_ids) > MAX_NODES
            or len(self.others) + len(other.others) > MAX_ELEMENTS * WIDTH
        ):
            raise source.error(
                f"the model passes the limit of {MAX_ELEMENTS:,} elements or {MAX_NODES:,} nodes.\n"
                "Export the rubber part alone."
            )
        node, element, owner = offsets
        self.add_nodes(np.array(other.node_ids) + node, placed(other.points(), placement))
        solids = other.solid_table().copy()
        if np.linalg.det(placement) < 0:
            solids[:, 2:] = mirrored(solids[:, 2:])
        solids += np.where(solids < 0, 0, [element, owner, *[node] * WIDTH])
        self.solids.frombytes(solids.tobytes())
        self.others.frombytes((other.other_table() + np.array([element, owner, node])).tobytes())
        self.left_out += other.left_out

    def points(self) -> Floats:
        return np.array(self.coordinates).reshape(-1, 3)

    def solid_table(self) -> Ints:
        return np.frombuffer(self.solids, dtype=np.int64).reshape(-1, WIDTH + 2)

    def other_table(self) -> Ints:
        return np.frombuffer(self.others, dtype=np.int64).reshape(-1, 3)


class Indexed:
    """A finished listing as `contents`, and the means to look up what its sets name."""

    def __init__(self, listing: Listing, path: Path) -> None:
        ids, points = np.array(listing.node_ids), listing.points()
        solids, others = listing.solid_table(), listing.other_table()
        self.nodes, self.solids, self.others = Numbers(ids), Numbers(solids[:, 0]), Numbers(others[:, 0])
        self.solid_owners, self.other_owners = solids[:, 1], others[:, 1]
        #: The index of the node at each position that `others` finds.
        self.other_nodes = self.nodes.each(others[:, 2])
        first = self.nodes.each(ids)
        if (moved := (points[first] != points).any(axis=1)).any():
            raise InputError(
                f"{path}: node {ids[moved.argmax()] % MAX_ID} is given twice, at different places.\n"
                "Renumber the parts so that they share no numbers."
            )
        rows = self.nodes.each(solids[:, 2:])
        if (lacking := (rows < 0) & (solids[:, 2:] >= 0)).any():
            row, column = divmod(int(lacking.argmax()), WIDTH)
            raise InputError(
                f"{path}: element {solids[row, 0] % MAX_ID} names node {solids[row, 2 + column] % MAX_ID}, "
                "which the file lacks.\nCheck that the file is complete, and that it includes its nodes."
            )
        self.contents = Contents(points, rows, solids[:, 0] % MAX_ID, left_out=listing.left_out)
        used = np.zeros(len(ids) + 1, dtype=bool)
        used[rows] = used[self.other_nodes] = True
        if not listing.left_out[MIDDLE_NODES]:
            self.contents.left_out["nodes that no element uses"] = int((~used[first]).sum())
