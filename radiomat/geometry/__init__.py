"""Tetrahedral meshes: the dragon, import and quality."""

from radiomat.geometry import quality
from radiomat.geometry.mesh import TetMesh, surface_faces, surface_triangles
from radiomat.geometry.store import load_mesh, mesh_hash, save_mesh

__all__ = ["TetMesh", "load_mesh", "mesh_hash", "quality", "save_mesh", "surface_faces", "surface_triangles"]
