"""A mesh of four-node tetrahedra."""

from dataclasses import dataclass

import numpy as np

from radiomat.arrays import Floats, Ints
from radiomat.errors import InputError

MAX_ELEMENTS = 20_000_000

#: The corners of the face opposite each corner, anticlockwise as seen from outside.
FACES = ((1, 2, 3), (0, 3, 2), (0, 1, 3), (0, 2, 1))


@dataclass(frozen=True, eq=False)
class TetMesh:
    """Node coordinates in mm, shape (n, 3), and node indices from 0, shape (m, 4).

    Every tetrahedron (a, b, c, d) has a positive volume, (b − a) × (c − a) · (d − a) / 6.
    """

    nodes: Floats
    tets: Ints


def surface_faces(mesh: TetMesh) -> tuple[Ints, Ints]:
    """The outer triangles, anticlockwise as seen from outside, and the element that each belongs to."""
    faces = mesh.tets[:, FACES].reshape(-1, 3)
    low, middle, high = np.sort(faces, axis=1).T
    pair = low.astype(np.int64) * len(mesh.nodes) + middle
    order = np.lexsort((high, pair))
    differs = np.r_[True, (np.diff(pair[order]) != 0) | (np.diff(high[order]) != 0), True]
    outer = np.sort(order[differs[:-1] & differs[1:]])
    return faces[outer], outer // 4


def surface_triangles(mesh: TetMesh) -> Ints:
    """Node indices of the outer triangles, shape (k, 3), anticlockwise as seen from outside."""
    return surface_faces(mesh)[0]


def place(point: Floats) -> str:
    """A point as it appears in a message."""
    return "({:g}, {:g}, {:g}) mm".format(*(np.round(point, 4) + 0.0))


def check_element_count(expected: float, edge_mm: float) -> None:
    """Refuse a mesh that would be too large, before any of it is made."""
    if expected > MAX_ELEMENTS:
        raise InputError(
            f"mesh.edge_mm = {edge_mm:g} would give about {expected:.2g} elements, "
            f"and the limit is {MAX_ELEMENTS:,}.\nRaise edge_mm, or check that the part's size is in mm."
        )
