"""Meshes of shells as text, written without the code under test."""

import itertools

import numpy as np

from tests.radioss.userdeck.deck_text import card, row


def shell(key, ishell=24, ismstr=2, ish3n=0, points=3, thickness=0.5, ithick=0, damping=0.0):
    rows = row(ishell, ismstr, ish3n), row(0.0, 0.0, 0.0, damping), row(points, 0, thickness, 0.0, 0, ithick)
    return card(f"/PROP/SHELL/{key}", "shell", *rows)


class Sheet:
    """One part of SHELL or SH3N, with its nodes and elements numbered from 1000 times its id."""

    never_driven = frozenset()

    def __init__(self, key, kind, quads):
        self.key, self.kind, self.ids = key, kind, {}
        pieces = [(0, 1, 2), (0, 2, 3)] if kind == "SH3N" else [(0, 1, 2, 3)]
        self.elements = [[self._node(quad[k]) for k in piece] for quad in quads for piece in pieces]
        self.element_ids = [1000 * key + index for index in range(len(self.elements))]

    def _node(self, point):
        return self.ids.setdefault(tuple(map(float, np.round(point, 9) + 0)), 1000 * self.key + len(self.ids))

    def __str__(self):
        rows = [row(key, *nodes) for key, nodes in zip(self.element_ids, self.elements, strict=True)]
        nodes = card("/NODE", *(row(key, *point) for point, key in self.ids.items()))
        return nodes + card(f"/{self.kind}/{self.key}", *rows)


def _grid(cells):
    corners = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    return np.array([corners + cell for cell in itertools.product(range(cells), repeat=2)]) / cells


def square(key, kind, cells=1, size=10.0):
    return Sheet(key, kind, np.pad(size * _grid(cells), [(0, 0), (0, 0), (0, 1)]))


def octant(key, kind, cells, radius):
    """An eighth of a sphere, whose normals point outward."""
    face = np.pad(np.tan(np.pi / 4 * _grid(cells)), [(0, 0), (0, 0), (0, 1)], constant_values=1)
    face *= radius / np.linalg.norm(face, axis=-1, keepdims=True)
    return Sheet(key, kind, np.concatenate([np.roll(face, turn, axis=-1) for turn in range(3)]))
