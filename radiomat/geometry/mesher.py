"""From a closed surface to tetrahedra: Mmg makes the new surface, and TetGen fills it.

Both print, write files and can crash, so `filling` runs this module as a program in a scratch folder.
"""

import sys

import numpy as np
import tetgen

from radiomat.arrays import Floats, Ints
from radiomat.geometry.features import freedom
from radiomat.geometry.flipping import flip
from radiomat.geometry.lattice import inner_nodes
from radiomat.geometry.mesh import TetMesh
from radiomat.geometry.ordering import renumbered
from radiomat.geometry.remeshing import remesh
from radiomat.geometry.smoothing import smooth
from radiomat.geometry.store import save_mesh
from radiomat.geometry.surface import Surface, unit

# Lengths are in edge lengths. This cell gives as many elements to a volume as the paper's meshes have.
LATTICE_CELL = 1.235
#: Each round of smoothing moves only the elements below its goal, so the later ones are cheap.
SMOOTHING_GOALS = (0.6, 0.55, 0.5, 0.5, 0.48, 0.48)
FLIPPING_GOAL = 0.47


def tetrahedralize(surface: Surface, edge_mm: float) -> TetMesh:
    bounds = surface.nodes.min(axis=0), surface.nodes.max(axis=0)
    surface, ridges = remesh(surface, edge_mm)
    mesh = _fill(surface, inner_nodes(surface, LATTICE_CELL * edge_mm))
    mesh = _improved(mesh, surface, ridges, edge_mm)
    # No node may bulge through a wall that the part touched.
    # Rounding puts the nodes of a flat face at one coordinate, and adding zero removes −0.
    return renumbered(TetMesh(mesh.nodes.clip(*bounds).round(9) + 0.0, mesh.tets))


def _fill(surface: Surface, inner: Floats) -> TetMesh:
    generator = tetgen.TetGen(np.concatenate([surface.nodes, inner]), surface.triangles)
    # Keep the surface (pY) and the node numbers (zJ), label regions (A), and flip away angles over 140°.
    nodes, tets, regions, _ = generator.tetrahedralize(switches="pYzJAQo/140")
    _, first, region_of = np.unique(regions, return_index=True, return_inverse=True)
    # TetGen fills cavities too.
    solid = np.array([_encloses(surface, nodes[tets[k]].mean(axis=0)) for k in first])
    return TetMesh(nodes, tets[solid[region_of.ravel()]])


def _encloses(surface: Surface, point: Floats) -> bool:
    """Whether an odd number of shells surround the point, by the solid angles of their triangles."""
    a, b, c = unit(surface.nodes - point)[surface.triangles.T]
    halves = np.arctan2(np.vecdot(a, np.cross(b, c)), 1 + np.vecdot(a, b) + np.vecdot(b, c) + np.vecdot(c, a))
    return round(halves.sum() / (2 * np.pi)) % 2 == 1


def _improved(mesh: TetMesh, surface: Surface, ridges: Ints, edge_mm: float) -> TetMesh:
    projectors = np.tile(np.eye(3), (len(mesh.nodes), 1, 1))
    projectors[: len(surface.nodes)] = freedom(surface, ridges)
    for goal in SMOOTHING_GOALS:
        mesh = smooth(flip(mesh, FLIPPING_GOAL * edge_mm), projectors, goal * edge_mm)
    return mesh


if __name__ == "__main__":
    with np.load("surface.npz") as given:
        save_mesh(tetrahedralize(Surface(given["nodes"], given["triangles"]), float(sys.argv[1])), "mesh.npz")
