"""Meshes as .npz files, and a cache of them."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from zipfile import BadZipFile

import numpy as np
from filelock import FileLock

from radiomat.errors import InputError
from radiomat.files import check_readable, content_hash, replacing
from radiomat.folders import cache_folder
from radiomat.geometry.mesh import TetMesh

MAX_MESH_FILE_MB = 2000


def save_mesh(mesh: TetMesh, path: str | Path) -> None:
    with replacing(Path(path)) as scratch, scratch.open("wb") as file:
        np.savez(file, nodes=mesh.nodes, tets=mesh.tets)


def load_mesh(path: str | Path) -> TetMesh:
    """Read what `save_mesh` wrote."""
    check_readable(Path(path), MAX_MESH_FILE_MB)
    try:
        with Path(path).open("rb") as file, np.load(file, allow_pickle=False) as arrays:
            return TetMesh(arrays["nodes"], arrays["tets"])
    except (OSError, ValueError, KeyError, TypeError, EOFError, BadZipFile) as error:
        raise InputError(f"{path}: it is damaged, or is not a mesh that radiomat saved.") from error


def mesh_hash(mesh: TetMesh) -> str:
    return content_hash(mesh.nodes.astype("<f8").tobytes(), mesh.tets.astype("<i4").tobytes())


def cached_mesh(key: str, make: Callable[[], TetMesh]) -> TetMesh:
    """The mesh kept under `key`. Of several processes that miss it, one makes it and the others wait."""
    path = cache_folder() / "meshes" / f"{key}.npz"
    with suppress(InputError):
        return load_mesh(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(path.with_suffix(".lock")):
        with suppress(InputError):
            return load_mesh(path)
        mesh = make()
        save_mesh(mesh, path)
    return mesh
