"""From the mesh table of a case to its mesh. The libraries that read and mesh are imported only on need."""

from radiomat.case.schema import MeshSource
from radiomat.case.shapes import shape_mesh
from radiomat.geometry.mesh import Mesh


def mesh_of(source: MeshSource) -> Mesh:
    """Make or read the mesh. What needs the mesher is made once, and then comes from the cache."""
    if source.file is None:
        return shape_mesh(source)
    from radiomat.geometry.reading.part import read_part

    return read_part(
        source.file,
        scale=source.given_scale,
        edge_mm=source.edge_mm,
        rubber=source.rubber,
        merge_mm=source.merge_mm,
        order=source.order,
    )
