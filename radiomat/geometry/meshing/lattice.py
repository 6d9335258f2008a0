"""Nodes for the inside of a part: a body-centred cubic lattice, whose tetrahedra are nearly regular."""

import numpy as np
from scipy.spatial import KDTree

from radiomat.arrays import Floats, Ints
from radiomat.geometry.surface import Surface, unit

# In cells: how far inner nodes stay from the surface, and where nodes go that fill the lattice's gaps.
CLEARANCE = 0.5
FILLER_DEPTH = 0.65
FILLER_SPACING = 0.8
# Odd fractions of a cell, so that no column of the lattice runs exactly through an edge of the surface.
_OFFSET = np.array([0.1373, 0.2719, 0.3141])


def inner_nodes(surface: Surface, cell_mm: float) -> Floats:
    origins = surface.nodes.min(axis=0) + cell_mm * np.array([_OFFSET, _OFFSET + 0.5])
    inside = [_whole_points((surface.nodes - o)[surface.triangles] / cell_mm) * cell_mm + o for o in origins]
    points = np.concatenate(inside)
    samples = np.concatenate([surface.nodes, surface.nodes[surface.triangles].mean(axis=1)])
    points = _away_from(samples, points, CLEARANCE * cell_mm)
    # In a thin wall, a whole layer of the lattice can be too near the surface.
    under = samples[len(surface.nodes) :] - FILLER_DEPTH * cell_mm * unit(surface.area_vectors())
    fillers = _away_from(points, _away_from(samples, under, CLEARANCE * cell_mm), FILLER_SPACING * cell_mm)
    return np.concatenate([points, _thinned(fillers, FILLER_SPACING * cell_mm)])


def _away_from(others: Floats, points: Floats, distance_mm: float) -> Floats:
    return points[np.isinf(KDTree(others).query(points, distance_upper_bound=distance_mm)[0])]


def _thinned(points: Floats, distance_mm: float) -> Floats:
    kept = np.ones(len(points), dtype=bool)
    for k, near in enumerate(KDTree(points).query_ball_point(points, distance_mm)):
        if kept[k]:
            kept[near] = False
            kept[k] = True
    return points[kept]


def _whole_points(triangles: Floats) -> Ints:
    """The points with whole coordinates inside closed triangles: each column enters and leaves in turn."""
    low = np.ceil(triangles[..., :2].min(axis=1)).astype(int)
    spans = np.floor(triangles[..., :2].max(axis=1)).astype(int) - low + 1
    owner, rank = _expand(spans.prod(axis=1))
    columns = low[owner] + np.column_stack(np.divmod(rank, spans[owner, 1]))
    x, y = (triangles[owner, :, :2] - columns[:, None]).T
    weights = (x[[1, 2, 0]] * y[[2, 0, 1]] - x[[2, 0, 1]] * y[[1, 2, 0]]).T
    hit = (weights > 0).all(axis=1) | (weights < 0).all(axis=1)
    heights = np.average(triangles[owner[hit], :, 2], weights=weights[hit], axis=1)
    order = np.lexsort((heights, *columns[hit].T))
    columns, heights = columns[hit][order], np.ceil(heights[order]).astype(int)
    _, group, crossings = np.unique(columns, axis=0, return_inverse=True, return_counts=True)
    paired = crossings[group.ravel()] % 2 == 0
    columns, heights = columns[paired], heights[paired]
    stretch, step = _expand(heights[1::2] - heights[::2])
    return np.column_stack([columns[::2][stretch], heights[::2][stretch] + step])


def _expand(counts: Ints) -> tuple[Ints, Ints]:
    """For counts (2, 3): the owners (0, 0, 1, 1, 1) and the ranks (0, 1, 0, 1, 2)."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
