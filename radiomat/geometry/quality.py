"""Sizes and shapes of tetrahedra, one value for each element."""

from itertools import combinations

import numpy as np

from radiomat.arrays import Floats
from radiomat.geometry.mesh import FACES, TetMesh


def volumes(mesh: TetMesh) -> Floats:
    """In mm³; negative for an inverted element."""
    a, b, c, d = (mesh.nodes[corner] for corner in mesh.tets.T)
    return np.einsum("ij,ij->i", np.cross(b - a, c - a), d - a) / 6


def shortest_edges(mesh: TetMesh) -> Floats:
    corners = [mesh.nodes[corner] for corner in mesh.tets.T]
    return np.min([np.linalg.norm(b - a, axis=1) for a, b in combinations(corners, 2)], axis=0)


def shortest_altitudes(mesh: TetMesh) -> Floats:
    """The height over the largest face, in mm. The smallest in a mesh sets the explicit time step."""
    corners = [mesh.nodes[corner] for corner in mesh.tets.T]
    normals = (np.cross(corners[b] - corners[a], corners[c] - corners[a]) for a, b, c in FACES)
    twice_area = np.max([np.linalg.norm(normal, axis=1) for normal in normals], axis=0)
    return 6 * volumes(mesh) / np.maximum(twice_area, np.finfo(float).tiny)
