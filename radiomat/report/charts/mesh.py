"""The size of a mesh and of its elements."""

import numpy as np
from matplotlib.figure import Figure

from radiomat.arrays import Floats, Ints
from radiomat.geometry import quality
from radiomat.report.charts.style import INK, new_figure
from radiomat.report.render.skin import mesh_of_cells
from radiomat.report.tables import Column, Table


def shortest_edges_mm(nodes: Floats, cells: Ints) -> Floats:
    return quality.shortest_edges(mesh_of_cells(nodes, cells))


def mesh_table(name: str, nodes: Floats, cells: Ints, edges_mm: Floats) -> Table:
    # Decks number their corners in either sense.
    volume_mm3 = np.abs(quality.volumes(mesh_of_cells(nodes, cells))).sum()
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
