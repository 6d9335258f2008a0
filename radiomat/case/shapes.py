"""The meshes of the shapes that a case can name."""

from radiomat.case.source import MeshSource
from radiomat.geometry.mesh import Mesh
from radiomat.geometry.meshing.recipe import recipe_hash
from radiomat.geometry.shapes.block import block_mesh, brick_block
from radiomat.geometry.shapes.round import cylinder_mesh, sphere_mesh
from radiomat.geometry.store import cached_mesh
from radiomat.geometry.tetrahedra import as_tetrahedra, with_middles


def shape_mesh(source: MeshSource) -> Mesh:
    mesh = _with_corners(source)
    return with_middles(as_tetrahedra(mesh)) if source.order == 2 else mesh


def _with_corners(source: MeshSource) -> Mesh:
    assert source.edge_mm is not None
    if source.size_mm is not None:
        return (brick_block if source.cells == "bricks" else block_mesh)(source.size_mm, source.edge_mm)
    if source.diameter_mm is None:
        return _dragon_mesh(source.edge_mm)
    if source.height_mm is None:
        mesh = sphere_mesh(source.diameter_mm, source.edge_mm)
        return mesh if source.cells == "bricks" else as_tetrahedra(mesh)
    mesh = cylinder_mesh(source.diameter_mm, source.height_mm, source.edge_mm, source.bore_mm or 0)
    return as_tetrahedra(mesh) if source.cells == "tetrahedra" else mesh


def _dragon_mesh(edge_mm: float) -> Mesh:
    def make() -> Mesh:
        from radiomat.geometry.meshing.filling import fill
        from radiomat.geometry.shapes.dragon import dragon_surface

        return fill(dragon_surface(), edge_mm, "The dragon")

    return cached_mesh("dragon-" + recipe_hash(("shapes/dragon", "shapes/sculpting"), repr(edge_mm)), make)
