"""Which points lie on a surface of triangles."""

import numpy as np
from scipy.spatial import KDTree

from radiomat.arrays import Floats
from radiomat.geometry.surface import unit

_TRIANGLES_TRIED = 16


def on_triangles(points: Floats, triangles: Floats, distance: float) -> np.ndarray:
    """For each point, whether it is within about `distance` of one of the triangles, shape (m, 3, 3)."""
    if not len(triangles):
        return np.zeros(len(points), dtype=bool)
    tried = range(1, min(_TRIANGLES_TRIED, len(triangles)) + 1)
    corners = triangles[KDTree(triangles.mean(axis=1)).query(points, tried)[1]]
    sides, offsets = np.roll(corners, -1, axis=2) - corners, points[:, None, None] - corners
    normals = unit(np.cross(sides[:, :, :1], sides[:, :, 1:2]))
    heights = np.abs(np.vecdot(offsets, normals)[:, :, 0])
    outside = np.vecdot(offsets, unit(np.cross(sides, normals))).max(axis=2)
    return ((heights <= distance) & (outside <= distance / 4)).any(axis=1)
