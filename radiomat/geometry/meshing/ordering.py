"""Numbering along a Z-order curve, so that neighbours in space are neighbours in the solver's memory."""

import numpy as np

from radiomat.arrays import Floats, Ints
from radiomat.geometry.mesh import TetMesh

BITS = 12


def renumbered(mesh: TetMesh) -> TetMesh:
    """The same mesh in local order, without the nodes that no element uses."""
    used = np.flatnonzero(np.bincount(mesh.tets.ravel()))
    order = used[_z_order(mesh.nodes[used])]
    number = np.zeros(len(mesh.nodes), dtype=np.int32)
    number[order] = np.arange(len(order))
    return TetMesh(mesh.nodes[order], number[mesh.tets[_z_order(mesh.nodes[mesh.tets].mean(axis=1))]])


def _z_order(points: Floats) -> Ints:
    cells = ((points - points.min(axis=0)) / (np.ptp(points, axis=0).max() or 1) * (2**BITS - 1)).astype(int)
    spread = np.array([int(f"{k:b}", base=8) for k in range(2**BITS)])
    return np.argsort(spread[cells] @ (1, 2, 4), kind="stable")
