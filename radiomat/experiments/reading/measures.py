"""From the numbers in a file to stretch and nominal stress in MPa. Each step also says how it decided."""

import numpy as np

from radiomat.arrays import Floats
from radiomat.errors import InputError
from radiomat.experiments.reading.columns import looks_like_stretch
from radiomat.experiments.reading.hints import CurveHints
from radiomat.experiments.reading.words import MPA_PER_UNIT, Deformation, Label, says_true_stress, units_in

#: No rubber reaches this strain, so larger numbers under "strain" are likely per cent.
LARGEST_PLAIN_STRAIN = 12
#: The shear moduli, in MPa, at which stresses with no unit are taken as MPa. psi would give 145 times more.
RUBBER_MODULI_MPA = (0.005, 10)

DEFORMATION_NAMES = {
    "stretch": "stretch",
    "strain": "engineering strain",
    "percent": "engineering strain in per cent",
    "true-strain": "true strain",
}
X_HINT = "--x stretch, --x strain, --x percent or --x true-strain"
UNIT_HINT = f"Pass --stress-unit with one of {', '.join(MPA_PER_UNIT)}."


def _chosen(flag: str, choice: str, in_header: str | None) -> str:
    return f"from {flag}" + (f", against the header's {in_header}" if in_header not in (None, choice) else "")


def deformation_of(
    source: str, label: Label, x: Floats, y: Floats, hints: CurveHints
) -> tuple[Deformation, str]:
    if hints.x:
        return hints.x, _chosen("--x", hints.x, label.deformation)
    kind, is_stretch = label.deformation, looks_like_stretch(x, y)
    if label.is_unusual_strain:
        problem = f"{label.text!r:.60} is not clearly one of the known measures of deformation"
    elif kind is None and not is_stretch:
        problem = "nothing says whether the deformation is a stretch, a strain or per cent"
    elif kind is None:
        return "stretch", "since the stress vanishes at 1"
    elif kind in ("strain", "true-strain") and is_stretch:
        problem = f"the header says {label.text!r:.60}, but the stress vanishes at 1, as for a stretch"
    elif kind == "strain" and (x.max() > LARGEST_PLAIN_STRAIN or x.min() <= -1):
        problem = f"the strain runs from {x.min():g} to {x.max():g}, which looks like per cent"
    else:
        return kind, "from the header"
    raise InputError(f"{source}: {problem}.\nPass {X_HINT}.")


def to_stretch(x: Floats, kind: Deformation) -> Floats:
    if kind == "true-strain":
        return np.exp(x.clip(-700, 700))
    return x if kind == "stretch" else 1 + x / (100 if kind == "percent" else 1)


def stress_kind_of(source: str, label: Label, title: str, hints: CurveHints) -> tuple[str, str]:
    if hints.y:
        return hints.y, _chosen("--y", hints.y, label.stress_kind)
    if label.stress_kind:
        return label.stress_kind, "from the header"
    if says_true_stress(title):
        raise InputError(
            f"{source}: its name or title speaks of true stress, but the stress column does not say.\n"
            "Pass --y true or --y nominal."
        )
    return "nominal", "assumed; --y changes it"


def unit_of(
    source: str, label: Label, title: str, stretch: Floats, stress: Floats, hints: CurveHints
) -> tuple[str, str]:
    if hints.stress_unit:
        return hints.stress_unit, _chosen("--stress-unit", hints.stress_unit, label.unit)
    if label.unit:
        return label.unit, "from the header"
    if label.has_unknown_unit:
        raise InputError(f"{source}: the unit in {label.text!r:.60} is not known.\n{UNIT_HINT}")
    # In a title, a bar is the specimen.
    if others := set(units_in(title)) - {"MPa", "bar"}:
        raise InputError(
            f"{source}: its name or title mentions {min(others)}, but the stress has no unit.\n{UNIT_HINT}"
        )
    loaded = stretch != 1
    modulus = np.median(np.abs(stress[loaded] / (stretch - stretch**-2)[loaded])) if loaded.any() else 1
    if not RUBBER_MODULI_MPA[0] < modulus < RUBBER_MODULI_MPA[1]:
        raise InputError(
            f"{source}: the stress has no unit, and in MPa it would give a shear modulus near "
            f"{modulus:.3g} MPa, which is unusual for rubber.\n{UNIT_HINT}"
        )
    return "MPa", "assumed; --stress-unit changes it"
