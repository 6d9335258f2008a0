"""t_EF with its spread, and where the rest of the CPU time goes."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from radiomat.report.charts.style import INK, Colours, add_legend, new_figure, short
from radiomat.report.speed import part_name
from radiomat.report.summary import SummaryRow
from radiomat.report.wording import model_name

#: A title, and rows that may be compared.
Group = tuple[str, Sequence[SummaryRow]]

#: Paul Tol's light scheme, which is not mistaken for the models' colours. Element forces stand out.
_PART_COLOURS = ("#5e7ba3", "#eedd88", "#ee8866", "#ffaabb", "#44bb99", "#bbcc33", "#d0d4da", "#99ddff")


def t_ef_chart(groups: Sequence[Group], colours: Colours) -> Figure:
    figure, panels = _panels(groups, 0.1)
    for axes, (_, rows) in zip(panels, groups, strict=True):
        for place, row in enumerate(rows):
            samples_ms, mean_ms = 1000 * np.array(row.samples_s), 1000 * row.t_ef_s
            hatch = "///" if row.kernel == "scalar" else None
            axes.barh(place, mean_ms, 0.62, color=colours(row.model), hatch=hatch, edgecolor="white")
            if row.repeats > 1:
                reach = np.abs([[samples_ms.min() - mean_ms], [samples_ms.max() - mean_ms]])
                axes.errorbar(mean_ms, place, xerr=reach, color="white", linewidth=3.2)
                axes.errorbar(mean_ms, place, xerr=reach, color=INK, capsize=4, linewidth=1.2)
            reference = "scalar Carroll" if row.reference_kernel == "scalar" else "Carroll"
            doubt = row.error_text and f", {row.error_text}"
            ratio = "" if row.relative is None else f"  ({row.relative:.3f} × {reference}{doubt})"
            _label_bar(axes, samples_ms.max(), place, f"{mean_ms:.4g}{ratio}")
        axes.set_xlim(0, 1750 * max(max(row.samples_s) for row in rows) or 1)
        axes.set_xlabel("t_EF: CPU time of the element forces (ms per cycle)")
    return figure


def breakdown_chart(groups: Sequence[Group]) -> Figure:
    figure, panels = _panels(groups, 0.6)
    names = dict.fromkeys(
        part_name(part) for _, rows in groups for row in rows for part in row.timing_s_per_cycle
    )
    parts = sorted(names, key=lambda name: "element forces" not in name)
    colour_of = {name: _PART_COLOURS[index % len(_PART_COLOURS)] for index, name in enumerate(parts)}
    for axes, (_, rows) in zip(panels, groups, strict=True):
        timings = [{part_name(part): s for part, s in row.timing_s_per_cycle.items()} for row in rows]
        total_ms = np.zeros(len(rows))
        for name in parts:
            part_ms = np.array([1000 * timing.get(name, 0.0) for timing in timings])
            axes.barh(
                range(len(rows)), part_ms, 0.62, left=total_ms, color=colour_of[name], edgecolor="white"
            )
            total_ms += part_ms
        for place, total in enumerate(total_ms):
            _label_bar(axes, total, place, f"{total:.4g}")
        axes.set_xlim(0, 1.1 * total_ms.max() or 1)
        axes.set_xlabel("CPU time (ms per cycle)")
    add_legend(figure, [Patch(color=colour_of[name]) for name in parts], parts)
    return figure


def _panels(groups: Sequence[Group], legend_inches: float) -> tuple[Figure, list[Axes]]:
    counts = [len(rows) for _, rows in groups]
    figure = new_figure(0.36 * sum(counts) + 0.9 * len(groups) + legend_inches)
    panels = list(figure.subplots(len(groups), squeeze=False, height_ratios=counts)[:, 0])
    for axes, (title, rows) in zip(panels, groups, strict=True):
        labels = [short(model_name(row, rows)) + " (scalar)" * (row.kernel == "scalar") for row in rows]
        axes.set_title(short(title, 90))
        axes.set_yticks(range(len(rows)), labels, color=INK)
        axes.set_ylim(len(rows) - 0.45, -0.55)
        axes.tick_params(axis="y", length=0)
        axes.grid(False, axis="y")
    return figure, panels


def _label_bar(axes: Axes, end: float, place: int, text: str) -> None:
    axes.annotate(text, (end, place), xytext=(7, 0), textcoords="offset points", va="center")
