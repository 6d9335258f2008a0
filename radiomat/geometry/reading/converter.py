"""The program that takes the tetrahedra out of a file with meshio. `reading` runs it."""

import signal
import sys
from pathlib import Path

import meshio
import numpy as np

from radiomat.errors import InputError
from radiomat.files import MEGABYTE
from radiomat.geometry.mesh import TetMesh
from radiomat.geometry.store import save_mesh

# Some of meshio's readers loop for ever on a file that is cut short.
CPU_SECONDS = 3
CPU_SECONDS_PER_MB = 3


def tetrahedra_in(path: Path) -> TetMesh:
    try:
        read = meshio.read(path)
    except ImportError as error:
        raise InputError(f"this format needs another package.\nRun: pip install {error.name}") from error
    solids = [block for block in read.cells if block.dim == 3]
    if others := sorted({block.type for block in solids} - {"tetra", "tetra10"}):
        raise InputError(
            f"it has {', '.join(others)} elements, and a case file takes only tetrahedra.\n"
            "Export tetrahedra or an STL surface, or run your own Radioss deck."
        )
    if not solids:
        raise InputError("it holds no tetrahedra.\nTo have a surface meshed, save it as .stl.")
    return TetMesh(np.asarray(read.points), np.concatenate([block.data[:, :4] for block in solids]))


if __name__ == "__main__":
    source = Path(sys.argv[1])
    # A format may keep its arrays in a second file of the same stem.
    size = sum(
        file.stat().st_size for file in source.parent.iterdir() if file.stem == source.stem and file.is_file()
    )
    signal.setitimer(signal.ITIMER_VIRTUAL, CPU_SECONDS + CPU_SECONDS_PER_MB * size / MEGABYTE)
    try:
        save_mesh(tetrahedra_in(source), "mesh.npz")
    except InputError as refusal:
        Path("refusal.txt").write_text(str(refusal), encoding="utf-8")
