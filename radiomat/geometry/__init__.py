"""Meshes: shapes, reading, meshing and quality."""

from radiomat.geometry import quality
from radiomat.geometry.mesh import Mesh, TetMesh, surface_faces, surface_triangles
from radiomat.geometry.store import load_mesh, mesh_hash, save_mesh

__all__ = [
    "Mesh",
    "TetMesh",
    "load_mesh",
    "mesh_hash",
    "quality",
    "save_mesh",
    "surface_faces",
    "surface_triangles",
]
