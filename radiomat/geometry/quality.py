"""Sizes and shapes of elements, one value for each. Ten-node tetrahedra count as straight-sided."""

import numpy as np

from radiomat.arrays import Floats, Ints
from radiomat.geometry.mesh import BRICK_EDGES, BRICK_FACES, EDGES, FACES, Mesh


def volumes(mesh: Mesh) -> Floats:
    """In mm³; negative for an inverted element."""
    a, b, c, d = (mesh.nodes[corner] for corner in mesh.tets.T)
    of_tets = np.einsum("ij,ij->i", np.cross(b - a, c - a), d - a) / 6
    # Gauss's theorem, which is exact with a warped face's mean point and half the cross of its diagonals.
    faces = mesh.nodes[mesh.bricks[:, BRICK_FACES]] - mesh.nodes[mesh.bricks[:, :1, None]]
    return np.concatenate([of_tets, np.vecdot(faces.mean(axis=2), _face_areas(faces)).sum(axis=1) / 3])


def shortest_edges(mesh: Mesh) -> Floats:
    return np.concatenate(
        [_shortest(mesh.nodes, mesh.tets, EDGES), _shortest(mesh.nodes, mesh.bricks, BRICK_EDGES)]
    )


def shortest_altitudes(mesh: Mesh) -> Floats:
    """The height over the largest face, in mm. The smallest in a mesh sets the explicit time step."""
    corners = [mesh.nodes[corner] for corner in mesh.tets.T]
    normals = (np.cross(corners[b] - corners[a], corners[c] - corners[a]) for a, b, c in FACES)
    of_tets = np.max([np.linalg.norm(normal, axis=1) for normal in normals], axis=0)
    of_bricks = np.linalg.norm(_face_areas(mesh.nodes[mesh.bricks[:, BRICK_FACES]]), axis=2).max(axis=1)
    # The mesher breaks ties by these values, so their rounding is part of the dragon's deck.
    return 6 * volumes(mesh) / np.maximum(np.concatenate([of_tets, 6 * of_bricks]), np.finfo(float).tiny)


def nodal_volumes(mesh: Mesh) -> Floats:
    """Each element's volume, shared equally among its corners. One value for each node."""
    shares, count = volumes(mesh), len(mesh.tets)
    return sum(
        np.bincount(cells.ravel(), np.repeat(own / cells.shape[1], cells.shape[1]), len(mesh.nodes))
        for cells, own in ((mesh.tets, shares[:count]), (mesh.bricks, shares[count:]))
    ) + np.zeros(len(mesh.nodes))


def _face_areas(faces: Floats) -> Floats:
    return np.cross(faces[:, :, 2] - faces[:, :, 0], faces[:, :, 3] - faces[:, :, 1]) / 2


def _shortest(nodes: Floats, cells: Ints, edges: tuple[tuple[int, int], ...]) -> Floats:
    shortest = np.full(len(cells), np.inf)
    for a, b in (cells[:, edge].T for edge in edges):
        # A wedge repeats corners, and those edges do not exist.
        shortest = np.minimum(shortest, np.where(a == b, np.inf, np.linalg.norm(nodes[a] - nodes[b], axis=1)))
    return shortest
