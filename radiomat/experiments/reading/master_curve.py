"""Reading a DMA master curve: storage and loss modulus over frequency."""

import re
from pathlib import Path

import numpy as np

from radiomat.arrays import Floats
from radiomat.errors import InputError
from radiomat.experiments.curve import MasterCurve
from radiomat.experiments.reading import measures
from radiomat.experiments.reading import vocabulary as v
from radiomat.experiments.reading.columns import column_named, listing
from radiomat.experiments.reading.hints import CurveHints
from radiomat.experiments.reading.labels import Label
from radiomat.experiments.reading.sources import Block, blocks_in
from radiomat.experiments.reading.units import size_of
from radiomat.experiments.reading.values import values_of
from radiomat.experiments.reading.words import spaced

#: A longer file is not searched for a master curve.
MAX_FILE_MB = 8
MAX_POINTS = 2000
#: Sweeps that differ by more, in kelvin, are not at one temperature.
SAME_TEMPERATURE = 3

_PRIME = "['′’´`]"
_STORAGE = re.compile(
    rf"stor|speicher|conservation|储能|貯蔵|elastic mod|\b[eg] ?(?:{_PRIME}(?!{_PRIME})|prime|p\b|1\b)"
)
_LOSS = re.compile(
    rf"loss|verlust|perte|损耗|損失|viscous mod|\b[eg] ?(?:{_PRIME}{{2}}|[\"”]|d(?:ouble)? ?prime|pp\b|2\b)"
)
_TAN_DELTA = re.compile(r"\btan|\btg\b|factor|faktor")
_SHEAR = re.compile(r"\bg(?:p|prime|stor\w*)?(?![a-z])|shear|schub|scher|torsion|cisaill")
_TENSILE = re.compile(
    r"\be(?:p|prime|stor\w*)?(?![a-z])|young|tensi|compress|bending|flexur|cantilever|\bzug"
)
_REDUCED = re.compile(r"reduc|reduz|shift|master|\ba ?t\b")


def is_master_curve(path: str | Path) -> bool:
    """Whether a file's header names a storage modulus and a loss. False for one that cannot be read."""
    path = Path(path)
    try:
        return path.stat().st_size < MAX_FILE_MB * 2**20 and any(
            map(_has_moduli, blocks_in(path, CurveHints())[0])
        )
    except (InputError, OSError):
        return False


def read_master_curve(path: str | Path, hints: CurveHints | None = None) -> MasterCurve:
    path, hints = Path(path), hints or CurveHints()
    blocks = blocks_in(path, hints)[0]
    blocks = [block for block in blocks if _has_moduli(block)] or blocks[:1]
    if len(blocks) != 1:
        problem = f"it has {len(blocks)} sweeps" if blocks else "found no columns of numbers"
        raise InputError(
            f"{path}: {problem}.\nSave the master curve alone, or name it with --sheet or --curve."
        )
    table, layout, _ = block = blocks[0]
    source, title = table.source, f"{layout.title}\n{path.stem}\n{table.sheet}"
    f, storage, loss = _columns(block, hints)
    temperatures = [k for k in layout.numeric if re.match(r"temp|t$|t \(", layout.labels[k].name)]
    values = values_of(table, layout, [f, storage, loss], hints.decimal, temperatures[:1], largest=1e60)
    labels, columns = (
        values.labels,
        {k: _linear(values.labels[k], each) for k, each in values.columns.items()},
    )

    hz, f_note = _frequency(source, labels[f], columns[f])
    is_shear, why_kind = _is_shear(source, labels[storage], title, hints)
    unit, why = _unit(source, labels[storage], title, hints)
    stored = columns[storage] * size_of(unit)
    if labels[loss].has(_TAN_DELTA):
        lost, loss_note = stored * columns[loss], "tan δ"
    else:
        own = (
            _unit(source, labels[loss], title, hints)[0]
            if labels[loss].unit or labels[loss].has_unknown_unit
            else unit
        )
        lost, loss_note = columns[loss] * size_of(own), f"loss modulus in {own}"
    notes = [
        *values.notes,
        f"column {f + 1}: {f_note}",
        f"column {storage + 1}: storage modulus in {unit} ({why}), "
        + (f"in shear ({why_kind})" if is_shear else f"in tension ({why_kind}), with G = E/3"),
        f"column {loss + 1}: {loss_note}",
    ]
    sound = (hz > 0) & (stored > 0) & (lost >= 0)
    if not sound.all():
        notes.append(
            f"left out, for a negative value or a zero: row {', '.join(map(str, values.lines[~sound][:10]))}"
        )
    distinct = len(np.unique(hz[sound]))
    if distinct < 3:
        raise InputError(
            f"{source}: it has fewer than three frequencies.\n"
            "A master curve runs over frequency, at one temperature."
        )
    for k in temperatures[:1]:
        known = columns[k][~np.isnan(columns[k])]
        if (
            len(known)
            and np.ptp(known) > SAME_TEMPERATURE
            and len(np.unique(np.log10(hz[sound]).round(2))) < 0.6 * min(sound.sum(), 200)
        ):
            raise InputError(
                f"{source}: it repeats its frequencies at temperatures from {known.min():g} to "
                f"{known.max():g}.\n"
                "Shift the sweeps to one temperature in the instrument's software, and save that master "
                "curve."
            )
    if np.median(lost[sound] / stored[sound]) > 2:
        notes.append(
            "the loss is mostly over twice the storage, as in a liquid: check the order of the columns"
        )
    rows = np.flatnonzero(sound)[np.argsort(hz[sound], kind="stable")]
    if len(rows) > MAX_POINTS:
        notes.append(f"thinned from {len(rows):,} to {MAX_POINTS:,} points")
        rows = rows[np.linspace(0, len(rows) - 1, MAX_POINTS).round().astype(int)]
    share = 1 if is_shear else 1 / 3
    return MasterCurve(source, hz[rows], share * stored[rows], share * lost[rows], tuple(notes))


def _roles(block: Block) -> tuple[list[int], list[int], list[int]]:
    labels = {k: block.layout.labels[k] for k in block.layout.numeric}
    moduli = {k: label for k, label in labels.items() if not re.search("compli|viscosity|shift", label.name)}
    tangents = [k for k, label in moduli.items() if label.has(_TAN_DELTA) and not label.has(_REDUCED)]
    losses = [k for k, label in moduli.items() if label.has(_LOSS) and k not in tangents]
    stores = [k for k, label in moduli.items() if label.has(_STORAGE) and k not in losses]
    frequencies = [
        k
        for k, label in labels.items()
        if label.has(v.FREQUENCY) or (label.measured_in and label.measured_in.dimension == "frequency")
    ]
    return [k for k in frequencies if labels[k].has(_REDUCED)] or frequencies, stores, losses or tangents


def _has_moduli(block: Block) -> bool:
    return all(_roles(block))


def _columns(block: Block, hints: CurveHints) -> tuple[int, int, int]:
    table, layout, _ = block
    if hints.columns and len(hints.columns) == 3:
        f, storage, loss = (column_named(table, layout, name) for name in hints.columns)
        return f, storage, loss
    frequencies, stores, losses = _roles(block)
    if not frequencies or len(stores) != 1 or len(losses) != 1:
        raise InputError(
            f"{table.source}: it needs one column each of frequency, storage modulus, and loss modulus "
            "or tan δ, "
            f"and has {listing(layout)}.\nPass --columns F,STORAGE,LOSS with their numbers."
        )
    return frequencies[0], stores[0], losses[0]


def _linear(label: Label, values: Floats) -> Floats:
    if re.search(r"\b(?:log|lg)(?![a-z])", spaced(label.text)):
        return 10.0 ** values.clip(-60, 60)
    return np.exp(values.clip(-130, 130)) if re.search(r"\bln\b", spaced(label.text)) else values


def _frequency(source: str, label: Label, values: Floats) -> tuple[Floats, str]:
    unit, angular = label.measured_in, bool(re.search(r"omega|ω|\bw\b|\bang|kreis|\brad", spaced(label.text)))
    if unit and unit.dimension == "frequency":
        return values * unit.size, f"frequency in {unit.name} (from the header)"
    if (unit and unit.name != "1/s") or (not unit and re.search(r"rpm|cpm|[a-z]hz|/", label.text.lower())):
        raise InputError(
            f"{source}: the unit in {label.text!r:.60} is not known.\nWrite Hz or rad/s in the header."
        )
    return values * size_of(
        name := "rad/s" if angular else "Hz"
    ), f"frequency in {name} (assumed from its name)"


def _is_shear(source: str, label: Label, title: str, hints: CurveHints) -> tuple[bool, str]:
    if hints.modulus:
        return hints.modulus == "shear", "from --modulus"
    words = re.sub(r"\b[eg]p?(?![a-z])", "", spaced(title))
    for text, where in ((label.name, "the header"), (words, "the title")):
        if bool(_SHEAR.search(text)) != bool(_TENSILE.search(text)):
            return bool(_SHEAR.search(text)), f"from {where}"
    raise InputError(
        f"{source}: {label.text!r:.60} may be E′ or G′, which differ by a factor of 3.\n"
        "Pass --modulus tensile or --modulus shear."
    )


def _unit(source: str, label: Label, title: str, hints: CurveHints) -> tuple[str, str]:
    """Moduli span so many decades that their size cannot show their unit."""
    bare = Label(re.sub(r"(?i)^(?:log|lg|ln)(?:10)? ?\((.*)\)$", r"\1", label.text))
    if not (stated := measures.stated_unit(source, bare, title, hints)):
        raise InputError(f"{source}: {label.text!r:.60} has no unit.\n{measures.UNIT_HINT}")
    return stated
