"""The picture of a fit: one panel for each test mode. It needs no screen and no PyTorch."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from radiomat.files import replacing
from radiomat.materials import MODES, Model, Point, mean_squared_error, nominal_stress

PANEL_INCHES = 3.8
LINE_STYLES = ("-", "--", "-.", ":")


def fit_figure(
    models: Sequence[Model], points: Sequence[Point], colours: Mapping[str, str] | None = None
) -> Figure:
    """The measured points, and each model's curves with its MSE. `colours` goes by the model's name."""
    modes = [mode for mode in MODES if any(point.mode == mode for point in points)]
    figure = Figure(figsize=(max(PANEL_INCHES * len(modes), 6), PANEL_INCHES + 0.5), layout="constrained")
    # A pair of dollar signs in a name would be typeset as a formula.
    labels = [
        f"{m.name[:40]}, MSE {mean_squared_error(m, points):.2e} MPa²".replace("$", r"\$") for m in models
    ]
    for axes, mode in zip(figure.subplots(1, len(modes), squeeze=False)[0], modes, strict=True):
        stretch, measured = np.array([(p.stretch, p.measured) for p in points if p.mode == mode]).T
        size = 4.5 if len(stretch) < 200 else 1.5
        lines = axes.plot(stretch, measured, "o", color="0.2", markerfacecolor="none", markersize=size)
        dense = np.linspace(min(stretch.min(), 1), max(stretch.max(), 1), 300)
        for number, model in enumerate(models):
            style = LINE_STYLES[number % len(LINE_STYLES)]
            colour = (colours or {}).get(model.name, f"C{number}")
            lines += axes.plot(dense, nominal_stress(model, mode, dense), style, color=colour)
        axes.set(
            title=mode.replace("_", " ").capitalize(), xlabel="Stretch (–)", ylabel="Nominal stress (MPa)"
        )
        axes.grid(color="0.9")
    columns = 3 if len(modes) == 3 else 2 if len(modes) == 2 else 1
    figure.legend(lines, ["measured", *labels], loc="outside lower center", ncols=columns, frameon=False)
    return figure


def save_fit_figure(models: Sequence[Model], points: Sequence[Point], path: str | Path) -> None:
    """The suffix of `path` chooses the format."""
    with replacing(Path(path)) as scratch:
        fit_figure(models, points).savefig(scratch, dpi=150)
