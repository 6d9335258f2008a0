"""From the mesh table of a case to tetrahedra."""

from radiomat.case.schema import MeshSource
from radiomat.geometry.block import block_mesh
from radiomat.geometry.mesh import TetMesh
from radiomat.geometry.recipe import recipe_hash
from radiomat.geometry.store import cached_mesh


def mesh_of(source: MeshSource) -> TetMesh:
    """Make or read the mesh. What needs the mesher is made once, and then comes from the cache."""
    assert source.edge_mm is not None
    if source.size_mm is not None:
        return block_mesh(source.size_mm, source.edge_mm)
    return _dragon(source.edge_mm)


def _dragon(edge_mm: float) -> TetMesh:
    def make() -> TetMesh:
        from radiomat.geometry.dragon import dragon_surface
        from radiomat.geometry.filling import fill

        return fill(dragon_surface(), edge_mm)

    return cached_mesh("dragon-" + recipe_hash(("dragon", "sculpting"), repr(edge_mm)), make)
