"""The size of a mesh and of its elements."""

import numpy as np
from matplotlib.figure import Figure

from radiomat.arrays import Floats, Ints
from radiomat.geometry import TetMesh, quality
from radiomat.report.charts.style import INK, new_figure
from radiomat.report.tables import Column, Table

_BRICK_EDGES = [(k + layer, (k + 1) % 4 + layer) for layer in (0, 4) for k in range(4)] + [
    (k, k + 4) for k in range(4)
]
#: Six tetrahedra around a brick's diagonal.
_BRICK_AS_TETRAHEDRA = [(0, a, b, 6) for a, b in ((1, 2), (2, 3), (3, 7), (7, 4), (4, 5), (5, 1))]


def shortest_edges_mm(nodes: Floats, cells: Ints) -> Floats:
    if cells.shape[1] == 4:
        return quality.shortest_edges(TetMesh(nodes, cells))
    shortest = np.full(len(cells), np.inf)
    for a, b in (cells[:, edge].T for edge in _BRICK_EDGES):
        # Wedges and tetrahedra repeat corners, and those edges do not exist.
        shortest = np.minimum(shortest, np.where(a == b, np.inf, np.linalg.norm(nodes[a] - nodes[b], axis=1)))
    return shortest


def mesh_table(name: str, nodes: Floats, cells: Ints, edges_mm: Floats) -> Table:
    pieces = [(0, 1, 2, 3)] if cells.shape[1] == 4 else _BRICK_AS_TETRAHEDRA
    volume_mm3 = np.abs(sum(quality.volumes(TetMesh(nodes, cells[:, piece])) for piece in pieces)).sum()
    columns = [
        Column("solid elements", ",d"),
        Column("nodes", ",d"),
        Column("size (mm)", "s"),
        Column("volume (cm³)", ".4g"),
        *(Column(f"shortest edge, {word} (mm)", ".4g") for word in ("mean", "min", "max")),
    ]
    size = " × ".join(f"{length:.4g}" for length in np.ptp(nodes, axis=0))
    figures = [float(value) for value in (volume_mm3 / 1000, edges_mm.mean(), edges_mm.min(), edges_mm.max())]
    return Table(name, columns, [[len(cells), len(nodes), size, *figures]])


def edge_histogram(edges_mm: Floats) -> Figure:
    figure = new_figure(3.0)
    axes = figure.add_subplot(xlabel="shortest edge of an element (mm)", ylabel="number of elements")
    axes.set_title("Shortest edges")
    counts, borders = np.histogram(edges_mm, bins=70, range=(0, 1.07 * float(edges_mm.max())))
    axes.stairs(counts, borders, fill=True, color="#5e7ba3")
    axes.axvline(
        float(edges_mm.mean()), color=INK, linestyle="--", linewidth=1, label=f"mean {edges_mm.mean():.4g} mm"
    )
    axes.legend(loc="upper left")
    axes.set_xlim(0, borders[-1])
    return figure
