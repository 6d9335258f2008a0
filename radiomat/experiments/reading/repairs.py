"""What a real test has and the rubber has not: slack and offsets at the start, and the rows after a break."""

from dataclasses import replace

import numpy as np

from radiomat.arrays import Floats
from radiomat.experiments.reading.account import Account, Readings
from radiomat.experiments.segments import Segment, noise_of

#: A loading whose stress ends below this share of its peak has failed.
BROKEN = 0.8
#: The start is judged by the curve over this much strain.
EARLY_STRAIN = 0.5
KEEP = "--repair off keeps the file as it is"


def repaired(test: Readings, account: Account) -> Readings:
    unloaded = abs(test.stress_mpa[0]) < 0.3 * np.abs(test.stress_mpa).max()
    # Where the machine's zero is off, the first row is the better guide to the state of rest.
    rough = replace(test, stretch=test.stretch - (test.stretch[0] - 1) * unloaded).history()
    end = _break(test, rough.segments, account)
    if end < len(test):
        account.changes.append(test[end:].as_change("after the break"))
        account.notes.append(
            f"left out, as the specimen broke at stretch {test.stretch[end - 1]:.4g}: {test[end:].span} "
            f"({KEEP})"
        )
        test = test[:end]
    if unloaded and rough.segments and rough.segments[0].kind == "loading":
        return _from_rest(test, min(rough.segments[0].last + 1, end), account)
    if abs(test.stretch[0] - 1) < 1e-3 and not unloaded:
        account.warn(
            f"the stress is {test.stress_mpa[0]:.3g} MPa at stretch 1, where a specimen is unloaded."
        )
    return test


def _break(test: Readings, segments: tuple[Segment, ...], account: Account) -> int:
    """The number of rows before the specimen failed."""
    size, noise, jitter = np.abs(test.stress_mpa), noise_of(test.stress_mpa), noise_of(test.stretch)
    later = np.maximum.accumulate(size[::-1])[::-1]
    for kind, first, last in segments:
        way = np.sign(test.stretch[last] - test.stretch[first])
        stress = test.stress_mpa[first : last + 1] * way
        peak = first + int(np.flatnonzero(stress >= stress.max() - 4 * noise)[-1])
        if kind == "loading" and stress.max() > 0.2 * later[0]:
            went_on = abs(test.stretch[last] - test.stretch[peak]) > 4 * jitter
            if went_on and later[last] < BROKEN * size[peak] - 4 * noise:
                return peak + 1
            fall = np.maximum.accumulate(stress) - stress
            if fall.max() > 0.2 * stress.max() + 8 * noise and len(stress) >= 30:
                row = test.lines[first + int(fall.argmax())]
                account.warn(f"the stress falls and recovers near row {row}. A grip may have slipped.")
        elif kind in ("relaxation", "creep") and last - first >= 1:
            # No relaxation takes the stress away between two readings.
            drops = np.flatnonzero(later[first + 1 : last + 1] < 0.05 * size[first:last] - 4 * noise)
            if len(drops) and size[first + drops[0]] > 0.1 * later[0]:
                return first + int(drops[0]) + 1
    # The last reading may come after the crosshead has stopped.
    if len(test) > 3 and size[-1] < 0.05 * size[-2] and test.stretch[-1] == test.stretch[-2]:
        return len(test) - 1 if size[-2] > 0.2 * later[0] else len(test)
    return len(test)


def _from_rest(test: Readings, count: int, account: Account) -> Readings:
    """Slack is found as in a toe correction, by carrying the early curve back to no load."""
    way = 1.0 if test.stretch[count - 1] > test.stretch[0] else -1.0
    strain, stress = way * (test.stretch[:count] - 1), way * test.stress_mpa[:count]
    noise, jitter = noise_of(stress), noise_of(strain)
    waiting = max(int(np.argmax(strain > strain[0] + max(4 * jitter, 1e-4))), 1)
    floor = float(np.median(stress[:waiting]))
    if not (line := _early_line(strain, stress - floor, noise, way)):
        return test
    origin, slope, scale = line
    flat = int(np.argmax(strain >= origin - 1e-9))
    length = origin - strain[0]
    shift, first = 0.0, 0
    if (
        flat
        and slope * length > max(4 * noise, 0.01 * scale)
        and _is_flat(stress[: flat + 1], slope * length)
    ):
        floor = float(np.median(stress[: max(flat // 2, 1)]))
        shift = (_early_line(strain, stress - floor, noise, way) or line)[0]
        first = int(np.argmax(strain >= shift - 1e-9))
    elif abs(strain[0]) > max(4 * jitter, 2e-3):
        if abs(floor) < 0.2 * slope * abs(strain[0]):
            shift = float(np.median(strain[:waiting])) - floor / slope
        floor = 0.0
    if abs(floor) < max(3 * noise / np.sqrt(max(first // 2, waiting)), 0.01 * scale):
        floor = 0.0
    return _moved(test, first, way * shift * (abs(shift) > 1e-9), way * floor, account)


def _is_flat(stress: Floats, rise: float) -> bool:
    """A straight line would rise by `rise` over these rows, and a rounded toe rises by a quarter of it."""
    halves = np.array_split(stress, 2)
    return bool(halves[1].mean() - halves[0].mean() < 0.15 * rise and stress[-1] - stress[0] < 0.6 * rise)


def _early_line(
    strain: Floats, stress: Floats, noise: float, way: float
) -> tuple[float, float, float] | None:
    """The strain at which the early curve has no stress, its slope there, and its largest stress."""
    low = np.flatnonzero(stress <= max(4 * noise, 0.01 * stress.max()))
    if not len(low) or len(stress) - (start := int(low[-1]) + 1) < 3:
        return None
    scale = float(stress[start:][strain[start:] <= strain[start] + EARLY_STRAIN].max())
    rows = np.arange(int(np.flatnonzero(stress < 0.1 * scale)[-1:].sum()) + 1, len(stress))
    rows = rows[: max(int(np.argmax(stress[rows] > 0.5 * scale)), 3)]
    if scale <= 0 or len(np.unique((stress[rows] / scale).round(6))) < 3:
        return None
    origin, slope = float(strain[start - 1]), 0.0
    for _ in range(4):
        # Against λ − λ⁻², the stress of a rubber is nearly straight, in compression too.
        stretch = (1 + way * (strain[rows] - origin)).clip(0.01)
        (gap, linear, bend), _ = np.polynomial.polynomial.polyfit(
            stress[rows] / scale, way * (stretch - stretch**-2) / 3, 2, full=True
        )
        origin, slope = origin + gap, scale / linear if linear > 0 else 0.0
    if not slope or bend < -0.4 * linear or abs(gap) > 0.01:
        return None
    # Where few rows were logged, the last one with no load is the start.
    last = int(np.flatnonzero(stress[:start] <= 0.005 * scale)[-1:].sum())
    if abs(origin - strain[last]) < 0.3 * (strain[last + 1] - strain[last]):
        origin = float(strain[last])
    return origin, slope, scale


def _moved(test: Readings, first: int, stretch: float, stress_mpa: float, account: Account) -> Readings:
    if first:
        account.changes.append(test[:first].as_change("slack"))
        account.notes.append(f"left out, as slack before the load rises: {test[:first].span} ({KEEP})")
    kept = test[first:]
    if stretch or stress_mpa:
        account.changes.append(kept.as_change("before the shift to rest", shifted=True))
        shifts = [f"stretch by {-stretch:+.4g}"] * bool(stretch) + [
            f"stress by {-stress_mpa:+.4g} MPa"
        ] * bool(stress_mpa)
        account.notes.append(f"shifted {' and '.join(shifts)}, to remove the offset at the start ({KEEP})")
    return replace(kept, stretch=kept.stretch - stretch, stress_mpa=kept.stress_mpa - stress_mpa)
