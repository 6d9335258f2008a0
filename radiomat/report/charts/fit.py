"""Models against the test data that they were fitted on."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from radiomat.materials.model import Fit, Model
from radiomat.materials.modes import MODES
from radiomat.materials.reference import mean_squared_error, nominal_stress
from radiomat.report.charts.style import MUTED, add_legend, mark_places, new_figure, short

MAX_POINTS_DRAWN = 400
_MEASURED = {"marker": "o", "markersize": 4.5, "markerfacecolor": "white", "color": MUTED, "linestyle": ""}


def fit_chart(fit: Fit, models: Sequence[tuple[str, Model, dict]]) -> Figure:
    """`models` holds labels, models and line styles. Good fits overlap, so errors are drawn too."""
    modes = [mode for mode in MODES if any(point.mode == mode for point in fit.points)]
    figure = new_figure(5.6)
    panels = figure.subplots(2, len(modes), squeeze=False, sharex="col", height_ratios=(2.2, 1))
    for (curves, errors), mode in zip(panels.T, modes, strict=True):
        points = np.array(sorted((p.stretch, p.measured) for p in fit.points if p.mode == mode))
        stretch, measured = points[:: -(-len(points) // MAX_POINTS_DRAWN)].T
        dense = np.linspace(min(points[0, 0], 1), max(points[-1, 0], 1), 150)
        errors.axhline(0, color=MUTED, linewidth=0.8)
        for line, (_, model, style) in enumerate(models):
            curves.plot(dense, nominal_stress(model, mode, dense), **style | {"marker": ""})
            error = nominal_stress(model, mode, stretch) - measured
            marks = mark_places(line, len(models), len(stretch))
            errors.plot(stretch, error, linewidth=1.1, markevery=marks, **style)
        curves.plot(stretch, measured, **_MEASURED)
        curves.set_title(mode.replace("_", " ").capitalize())
        errors.set_xlabel("stretch λ (–)")
        curves.set_ylabel("nominal stress (MPa)")
        errors.set_ylabel("error (MPa)")
    figure.align_ylabels()
    add_legend(
        figure,
        [Line2D([], [], **_MEASURED), *(Line2D([], [], **style) for *_, style in models)],  # type: ignore[arg-type]
        ["measured"]
        + [f"{short(label)}: MSE {mean_squared_error(m, fit.points):.3e} MPa²" for label, m, _ in models],
    )
    return figure
