"""Which column is the deformation, and which the stress."""

import numpy as np

from radiomat.arrays import Floats
from radiomat.errors import InputError
from radiomat.experiments.reading.hints import CurveHints
from radiomat.experiments.reading.layout import Layout
from radiomat.experiments.reading.table import Table

COLUMNS_HINT = "--columns X,Y with the numbers of the deformation's column and the stress's"


def candidate_columns(table: Table, layout: Layout, hints: CurveHints) -> tuple[int, int, bool]:
    """The two columns, and whether their order (deformation, stress) is known."""
    if hints.columns:
        x, y = (_column_named(table, layout, name) for name in hints.columns)
        if x == y:
            raise InputError(f"{table.source}: --columns names column {x + 1} twice.")
        return x, y, True
    by_axis = {
        axis: [k for k in layout.numeric if layout.labels[k].axis == axis] for axis in ("x", "y", None)
    }
    xs = _preferred(by_axis["x"], [layout.labels[k].deformation for k in by_axis["x"]]) or by_axis[None]
    ys = _preferred(by_axis["y"], [layout.labels[k].stress_kind for k in by_axis["y"]]) or by_axis[None]
    if len(xs) == len(ys) == 1 and xs != ys:
        return xs[0], ys[0], True
    if xs == ys and len(xs) == 2:
        return xs[0], xs[1], False
    listing = ", ".join(f"{k + 1} {layout.labels[k].text[:40]!r}" for k in layout.numeric[:12])
    if not xs or not ys or len({*xs, *ys}) < 2:
        raise InputError(
            f"{table.source}: it needs a column of stretch or strain and one of stress, and has {listing}.\n"
            "Divide a force by the undeformed area, and a displacement by the gauge length. "
            f"If the columns are right as they are, pass {COLUMNS_HINT}."
        )
    raise InputError(f"{table.source}: several columns could be the curve: {listing}.\nPass {COLUMNS_HINT}.")


def _preferred(columns: list[int], kinds: list[str | None]) -> list[int]:
    """Columns that give one curve in different measures, such as nominal and true stress, are no choice."""
    if columns and None not in kinds and len(set(kinds)) == len(kinds):
        order = ["stretch", "strain", "percent", "true-strain", "nominal", "true"]
        return [min(zip(columns, kinds, strict=True), key=lambda pair: order.index(str(pair[1])))[0]]
    return columns


def _column_named(table: Table, layout: Layout, name: str) -> int:
    found = [k for k in layout.numeric if name.lower() in (str(k + 1), layout.labels[k].text.lower())]
    if len(found) != 1:
        raise InputError(
            f"{table.source}: --columns names {name!r}, and the columns of numbers are "
            f"{', '.join(f'{k + 1} {layout.labels[k].text[:40]}'.strip() for k in layout.numeric)}."
        )
    return found[0]


def looks_like_stretch(x: Floats, stress: Floats) -> bool:
    """Whether the stress vanishes near x = 1. For a strain it vanishes near 0."""
    nearest = np.argsort(np.abs(stress), kind="stable")[: max(2, len(x) // 10)]
    near_x, near_stress = x[nearest], stress[nearest]
    if x.min() <= 0 or abs(near_x[0] - 1) > 0.5:
        return False
    at_rest = near_x.mean()
    if np.ptp(near_stress) > 0:
        scaled = near_stress / np.abs(near_stress).max()
        at_rest = np.polynomial.polynomial.polyfit(scaled, near_x, 1)[0]
    return bool(abs(at_rest - 1) < 0.2)
