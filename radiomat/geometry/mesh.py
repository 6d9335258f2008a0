"""A mesh of four-node tetrahedra."""

from dataclasses import dataclass

from radiomat.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class TetMesh:
    """Node coordinates in mm, shape (n, 3), and node indices from 0, shape (m, 4).

    Every tetrahedron (a, b, c, d) has a positive volume, (b − a) × (c − a) · (d − a) / 6.
    """

    nodes: Floats
    tets: Ints
