"""From loose triangles to a closed surface that faces outwards, or to the place where that fails."""

from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from radiomat.arrays import Floats, Ints
from radiomat.errors import InputError
from radiomat.geometry.mesh import place
from radiomat.geometry.surface import Surface, groups

#: As a part of the surface's size. It closes the cracks that rounding to six digits leaves.
WELD_TOLERANCE = 2e-5
MAX_SHELLS = 200
_REPAIR = "Repair it in your CAD or mesh program, and export it again."


def closed_surface(corners: Floats, path: Path) -> Surface:
    nodes, triangles = np.unique(corners.reshape(-1, 3) + 0.0, axis=0, return_inverse=True)
    surface = _welded(_without_collapsed(nodes, triangles.reshape(-1, 3)))
    if len(surface.triangles) == 0:
        raise InputError(f"{path}: none of its triangles has an area.\n{_REPAIR}")
    edges, uses = _edge_uses(surface)
    for wrong, what in (
        (uses == 1, "the surface leaks. Edges with a triangle on one side only"),
        (uses > 2, "the surface has inner walls or doubled triangles. Edges with over two triangles"),
    ):
        if wrong.any():
            start, end = surface.nodes[edges[wrong.argmax()]]
            raise InputError(
                f"{path}: {what}: {wrong.sum()}, the first from {place(start)} to {place(end)}.\n{_REPAIR}"
            )
    return _facing_outwards(surface, path)


def _without_collapsed(nodes: Floats, triangles: Ints) -> Surface:
    kept = triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]
    used, numbers = np.unique(kept, return_inverse=True)
    return Surface(nodes[used], numbers.reshape(-1, 3))


def _edge_uses(surface: Surface) -> tuple[Ints, Ints]:
    _, first, uses = np.unique(surface.side_keys(), return_index=True, return_counts=True)
    return surface.sides()[first], uses


def _welded(surface: Surface) -> Surface:
    edges, uses = _edge_uses(surface)
    loose = np.unique(edges[uses == 1])
    if len(loose) == 0:
        return surface
    tolerance = WELD_TOLERANCE * np.ptp(surface.nodes, axis=0).max()
    # A fixed number of neighbours, because all pairs in a dense cluster would be too many.
    distances, near = KDTree(surface.nodes[loose]).query(
        surface.nodes[loose], 4, distance_upper_bound=tolerance
    )
    rows, columns = np.nonzero(np.isfinite(distances))
    labels = groups(len(surface.nodes), loose[np.column_stack([rows, near[rows, columns]])])
    _, first = np.unique(labels, return_index=True)
    return _without_collapsed(surface.nodes[first], labels[surface.triangles])


def _facing_outwards(surface: Surface, path: Path) -> Surface:
    """STL files are often careless about the order of corners, so it is worked out anew."""
    count, twins = len(surface.triangles), surface.twin_sides()
    pairs = twins // 3
    # Triangle k turned over is k + count. Neighbours agree if they run along their edge in opposite ways.
    agreeing = pairs + np.outer(np.equal(*surface.sides()[twins.T, 0]), (0, count))
    as_given, turned = groups(2 * count, np.r_[agreeing, (agreeing + count) % (2 * count)]).reshape(2, -1)
    triangles = np.where((turned < as_given)[:, None], surface.triangles[:, ::-1], surface.triangles)
    labels, shell_of = np.unique(np.minimum(as_given, turned), return_inverse=True)
    if len(labels) > MAX_SHELLS:
        raise InputError(f"{path}: it has {len(labels)} separate surfaces, and the limit is {MAX_SHELLS}.")
    shells = [Surface(surface.nodes, triangles[shell_of == k]) for k in range(len(labels))]
    for k, shell in enumerate(shells):
        point = shell.nodes[shell.triangles[0]].mean(axis=0)
        if abs(shell.volume()) < 1e-9 * shell.area() ** 1.5 or (as_given == turned)[shell_of == k].any():
            raise InputError(f"{path}: the surface through {place(point)} has no inside.\n{_REPAIR}")
        is_cavity = Surface(surface.nodes, triangles[shell_of != k]).encloses(point)
        if (shell.volume() < 0) != is_cavity:
            triangles[shell_of == k] = shell.triangles[:, ::-1]
    return Surface(surface.nodes, triangles)
