"""A box of tetrahedra, for small checks."""

import math
from itertools import permutations

import numpy as np

from radiomat.geometry.mesh import TetMesh, check_element_count


def block_mesh(size_mm: tuple[float, float, float], edge_mm: float) -> TetMesh:
    """The box from the origin to `size_mm`, with each cell cut into six tetrahedra around its diagonal."""
    check_element_count(6 * math.prod(max(1, length / edge_mm) for length in size_mm), edge_mm)
    counts = [max(1, round(length / edge_mm)) + 1 for length in size_mm]
    axes = [np.linspace(0, length, count) for length, count in zip(size_mm, counts, strict=True)]
    nodes = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, 3)
    origins = np.arange(len(nodes)).reshape(counts)[:-1, :-1, :-1].ravel()
    strides = np.array([counts[1] * counts[2], counts[2], 1])
    paths = []
    for order in permutations(range(3)):
        path = np.cumsum([0, *strides[list(order)]])
        paths.append(path if np.linalg.det(np.eye(3)[list(order)]) > 0 else path[[0, 2, 1, 3]])
    return TetMesh(nodes, (origins[:, None, None] + np.array(paths)).reshape(-1, 4).astype(np.int32))
