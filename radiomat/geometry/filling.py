"""Running the mesher on a closed surface, in a process of its own."""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from radiomat.errors import InputError, RadiomatError
from radiomat.geometry.mesh import TetMesh, check_element_count
from radiomat.geometry.store import load_mesh
from radiomat.geometry.surface import Surface

ELEMENTS_PER_CUBE = 6.4
ELEMENTS_PER_SQUARE = 3


def fill(surface: Surface, edge_mm: float) -> TetMesh:
    volume = abs(surface.volume())
    area = float(np.linalg.norm(surface.area_vectors(), axis=1).sum())
    check_element_count(
        max(ELEMENTS_PER_CUBE * volume / edge_mm, ELEMENTS_PER_SQUARE * area) / edge_mm / edge_mm, edge_mm
    )
    with TemporaryDirectory(prefix="radiomat-mesh-") as name:
        folder = Path(name)
        np.savez(folder / "surface.npz", nodes=surface.nodes, triangles=surface.triangles)
        done = subprocess.run(
            [sys.executable, "-m", "radiomat.geometry.mesher", repr(float(edge_mm))],
            cwd=folder,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(os.path.abspath(p) for p in sys.path)},
            capture_output=True,
            text=True,
            errors="replace",
        )
        if done.returncode != 0:
            raise RadiomatError(done.stdout + done.stderr)
        return load_mesh(folder / "mesh.npz")
