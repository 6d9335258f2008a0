"""Elements in groups of neighbours, so that a group touches few nodes and threads share no sums."""

from dataclasses import dataclass

import numpy as np

from radiomat.arrays import Floats, Ints
from radiomat.geometry.mesh import Mesh

GROUP_SIZE = 128
MORTON_BITS = 10


@dataclass(frozen=True, eq=False)
class Groups:
    """A slot holds the force of one group on one node. Indices count from 0.

    The last group is filled up with copies of its last element, which the engine never adds.
    """

    #: The mesh's index of each element, shape (groups, GROUP_SIZE).
    elements: Ints
    #: Which of its group's slots each corner is, shape (groups, 4, GROUP_SIZE).
    corners: Ints
    #: Group g owns the slots from group_first[g] to before group_first[g + 1].
    group_first: Ints
    slot_node: Ints
    #: Node n owns node_slots[node_first[n] : node_first[n + 1]].
    node_first: Ints
    node_slots: Ints


def group_elements(mesh: Mesh) -> Groups:
    order = _morton_order(np.column_stack([axis[mesh.tets].mean(axis=1) for axis in mesh.nodes.T]))
    elements = np.pad(order, (0, -len(order) % GROUP_SIZE), mode="edge").reshape(-1, GROUP_SIZE)
    return grouped(elements, mesh.tets, len(mesh.nodes))


def grouped(elements: Ints, tets: Ints, nodes: int) -> Groups:
    """The slots of groups that are given. In place of nodes, `tets` may name anything that elements share."""
    corner_nodes, groups = tets[elements].transpose(0, 2, 1), len(elements)
    keys = np.arange(groups)[:, None, None] * nodes + corner_nodes
    slots, corner_slots = np.unique(keys, return_inverse=True)
    slot_group, slot_node = np.divmod(slots, nodes)
    group_first = offsets(np.bincount(slot_group))
    return Groups(
        elements=elements,
        corners=corner_slots.reshape(keys.shape) - group_first[:-1, None, None],
        group_first=group_first,
        slot_node=slot_node,
        node_first=offsets(np.bincount(slot_node, minlength=nodes)),
        node_slots=np.argsort(slot_node, kind="stable"),
    )


def offsets(lengths: Ints | list[int]) -> Ints:
    """Where each of several runs starts, and where the last ends."""
    return np.concatenate([[0], np.cumsum(lengths, dtype=np.int64)])


def _morton_order(points: Floats) -> Ints:
    extent = np.ptp(points, axis=0).max() or 1.0
    cells = ((points - points.min(axis=0)) / extent * (2**MORTON_BITS - 1)).astype(np.int32)
    code = np.zeros(len(points), dtype=np.int32)
    for bit in range(MORTON_BITS):
        for axis in range(3):
            code |= (cells[:, axis] >> bit & 1) << (3 * bit + axis)
    return np.argsort(code, kind="stable")
