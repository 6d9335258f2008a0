"""Reading a test of compressibility: hydrostatic, or compression in a rigid cup."""

import re
from pathlib import Path

import numpy as np

from radiomat.arrays import Floats
from radiomat.errors import InputError
from radiomat.experiments.curve import VolumetricTest
from radiomat.experiments.reading import measures
from radiomat.experiments.reading import vocabulary as v
from radiomat.experiments.reading.columns import column_named, columns_of, listing
from radiomat.experiments.reading.hints import CurveHints
from radiomat.experiments.reading.labels import Label
from radiomat.experiments.reading.sources import Block, blocks_in
from radiomat.experiments.reading.units import size_of
from radiomat.experiments.reading.values import values_of
from radiomat.experiments.reading.words import modes_in, spaced

#: The bulk moduli, in MPa, at which a pressure with no unit is taken as MPa.
BULK_MODULI_MPA = (100, 10_000)
VOLUME_RATIOS = (0.3, 1.5)
MAX_POINTS = 2000
#: `train` has one set of curve flags, and those belong to its curves.
_IN_HEADER = "Name the columns in a header, such as: volume ratio, pressure (MPa)."


def read_volumetric(path: str | Path, hints: CurveHints | None = None) -> VolumetricTest:
    """The first loading. Of several blocks, the one that speaks of volume or of confinement."""
    path, hints = Path(path), hints or CurveHints()
    blocks, _ = blocks_in(path, hints, volumetric=True)
    blocks = [block for block in blocks if _speaks_of_volume(block)] or blocks
    if not blocks:
        raise InputError(f"{path}: found no two columns of numbers.\n{_IN_HEADER}")
    if len(blocks) > 1:
        names = ", ".join(block.layout.name or block.table.sheet for block in blocks[:12])
        raise InputError(f"{path}: it has several tests: {names}.\nSave the volumetric test alone.")
    table, layout, specimen = block = blocks[0]
    if not _speaks_of_volume(block, path.stem) and (
        modes := modes_in(f"{path.stem} {layout.title}", loosely=False)
    ):
        raise InputError(
            f"{table.source}: it is called {min(modes)}, but a volumetric test is confined on all sides."
        )
    x, y = _columns(block, hints)
    values = values_of(table, layout, [x, y], hints.decimal)
    x_label, y_label = values.labels[x], values.labels[y]
    is_force, is_travel = y_label.quantity == "force", x_label.quantity == "displacement"
    try:
        specimen.missing(hints, y_label if is_force else None, x_label if is_travel else None, True)
    except InputError as error:
        raise InputError(
            f"{str(error).splitlines()[0]}\n"
            "Add lines such as 'Diameter: 6.35 mm' and 'Height: 2 mm' above the table."
        ) from error
    change, pressure = values.columns[x], values.columns[y]
    if is_travel:
        unit, (length, _) = (
            measures.raw_unit(table.source, x_label, "length", hints)[0],
            specimen.length_mm(hints, x_label, True),
        )
        change, x_note = (
            (change - change[0]) * size_of(unit) / length,
            f"travel in {unit}, over a height of {length:g} mm",
        )
    else:
        change, x_note = _change_of_volume(table.source, x_label, change, pressure, hints)
    if is_force:
        unit, (area, _) = (
            measures.raw_unit(table.source, y_label, "force", hints)[0],
            specimen.area_mm2(hints),
        )
        pressure, stated, y_note = (
            pressure * size_of(unit) / area,
            True,
            f"force in {unit}, on an area of {area:.6g} mm²",
        )
    else:
        found = measures.stated_unit(table.source, y_label, f"{layout.title}\n{path.stem}", hints)
        unit, why = found or ("MPa", "assumed")
        pressure, stated, y_note = pressure * size_of(unit), bool(found), f"pressure in {unit} ({why})"

    notes = [*values.notes, *table.notes, f"column {x + 1}: {x_note}", f"column {y + 1}: {y_note}"]
    peak = int(np.abs(pressure).argmax())
    if not change[peak] or not pressure[peak]:
        raise InputError(f"{table.source}: its volume or its pressure does not change.")
    # Such tests squeeze, whichever sign they give that. Only a ratio of volumes shows a swelling for sure.
    change = change if x_note == "volume ratio" else -change * np.sign(change[peak])
    pressure = -pressure * np.sign(pressure[peak] * change[peak])
    if not VOLUME_RATIOS[0] < 1 + change.min() <= 1 + change.max() < VOLUME_RATIOS[1]:
        raise InputError(
            f"{table.source}: the volume ratio runs from {1 + change.min():g} to {1 + change.max():g}, "
            "which no rubber's does.\n"
            "If the column is in per cent, put % in its header."
        )
    if abs(pressure[0]) < 0.1 * abs(pressure[peak]) and peak < len(change) - 1:
        notes.append(
            f"left out, after the highest pressure: rows {values.lines[peak + 1]} to {values.lines[-1]}"
        )
        change, pressure = change[: peak + 1], pressure[: peak + 1]
    if hints.repair != "off":
        change, pressure = _seated(change, pressure, notes)
    modulus = -float(change @ pressure / (change @ change))
    if not stated and not BULK_MODULI_MPA[0] < modulus < BULK_MODULI_MPA[1]:
        raise InputError(
            f"{table.source}: the pressure has no unit, and in MPa it would give a bulk modulus near "
            f"{modulus:.3g} MPa, "
            "which is unusual for rubber.\n"
            "Save it as a table with the unit in its header: volume ratio, pressure (kPa)."
        )
    if not _speaks_of_volume(block, f"{path.stem} {layout.title}") and modulus < 0.2 * BULK_MODULI_MPA[0]:
        raise InputError(
            f"{table.source}: it would give a bulk modulus of {modulus:.3g} MPa, so it is likely not "
            "confined on all sides.\n"
            f"If it is, say so. {_IN_HEADER}"
        )
    if not x_label.has(v.VOLUME):
        notes.append("read as compression in a rigid cup, with the axial stress as the pressure")
    rows = np.unique(np.linspace(0, len(change) - 1, MAX_POINTS).round().astype(int))
    notes += [f"thinned from {len(change):,} to {len(rows):,} points"] * (len(rows) < len(change))
    return VolumetricTest(table.source, 1 + change[rows], pressure[rows], tuple(notes))


def _speaks_of_volume(block: Block, name: str = "") -> bool:
    if any(label.has(v.VOLUME) for label in block.layout.labels):
        return True
    words = [name, block.table.sheet, block.layout.name, *(label.text for label in block.layout.labels)]
    return bool(re.search(r"volum|(?<!un)confined|hydrostat|bulk|pressure", spaced(" ".join(words))))


def _columns(block: Block, hints: CurveHints) -> tuple[int, int]:
    table, layout, _ = block
    if hints.columns:
        return column_named(table, layout, hints.columns[0]), column_named(table, layout, hints.columns[1])
    ys = [
        k
        for k in layout.numeric
        if layout.labels[k].has(v.PRESSURE) and layout.labels[k].quantity in ("stress", None)
    ]
    ys = ys or columns_of(layout, "stress") or columns_of(layout, "force")
    xs = [k for k in layout.numeric if layout.labels[k].has(v.VOLUME) and k not in ys]
    xs = xs or columns_of(layout, "deformation") or columns_of(layout, "displacement")
    xs = xs or [k for k in columns_of(layout, None) if k not in ys]
    if len(xs) != 1 or len(ys) != 1:
        raise InputError(
            f"{table.source}: it needs one column of volume ratio or strain and one of pressure, "
            f"and has {listing(layout)}.\n{_IN_HEADER}"
        )
    return xs[0], ys[0]


def _change_of_volume(
    source: str, label: Label, x: Floats, pressure: Floats, hints: CurveHints
) -> tuple[Floats, str]:
    """J − 1, with either sign."""
    x = x / 100 if label.is_percent or hints.x == "percent" else x
    at_rest = x[np.abs(pressure).argmin()]
    if label.has(v.TRUE) or hints.x == "true-strain":
        return np.expm1(-np.abs(x)), "logarithmic strain"
    if abs(at_rest - 1) < 0.2 and not re.search(r"m3|\bml\b|\bcc\b", spaced(label.text).replace("^", "")):
        return x - 1, "volume ratio"
    if (
        label.has(v.VOLUME)
        and not label.has(v.STRAIN)
        and re.search(r"m3|\bml\b|\bcc\b", spaced(label.text).replace("^", ""))
    ):
        if np.ptp(x) >= 0.5 * abs(at_rest):
            raise InputError(
                f"{source}: {label.text!r:.40} is a change of volume, of an unknown whole.\n{_IN_HEADER}"
            )
        return x / at_rest - 1, "volume, against that at the lowest pressure"
    return x, "volumetric strain" + " in per cent" * label.is_percent


def _seated(change: Floats, pressure: Floats, notes: list[str]) -> tuple[Floats, Floats]:
    """A button first fills its cup, at almost no pressure. The stiff part is carried back to no pressure."""
    stiff = pressure > 0.2 * pressure.max()
    if pressure.max() <= 0 or len(np.unique((pressure[stiff] / pressure.max()).round(6))) < 3:
        return change, pressure
    (gap, *_), _ = np.polynomial.polynomial.polyfit(
        pressure[stiff] / pressure.max(), change[stiff], 2, full=True
    )
    if gap > 0.05 * change.min() or gap < 0.95 * change.min():
        return change, pressure
    kept = stiff | ((change <= gap + 1e-9) & (pressure < 0.01 * pressure.max()))
    notes.append(
        f"shifted the volume by {-gap:+.3g}, and left out {(~kept).sum()} rows in which the specimen "
        "settles in its cup"
    )
    return (change[kept] - gap) / (1 + gap), pressure[kept]
