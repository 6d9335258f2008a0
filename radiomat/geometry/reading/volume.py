"""Finished tetrahedral meshes, in any format that meshio reads."""

import signal
from pathlib import Path

import numpy as np

from radiomat.errors import InputError
from radiomat.files import check_readable
from radiomat.geometry import quality
from radiomat.geometry.child import last_words, run_module, scratch_folder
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
    with scratch_folder() as folder:
        done = run_module("reading.converter", str(path.absolute()), folder)
        if (refusal := folder / "refusal.txt").exists():
            raise InputError(f"{path}: {refusal.read_text(encoding='utf-8')}")
        if done.returncode == 0:
            return load_mesh(folder / "mesh.npz")
    reason = "it found no end" if done.returncode == -signal.SIGVTALRM else last_words(done)
    raise InputError(
        f"{path}: meshio cannot read it ({reason}).\n"
        "Check that it is complete, and that it is an .stl surface or tetrahedra, as in .vtu, .msh or .inp."
    )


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
