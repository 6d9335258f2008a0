"""From a closed surface to tetrahedra: Mmg makes the new surface, and TetGen fills it.

Both print, write files and can crash, so `filling` runs this module as a program in a scratch folder.
"""

import sys

import numpy as np
import tetgen

from radiomat.arrays import Ints
from radiomat.geometry.mesh import TetMesh
from radiomat.geometry.meshing.fairing import faired
from radiomat.geometry.meshing.features import freedom
from radiomat.geometry.meshing.flipping import flip
from radiomat.geometry.meshing.lattice import inner_nodes
from radiomat.geometry.meshing.ordering import renumbered
from radiomat.geometry.meshing.remeshing import remesh
from radiomat.geometry.meshing.smoothing import smooth
from radiomat.geometry.store import save_mesh
from radiomat.geometry.surface import Surface

# Lengths are in edge lengths. This cell gives as many elements to a volume as the paper's meshes have.
LATTICE_CELL = 1.235
#: Each round of smoothing moves only the elements below its goal, so the later ones are cheap.
SMOOTHING_GOALS = (0.6, 0.55, 0.5, 0.5, 0.48, 0.48)
FLIPPING_GOAL = 0.47
#: How far each pass of Mmg may stray from the surface. The first plan follows the shape and then evens the
#: triangles out. The others keep small holes and tight curves, at the price of smaller elements.
PLANS = ((0.1, 1.0, 1.0), (0.05, 0.1), (0.02, 0.04), (0.01, 0.015))
VOLUME_TOLERANCE = 0.03
MAX_TRIANGLES_PER_SQUARE = 12


def tetrahedralize(given: Surface, edge_mm: float) -> TetMesh:
    mesh = _improved(*_first_mesh(faired(given, edge_mm), edge_mm), edge_mm)
    # No node may bulge through a wall that the part touched.
    nodes = mesh.nodes.clip(given.nodes.min(axis=0), given.nodes.max(axis=0))
    # Rounding puts the nodes of a flat face at one coordinate, and adding zero removes −0.
    return renumbered(TetMesh(nodes.round(9) + 0.0, mesh.tets))


def _first_mesh(given: Surface, edge_mm: float) -> tuple[TetMesh, Surface, Ints]:
    """The mesh, its surface and its ridges, by the first plan that works."""
    failure = RuntimeError("the part has too much detail for this edge length")
    for plan in PLANS:
        try:
            surface, ridges = remesh(given, edge_mm, plan)
            if len(surface.triangles) > MAX_TRIANGLES_PER_SQUARE * given.area() / edge_mm**2 + 20_000:
                break
            if plan == PLANS[-1] or abs(surface.volume() / given.volume() - 1) < VOLUME_TOLERANCE:
                return _fill(surface, edge_mm), surface, ridges
        except RuntimeError as error:
            # Mostly a coarse surface has come to cross itself.
            failure = error
    raise failure


def _fill(surface: Surface, edge_mm: float) -> TetMesh:
    inner = inner_nodes(surface, LATTICE_CELL * edge_mm)
    generator = tetgen.TetGen(np.concatenate([surface.nodes, inner]), surface.triangles)
    # Keep the surface (pY) and the node numbers (zJ), label regions (A), and flip away angles over 140°.
    nodes, tets, regions, _ = generator.tetrahedralize(switches="pYzJAQo/140")
    _, first, region_of = np.unique(regions, return_index=True, return_inverse=True)
    # TetGen fills cavities too.
    solid = np.array([surface.encloses(nodes[tets[k]].mean(axis=0)) for k in first])
    return TetMesh(nodes, tets[solid[region_of.ravel()]])


def _improved(mesh: TetMesh, surface: Surface, ridges: Ints, edge_mm: float) -> TetMesh:
    projectors = np.tile(np.eye(3), (len(mesh.nodes), 1, 1))
    outer = len(surface.nodes)
    for goal in SMOOTHING_GOALS:
        projectors[:outer] = freedom(Surface(mesh.nodes[:outer], surface.triangles), ridges)
        mesh = smooth(flip(mesh, FLIPPING_GOAL * edge_mm), projectors, goal * edge_mm)
    return mesh


if __name__ == "__main__":
    with np.load("surface.npz") as arrays:
        save_mesh(
            tetrahedralize(Surface(arrays["nodes"], arrays["triangles"]), float(sys.argv[1])), "mesh.npz"
        )
