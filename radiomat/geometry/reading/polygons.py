"""Faces with any number of corners as triangles."""

from pathlib import Path

import numpy as np

from radiomat.arrays import Floats, Ints
from radiomat.errors import InputError
from radiomat.geometry.reading.contents import by_value
from radiomat.geometry.reading.stl import MAX_COORDINATE, checked_corners

MAX_CORNERS = 2000


def triangle_corners(points: Floats, counts: Ints, indices: Ints, path: Path) -> Floats:
    """`indices` runs through all faces, of which each has its count. The result has shape (m, 3, 3)."""
    if len(indices) and not 0 <= indices.min() <= indices.max() < len(points):
        raise InputError(f"{path}: a face names a vertex that the file lacks.\nCheck that it is complete.")
    if len(counts) and not 3 <= counts.min() <= counts.max() <= MAX_CORNERS:
        raise InputError(f"{path}: a face needs 3 to {MAX_CORNERS:,} corners.\nExport it with triangles.")
    if not (np.abs(points[indices]) < MAX_COORDINATE).all():
        raise InputError(f"{path}: a coordinate is not finite, or is huge.\nExport it again.")
    starts = np.cumsum(counts) - counts
    triangles: list[Floats] = [np.empty((0, 3, 3))]
    for size, faces in by_value(counts).items():
        polygons = points[indices[starts[faces, None] + np.arange(size)]]
        fans = polygons[:, [(0, k, k + 1) for k in range(1, size - 1)]]
        areas = np.cross(fans[:, :, 1] - fans[:, :, 0], fans[:, :, 2] - fans[:, :, 0])
        normals = areas.sum(axis=1)
        # A fan would reach outside a face that has a notch.
        notched = (np.vecdot(areas, normals[:, None]) <= 0).any(axis=1) & (size > 3)
        triangles += [fans[~notched].reshape(-1, 3, 3), *map(_clipped, polygons[notched], normals[notched])]
    return checked_corners(np.concatenate(triangles), path)


def _clipped(polygon: Floats, normal: Floats) -> Floats:
    """Cut off one corner after another whose triangle holds no other corner."""
    triangles, k, misses = [], 0, 0
    while len(polygon) > 3:
        ear = polygon.take([k - 1, k, k + 1], axis=0, mode="wrap")
        sides = np.roll(ear, -1, axis=0) - ear
        inside = (np.cross(sides, polygon[:, None] - ear) @ normal >= 0).all(axis=1)
        others = (polygon[:, None] != ear).any(axis=2).all(axis=1)
        # A face that crosses itself may have no such corner. The surface's own checks then find it.
        if misses > len(polygon) or (
            np.cross(sides[0], sides[1]) @ normal > 0 and not (inside & others).any()
        ):
            triangles.append(ear)
            polygon, misses = np.delete(polygon, k % len(polygon), axis=0), misses * (misses > len(polygon))
        else:
            k, misses = (k + 1) % len(polygon), misses + 1
    return np.array([*triangles, polygon])
