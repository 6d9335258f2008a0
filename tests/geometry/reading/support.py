"""A cube of 10 mm, and the means to write and judge small mesh files."""

from pathlib import Path

import numpy as np

from radiomat.geometry import quality
from radiomat.geometry.reading.part import read_part

CUBES = Path(__file__).with_name("cubes")
CORNERS = 10.0 * np.array(
    [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
)


def read_text(folder, name, text, **keys):
    (folder / name).write_text(text)
    return read_part(folder / name, **keys)


def volume(mesh):
    return quality.volumes(mesh).sum()


def box_of(mesh, node_set=None):
    """The lowest and the highest coordinates, of the mesh or of one of its sets."""
    nodes = mesh.nodes if node_set is None else mesh.nodes[mesh.node_sets[node_set]]
    return [(end.round(6) + 0.0).tolist() for end in (nodes.min(axis=0), nodes.max(axis=0))]


def notices(mesh):
    return "\n".join(mesh.notices)
