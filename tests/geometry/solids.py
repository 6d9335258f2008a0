"""Triangles as CAD programs export them: as few as the shape needs, however long and thin."""

import numpy as np


def revolved(profile, segments=48):
    """The solid that a closed (radius, z) polygon sweeps around the z axis."""
    radii, heights = np.array(profile, dtype=float).T
    angles = np.arange(segments)[:, None] * 2 * np.pi / segments
    a = np.stack(np.broadcast_arrays(radii * np.cos(angles), radii * np.sin(angles), heights), axis=-1)
    b, d = np.roll(a, -1, axis=0), np.roll(a, -1, axis=1)
    c = np.roll(b, -1, axis=1)
    return np.concatenate([np.stack(corners, axis=2).reshape(-1, 3, 3) for corners in ((a, b, c), (a, c, d))])


def box(size, origin=(0, 0, 0)):
    points = np.array(list(np.ndindex(2, 2, 2))) * np.array(size, dtype=float) + origin
    quads = np.array([(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)])
    return points[quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)]


def ascii_stl(triangles):
    facets = (
        " facet normal 0 0 0\n  outer loop\n"
        + "".join("   vertex {:.7g} {:.7g} {:.7g}\n".format(*corner) for corner in triangle)
        + "  endloop\n endfacet\n"
        for triangle in triangles
    )
    return "solid part\n" + "".join(facets) + "endsolid part\n"


def binary_stl(triangles):
    records = (bytes(12) + triangle.astype("<f4").tobytes() + bytes(2) for triangle in triangles)
    return b"solid part".ljust(80) + len(triangles).to_bytes(4, "little") + b"".join(records)


#: The outline that cases/bumper.stl was revolved from, with 48 segments.
BUMPER = [(0, 0), (15, 0), (15, 3), (11, 3), (8, 16), (6, 18), (0, 18)]
