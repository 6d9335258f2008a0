"""From the mesh table of a case to tetrahedra. The libraries that read and mesh are imported only on need."""

from pathlib import Path

from radiomat.case.schema import MeshSource
from radiomat.files import check_readable, file_hash
from radiomat.geometry.mesh import TetMesh
from radiomat.geometry.meshing.recipe import recipe_hash
from radiomat.geometry.reading.stl import MAX_STL_MB, read_stl
from radiomat.geometry.shapes.block import block_mesh
from radiomat.geometry.store import cached_mesh


def mesh_of(source: MeshSource) -> TetMesh:
    """Make or read the mesh. What needs the mesher is made once, and then comes from the cache."""
    if source.file is not None and not source.is_stl:
        from radiomat.geometry.reading.volume import read_tetrahedra

        return read_tetrahedra(source.file, source.scale)
    assert source.edge_mm is not None
    if source.file is not None:
        return _stl_mesh(source.file, source.scale, source.edge_mm)
    if source.size_mm is not None:
        return block_mesh(source.size_mm, source.edge_mm)
    return _dragon_mesh(source.edge_mm)


def _dragon_mesh(edge_mm: float) -> TetMesh:
    def make() -> TetMesh:
        from radiomat.geometry.meshing.filling import fill
        from radiomat.geometry.shapes.dragon import dragon_surface

        return fill(dragon_surface(), edge_mm, "The dragon")

    return cached_mesh("dragon-" + recipe_hash(("shapes/dragon", "shapes/sculpting"), repr(edge_mm)), make)


def _stl_mesh(path: Path, scale: float, edge_mm: float) -> TetMesh:
    def make() -> TetMesh:
        from radiomat.geometry.meshing.closing import closed_surface
        from radiomat.geometry.meshing.filling import fill

        return fill(closed_surface(read_stl(path) * scale, path), edge_mm, str(path))

    check_readable(path, MAX_STL_MB)
    return cached_mesh("stl-" + recipe_hash(("reading/stl",), file_hash(path), repr((scale, edge_mm))), make)
