"""Reading a curve file into measured tests, with an account of how it was read."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from radiomat.arrays import Ints
from radiomat.errors import InputError
from radiomat.experiments.curve import Curve
from radiomat.experiments.reading import lateral, measures, signs
from radiomat.experiments.reading import vocabulary as v
from radiomat.experiments.reading.account import Account, Readings
from radiomat.experiments.reading.assembly import assembled
from radiomat.experiments.reading.columns import NoCurveError
from radiomat.experiments.reading.hints import CurveHints
from radiomat.experiments.reading.modes import RowModes, filled_down, modes_of
from radiomat.experiments.reading.repairs import repaired
from radiomat.experiments.reading.sequence import MAX_SPECIMENS, from_rest_outward, specimens_in, timed
from radiomat.experiments.reading.signals import Signals, signals_of
from radiomat.experiments.reading.sources import Block, blocks_in
from radiomat.experiments.reading.words import says_compression
from radiomat.materials import Mode

MAX_STRESS_MPA = 1e6


def read_curves(path: str | Path, hints: CurveHints | None = None) -> list[Curve]:
    """One curve for each block of numbers: a file, a sheet, a specimen's table or a deck's card."""
    path, hints = Path(path), hints or CurveHints()
    blocks, notes = blocks_in(path, hints)
    curves, refusals = [], []
    for block in blocks:
        try:
            curves.append(_curve(path, block, hints))
        except NoCurveError as error:
            refusals.append(error)
    if not curves:
        raise next(iter(refusals), None) or InputError(
            f"{path}: found no two columns of numbers that make a "
            f"curve{''.join(f'; {note}' for note in notes)}.\n"
            "A curve has a stretch or strain and a stress in each row, and at least two rows. "
            "--columns X,Y reads any two columns."
        )
    if not all(map(_is_cloud, curves)):
        notes += [
            f"left out, as a table of results and no curve: {each.source}"
            for each in curves
            if _is_cloud(each)
        ]
        curves = [each for each in curves if not _is_cloud(each)]
    notes += [f"left out: {str(error).splitlines()[0]}" for error in refusals]
    return [replace(curves[0], notes=(*curves[0].notes, *notes)), *curves[1:]]


def _is_cloud(curve: Curve) -> bool:
    """A few points close together and far from rest are the results of several specimens."""
    strain = np.abs(np.concatenate([history.stretch for history in curve.histories]) - 1)
    return len(strain) < 50 and strain.min() > 0.6 * strain.max() and curve.histories[0].time_s is None


def _curve(path: Path, block: Block, hints: CurveHints) -> Curve:
    table, layout, _ = block
    account = Account(table.source)
    signals = signals_of(path, block, hints, account)
    shown = None
    if signals.lateral_stretch is not None:
        shown = lateral.mode_shown(
            measures.to_stretch(signals.deformation, signals.measure), signals.lateral_stretch
        )
    used, rows = np.unique(signals.values.rows, return_inverse=True)
    row_modes = modes_of(path, table, layout, [layout.data[index] for index in used], hints, shown)
    account.notes += [*signals.values.notes[1:], *table.notes]

    tests = []
    for mode, compressed, own in _groups(block, used, rows, row_modes):
        test = _signed(block, signals, own, mode, _said(block, signals, compressed, hints), account)
        for specimen in specimens_in(test, account):
            halves = from_rest_outward(specimen)
            if hints.repair != "off" and len(halves) == 1 and len(specimen) > 2:
                halves = [repaired(halves[0], account)]
            tests += [timed(half, hints.rate) for half in halves]
    for test in tests:
        signs.check_stretches(table, test, signals.kind)
        if np.abs(test.stress_mpa).max() > MAX_STRESS_MPA:
            place = table.line(test.lines[np.abs(test.stress_mpa).argmax()])
            raise InputError(f"{place}: the stress is above {MAX_STRESS_MPA:g} MPa.\n{measures.UNIT_HINT}")
    if hints.rate and signals.kind != "time":
        used_rate = f"time from a rate of stretch of {hints.rate:g} per second (from --rate)"
        account.notes.append(
            used_rate if signals.time_s is None else "--rate is not used, since the file has time"
        )
    account.warn(signs.doubt_of_direction(tests[0], f"{path.stem} {table.sheet}" * (len(tests) == 1)))
    account.warn(measures.doubt_of_unit(tests[0].stretch, tests[0].stress_mpa, signals.stress_unit))
    return assembled(
        table, tests, signals.values.notes[0], row_modes.reason, signals.time_s is not None, account
    )


def _groups(block: Block, used: Ints, rows: Ints, modes: RowModes) -> list[tuple[Mode, bool, Ints]]:
    """The lines of each mode, and of each specimen that a column names."""
    layout = block.layout
    data = [layout.data[index] for index in used]
    naming = [
        k
        for k, label in enumerate(layout.labels)
        if label.has(v.SPECIMEN) and label.quantity in (None, "other")
    ]
    names = filled_down(data, naming[0]) if naming else []
    # A column called "sample" may also count the readings.
    if not names or len(set(names)) > len(names) / 2:
        names = [""] * len(data)
    keys = list(zip(modes.modes, modes.compressed, names, strict=True))
    numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
    if len(numbers) > MAX_SPECIMENS:
        raise InputError(
            f"{block.table.source}: it has more than {MAX_SPECIMENS} tests.\nSave fewer in a file."
        )
    group = np.array([numbers[key] for key in keys])[rows]
    return [
        (mode, compressed, np.flatnonzero(group == number))
        for (mode, compressed, _), number in numbers.items()
    ]


def _said(block: Block, signals: Signals, compressed: bool, hints: CurveHints) -> signs.Said:
    if hints.mode == "compression":
        return "--mode compression"
    own = " ".join(signals.values.labels[k].text for k in (signals.x, signals.y))
    if says_compression(own) or says_compression(
        " ".join(block.layout.labels[k].text for k in block.layout.numeric)
    ):
        return "the header"
    return "its name or title" if compressed and not hints.mode else None


def _signed(
    block: Block, signals: Signals, own: Ints, mode: Mode, said: signs.Said, account: Account
) -> Readings:
    """Stretch and nominal stress, with compression negative."""
    deformation, stress = signals.deformation[own], signals.stress_mpa[own]
    is_stretch = signals.measure == "stretch"
    flipped = signs.counts_compression_as_positive(account.source, deformation - is_stretch, stress, said)
    if flipped and is_stretch:
        raise signs.called_compression(account.source)
    if flipped:
        account.notes.append(f"compression is counted as positive, and is made negative (from {said})")
    stretch = measures.to_stretch(-deformation if flipped else deformation, signals.measure)
    time_s = None if signals.time_s is None else signals.time_s[own]
    test = Readings(mode, signals.values.lines[own], stretch, stress, time_s)
    if signals.kind != "displacement" or signals.is_true_stress:
        signs.check_stretches(block.table, test, signals.kind)
    if signals.lateral_stretch is not None:
        mode = lateral.checked_mode(mode, stretch, signals.lateral_stretch[own], not is_stretch, account)
    test = replace(test, mode=mode, stress_mpa=stress / stretch if signals.is_true_stress else stress)
    return signs.with_negative_compression(test, account, flipped)
