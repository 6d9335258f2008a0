"""The elements and the physical groups of a Gmsh mesh."""

import re
from pathlib import Path

import numpy as np

from radiomat.arrays import Ints
from radiomat.errors import InputError
from radiomat.geometry.reading.census import compare
from radiomat.geometry.reading.contents import KEPT_NODES, MIDDLE_NODES, Contents, padded
from radiomat.geometry.reading.listing import Indexed, Listing
from radiomat.geometry.reading.msh.sections import TYPES, Block, File
from radiomat.geometry.reading.naming import Sets

_DIMENSIONS = ("point", "curve", "surface", "volume")
_TEN_NODES = [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]


def read_msh(path: Path) -> Contents:
    listing, declared = Listing(), 0
    blocks: list[Block] = []
    try:
        file = File(path)
        for section in file.sections("Nodes"):
            for ids, points in file.nodes(section):
                listing.add_nodes(ids, points)
        for section in file.sections("Elements"):
            total, more = file.elements_2(section) if file.version < 3 else file.elements_4(section)
            declared += total
            blocks += more
        names = b"\n".join(file.bodies("PhysicalNames")).decode(errors="replace")
        if any((nodes < 0).any() for *_, nodes in blocks):
            raise ValueError
    except ValueError:
        raise InputError(
            f"{path}: its nodes or elements are cut short or damaged.\nSave it again from Gmsh."
        ) from None
    others = sum(len(ids) for kind, ids, *_ in blocks if TYPES[kind][0] < 3)
    titles = {(int(d), int(tag)): name for d, tag, name in re.findall(r'(\d)\s+(\d{1,12})\s+"(.*)"', names)}
    contents = _contents(listing, blocks, titles, path)
    compare(len(contents.solids), declared - others, path)
    return _once_each(contents) if file.version < 3 else contents


def _contents(
    listing: Listing, blocks: list[Block], titles: dict[tuple[int, int], str], path: Path
) -> Contents:
    for kind, ids, _, nodes in blocks:
        dimension, size = TYPES[kind]
        if dimension == 3:
            rows = padded(nodes[:, _TEN_NODES] if size == 10 else nodes)
            listing.solids.frombytes(np.column_stack([ids, 0 * ids, rows]).tobytes())
            listing.left_out[MIDDLE_NODES] += len(ids) * (KEPT_NODES[size] < size)
    indexed = Indexed(listing, path)
    contents, node_sets, element_sets, count = indexed.contents, Sets(path), Sets(path), 0
    members: Ints
    for kind, ids, groups, nodes in blocks:
        if (dimension := TYPES[kind][0]) == 3:
            sets, members = element_sets, np.arange(count, count := count + len(ids))
        else:
            sets, members = node_sets, indexed.nodes.each(nodes)
            contents.left_out[f"{_DIMENSIONS[dimension]} elements"] += len(ids)
        for group in groups:
            sets.add(titles.get((dimension, group)) or f"{_DIMENSIONS[dimension]} {group}", members)
    contents.node_sets, contents.element_sets = node_sets.filled(), element_sets.filled()
    return contents


def _once_each(contents: Contents) -> Contents:
    """Version 2 lists an element once for each of its groups. The solids also return to the file's order."""
    by_number = np.argsort(contents.labels, kind="stable")
    _, first, same = np.unique(contents.solids[by_number], axis=0, return_index=True, return_inverse=True)
    kept, new_index = np.sort(first), np.empty_like(by_number)
    new_index[by_number] = np.searchsorted(kept, first[same.ravel()])
    contents.solids, contents.labels = contents.solids[by_number[kept]], contents.labels[by_number[kept]]
    contents.element_sets = {name: np.unique(new_index[rows]) for name, rows in contents.element_sets.items()}
    return contents
