"""From the mesh table of a case to tetrahedra. The libraries that read and mesh are imported only on need."""

from pathlib import Path

from radiomat.case.schema import MeshSource
from radiomat.case.shapes import shape_mesh
from radiomat.errors import InputError
from radiomat.files import check_readable, file_hash
from radiomat.geometry.mesh import TetMesh
from radiomat.geometry.meshing.recipe import recipe_hash
from radiomat.geometry.reading.stl import MAX_STL_MB, read_stl
from radiomat.geometry.store import cached_mesh


def mesh_of(source: MeshSource) -> TetMesh:
    """Make or read the mesh. What needs the mesher is made once, and then comes from the cache."""
    return shape_mesh(source) if source.file is None else _file_mesh(source.file, source)


def _file_mesh(path: Path, source: MeshSource) -> TetMesh:
    from radiomat.geometry.reading.volume import read_tetrahedra

    if source.is_stl and source.edge_mm:
        return _stl_mesh(path, source.scale, source.edge_mm)
    if source.edge_mm:
        raise InputError("mesh: remove edge_mm: only a shape or an .stl file is meshed.")
    return read_tetrahedra(path, source.scale)


def _stl_mesh(path: Path, scale: float, edge_mm: float) -> TetMesh:
    def make() -> TetMesh:
        from radiomat.geometry.meshing.closing import closed_surface
        from radiomat.geometry.meshing.filling import fill

        return fill(closed_surface(read_stl(path) * scale, path), edge_mm, str(path))

    check_readable(path, MAX_STL_MB)
    return cached_mesh("stl-" + recipe_hash(("reading/stl",), file_hash(path), repr((scale, edge_mm))), make)
