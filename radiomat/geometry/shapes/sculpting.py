"""Smooth solids, blended as signed distances on a grid."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.ndimage import gaussian_filter
from skimage.measure import marching_cubes

from radiomat.arrays import Floats
from radiomat.geometry.surface import Surface, unit

Point = tuple[float, float, float]
#: x, y, z and radius, in mm.
Sphere = tuple[float, float, float, float]

SEGMENTS_PER_SPAN = 4
CREVICE_MM = 1.3


@dataclass(frozen=True, eq=False)
class Solid:
    """A signed distance, negative inside, and a box that holds the solid."""

    distance: Callable[[Floats], Floats]
    low: Floats
    high: Floats

    def mirrored(self) -> "Solid":
        flip = np.array([-1, 1, 1])
        low, high = np.sort([self.low * flip, self.high * flip], axis=0)
        return Solid(lambda points: self.distance(points * flip), low, high)


def limb(*spheres: Sphere) -> Solid:
    """What a sphere sweeps as its centre and radius follow a spline through the given ones."""
    path = np.array(spheres, dtype=float)
    if len(path) > 2:
        spans = len(path) - 1
        spline = CubicSpline(np.arange(len(path)), path, bc_type="natural")
        path = spline(np.linspace(0, spans, spans * SEGMENTS_PER_SPAN + 1))

    def distance(points: Floats) -> Floats:
        return np.min([_cone(points, start, end) for start, end in pairwise(path)], axis=0)

    centres, radii = path[:, :3], path[:, 3:]
    return Solid(distance, (centres - radii).min(axis=0), (centres + radii).max(axis=0))


def web(a: Point, b: Point, c: Point, thickness_mm: float, sag_mm: float) -> Solid:
    """A triangular skin with round rims, whose side from b to c curves inwards by `sag_mm`."""
    corners = np.array([a, b, c], dtype=float)
    normal = unit(np.cross(corners[1] - corners[0], corners[2] - corners[0]))
    inwards = [unit(np.cross(normal, corners[(k + 1) % 3] - corners[k])) for k in range(3)]
    radius = (np.sum((corners[2] - corners[1]) ** 2) / 4 + sag_mm**2) / (2 * sag_mm)
    centre = corners[1:].mean(axis=0) - (radius - sag_mm) * inwards[1]

    def distance(points: Floats) -> Floats:
        height = (points - corners[0]) @ normal
        sides = [(corner - points) @ inward for corner, inward in zip(corners, inwards, strict=True)]
        scallop = radius - np.linalg.norm(points - height[:, None] * normal - centre, axis=1)
        rims = [_cone(points, np.r_[corners[k - 1], 0], np.r_[corners[k], 0]) for k in range(3)]
        to_triangle = np.where(np.max(sides, axis=0) > 0, np.min(rims, axis=0), np.abs(height))
        return np.maximum(to_triangle, np.hypot(scallop.clip(min=0), height)) - thickness_mm / 2

    return Solid(distance, corners.min(axis=0) - thickness_mm, corners.max(axis=0) + thickness_mm)


def sculpt(solids: Sequence[tuple[Solid, float]], spacing_mm: float) -> Surface:
    """The surface of the solids above z = 0. Each joins those before it with a fillet of its own width."""
    reach = max(fillet for _, fillet in solids) + 2 * spacing_mm
    origin = np.floor((np.min([solid.low for solid, _ in solids], axis=0) - reach) / spacing_mm)
    origin[2] = 0
    top = np.max([solid.high for solid, _ in solids], axis=0) + reach
    field = np.full(np.ceil(top / spacing_mm - origin + 1).astype(int), 2 * reach)
    for solid, fillet in solids:
        first = ((solid.low - reach) / spacing_mm - origin).clip(min=0).astype(int)
        last = ((solid.high + reach) / spacing_mm - origin).astype(int) + 1
        window = field[tuple(map(slice, first, last))]
        points = (np.indices(window.shape).reshape(3, -1).T + first + origin) * spacing_mm
        window[...] = _smooth_minimum(window, solid.distance(points).reshape(window.shape), fillet)
    # The wide blur only adds material, and so fills crevices that a coarse mesh could not follow.
    field = np.minimum(field, gaussian_filter(field, sigma=CREVICE_MM / spacing_mm, mode="nearest"))
    field = gaussian_filter(field, sigma=1, mode="nearest")
    # Values near zero would give triangles of no size.
    field = np.copysign(np.abs(field).clip(min=0.02 * spacing_mm), field)
    # A layer of huge values underneath closes the surface in the plane z = 0, with a sharp rim.
    closed = np.pad(field, ((0, 0), (0, 0), (1, 0)), constant_values=1e12)
    nodes, triangles, _, _ = marching_cubes(closed, 0)
    return Surface((nodes.astype(float) + origin - (0, 0, 1)) * spacing_mm, triangles.astype(np.int32))


def _cone(points: Floats, start: Floats, end: Floats) -> Floats:
    """The distance to the convex hull of two spheres."""
    length = np.linalg.norm(end[:3] - start[:3])
    offsets = points - start[:3]
    along = offsets @ (end[:3] - start[:3]) / length
    across = np.sqrt((np.einsum("ij,ij->i", offsets, offsets) - along**2).clip(min=0))
    slope = (end[3] - start[3]) / length
    nearest = (along + across * slope / np.sqrt(1 - slope**2)).clip(0, length)
    return np.sqrt((along - nearest) ** 2 + across**2) - (start[3] + slope * nearest)


def _smooth_minimum(a: Floats, b: Floats, width: float) -> Floats:
    return np.minimum(a, b) - (width - np.abs(a - b)).clip(min=0) ** 2 / (4 * width)
