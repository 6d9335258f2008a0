"""The pictures of an inelastic fit: tests along their paths, and a master curve."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from radiomat.arrays import Floats
from radiomat.experiments import Change, History, MasterCurve
from radiomat.materials import MODES
from radiomat.training.figure import PANEL_INCHES, draw_changes, plain
from radiomat.training.inelastic.prony import Prony

MAX_MARKS, MAX_NAMED_TESTS = 250, 12
MARKS = {"marker": "o", "linestyle": "", "markerfacecolor": "none", "markersize": 3, "markeredgewidth": 0.6}


def path_figure(
    tests: Sequence[tuple[History, Floats]],
    changes: Sequence[Change] = (),
    master: tuple[MasterCurve, Prony] | None = None,
) -> Figure:
    """Each test with the model's stress along it, over the stretch and, where it has one, over the time."""
    modes = [mode for mode in MODES if any(test.mode == mode for test, _ in tests)]
    timed = any(test.time_s is not None for test, _ in tests)
    count = len(modes) + timed + bool(master)
    rows = -(-min(len(tests), MAX_NAMED_TESTS) // 3)
    figure = Figure(
        figsize=(max(1.2 * PANEL_INCHES * count, 9), PANEL_INCHES + 0.5 + 0.25 * rows), layout="constrained"
    )
    panels = figure.subplots(1, count, squeeze=False)[0]
    legend: dict[str, Artist] = {}
    for number, (test, stress) in enumerate(tests):
        over = [(panels[modes.index(test.mode)], test.stretch)]
        over += [] if test.time_s is None else [(panels[len(modes)], test.time_s)]
        for axes, x in over:
            every = 1 + len(x) // MAX_MARKS
            axes.plot(x[::every], test.stress_mpa[::every], color=f"C{number}", **MARKS)
            (line,) = axes.plot(x, stress, color=f"C{number}", linewidth=1.2)
        if len(tests) <= MAX_NAMED_TESTS:
            legend[plain(f"{number + 1}: {test.source.rpartition('/')[2][:40]}")] = line
    for axes, mode in zip(panels, modes, strict=False):
        axes.set(
            title=mode.replace("_", " ").capitalize(), xlabel="Stretch (–)", ylabel="Nominal stress (MPa)"
        )
        legend |= draw_changes(axes, mode, changes)
    if timed:
        panels[len(modes)].set(title="Over time", xlabel="Time (s)", ylabel="Nominal stress (MPa)")
        lengths = [test.time_s[-1] for test, _ in tests if test.time_s is not None]
        if max(lengths) > 20 * min(lengths) > 0:
            panels[len(modes)].set_xscale("symlog", linthresh=min(lengths) / 30)
    if master:
        _draw_master_curve(panels[-1], *master)
    for axes in panels:
        axes.grid(color="0.9")
    figure.suptitle("Circles are measured, and lines are the model", fontsize="medium")
    if legend:
        figure.legend(list(legend.values()), list(legend), loc="outside lower center", ncols=3, frameon=False)
    return figure


def _draw_master_curve(axes: Axes, curve: MasterCurve, prony: Prony) -> None:
    dense = np.geomspace(curve.frequency_hz[0], curve.frequency_hz[-1], 400)
    measured = (curve.storage_shear_mpa, curve.loss_shear_mpa)
    for number, (label, values, fitted) in enumerate(
        zip(("G′", "G″"), measured, prony.moduli(dense), strict=True)
    ):
        axes.loglog(curve.frequency_hz, values, color=f"C{number}", **MARKS)
        axes.loglog(dense, fitted, color=f"C{number}", label=label)
    axes.set(title="Master curve", xlabel="Frequency (Hz)", ylabel="Shear modulus (MPa)")
    axes.legend(frameon=False)
