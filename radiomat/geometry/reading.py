"""Finished tetrahedral meshes, in any format that meshio reads."""

import io
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import meshio
import numpy as np

from radiomat.arrays import Ints
from radiomat.errors import InputError
from radiomat.files import check_readable
from radiomat.geometry import quality
from radiomat.geometry.mesh import MAX_ELEMENTS, TetMesh, place
from radiomat.geometry.store import MAX_MESH_FILE_MB, load_mesh

#: An element is flat if its altitude is below this part of its longest extent.
FLAT = 1e-4


def read_tetrahedra(path: Path, scale: float = 1.0) -> TetMesh:
    """The file's tetrahedra in their own order, and the nodes that they use, multiplied by `scale`."""
    check_readable(path, MAX_MESH_FILE_MB)
    mesh = load_mesh(path) if path.suffix.lower() == ".npz" else _from_meshio(path)
    nodes, tets = mesh.nodes, mesh.tets
    if (
        nodes.shape[1:] != (3,)
        or tets.shape[1:] != (4,)
        or nodes.dtype.kind not in "fiu"
        or tets.dtype.kind not in "iu"
    ):
        raise InputError(f"{path}: nodes need three coordinates each, and tetrahedra four node numbers.")
    if not 0 < len(tets) <= MAX_ELEMENTS:
        raise InputError(f"{path}: it has {len(tets):,} tetrahedra, and may have 1 to {MAX_ELEMENTS:,}.")
    if (unknown := ((tets < 0) | (tets >= len(nodes))).any(axis=1)).any():
        raise InputError(f"{path}: tetrahedron {unknown.argmax() + 1} names a node that the file lacks.")
    if not (finite := np.isfinite(nodes.sum(axis=1)[tets]).all(axis=1)).all():
        raise InputError(f"{path}: tetrahedron {finite.argmin() + 1} has a coordinate that is not finite.")
    used, numbers = np.unique(tets, return_inverse=True)
    return _checked(TetMesh(nodes[used].astype(float) * scale, numbers.reshape(-1, 4).astype(np.int32)), path)


def _from_meshio(path: Path) -> TetMesh:
    # meshio prints its complaints and exits, and its readers raise whatever a damaged file leads them to.
    printed = io.StringIO()
    try:
        with redirect_stdout(printed), redirect_stderr(printed):
            read = meshio.read(path)
    except ImportError as error:
        raise InputError(
            f"{path}: this format needs another package.\nRun: pip install {error.name}"
        ) from error
    except (Exception, SystemExit) as error:
        reason = " ".join((printed.getvalue() if isinstance(error, SystemExit) else str(error)).split())
        raise InputError(
            f"{path}: meshio cannot read it: {reason:.300}\n"
            "Give an .stl surface, or tetrahedra in a format such as .vtu, .msh, .inp or .bdf."
        ) from error
    solids = [block for block in read.cells if block.dim == 3]
    if others := sorted({block.type for block in solids} - {"tetra", "tetra10"}):
        raise InputError(
            f"{path}: it has {', '.join(others)} elements, and a case file takes only tetrahedra.\n"
            "Export tetrahedra or an STL surface, or run your own Radioss deck."
        )
    if not solids:
        raise InputError(f"{path}: it holds no tetrahedra.\nTo have a surface meshed, save it as .stl.")
    corners: list[Ints] = [block.data[:, :4] for block in solids]
    return TetMesh(np.asarray(read.points), np.concatenate(corners))


def _checked(mesh: TetMesh, path: Path) -> TetMesh:
    if (quality.volumes(mesh) < 0).mean() > 0.5:
        # The file counts corners the other way round.
        mesh = TetMesh(mesh.nodes, mesh.tets[:, [0, 2, 1, 3]])
    altitudes = quality.shortest_altitudes(mesh)
    flat = np.abs(altitudes) <= FLAT * np.ptp(mesh.nodes[mesh.tets], axis=1).max(axis=1)
    doubled = np.ones(len(mesh.tets), dtype=bool)
    doubled[np.unique(np.sort(mesh.tets, axis=1), axis=0, return_index=True)[1]] = False
    for wrong, what in ((flat, "flat"), (altitudes < 0, "inverted"), (doubled, "a copy of an earlier one")):
        if wrong.any():
            first = int(wrong.argmax())
            more = f", and so are {wrong.sum() - 1} more" if wrong.sum() > 1 else ""
            raise InputError(
                f"{path}: tetrahedron {first + 1}, at {place(mesh.nodes[mesh.tets[first]].mean(axis=0))}, "
                f"is {what}{more}.\nMend the mesh there, or give its surface as .stl to have it meshed anew."
            )
    return mesh
