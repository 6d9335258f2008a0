"""From the mesh table of a case to tetrahedra."""

from radiomat.case.schema import MeshSource
from radiomat.geometry.block import block_mesh
from radiomat.geometry.mesh import TetMesh


def mesh_of(source: MeshSource) -> TetMesh:
    assert source.size_mm and source.edge_mm
    return block_mesh(source.size_mm, source.edge_mm)
