"""The one driver that runs a test on a model, with the specimen's free faces free of stress."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from radiomat.arrays import Floats, Ints
from radiomat.errors import InputError
from radiomat.experiments.history import History
from radiomat.materials import Fit, Mode, Model, State, at_rest, update
from radiomat.materials.modes import principal_stretches
from radiomat.materials.reference import elastic_part

#: A change of volume goes into the free directions of a test, as J to these powers.
SWELLING: dict[Mode, tuple[float, float, float]] = {
    "uniaxial": (0, 0.5, 0.5),
    "equibiaxial": (0, 0, 1),
    "pure_shear": (0, 0, 1),
}
VOLUME_RATIOS = (0.05, 20.0)
#: A viscous model is stepped by at most this much logarithmic strain, and this share of the age of a hold.
STRAIN_STEP, AGE_STEP, MAX_STEPS_IN_HOLD = 0.01, 0.2, 8


class Step(NamedTuple):
    """Where a specimen is: its principal stretches and Cauchy stresses, and its state."""

    stretches: Floats
    stresses: Floats
    state: State

    @property
    def nominal_stress(self) -> Floats:
        """In the first direction. Where the volume is held, a pressure frees the third face."""
        return (self.stresses[..., 0] - self.stresses[..., 2]) * self.stretches[..., 1:].prod(axis=-1)


def step_to(
    model: Model,
    isochoric: Floats,
    swelling: ArrayLike | None,
    dt_ms: Floats | float = 0.0,
    last: Step | None = None,
) -> Step:
    """Go to the stretches isochoric · J^swelling, with the J that frees the third face, or with J = 1."""
    state = last.state if last else at_rest(model)
    before = last.stretches[..., None] * np.eye(3) if last else None

    def at(log_J: Floats) -> Step:
        stretches = isochoric * np.exp(log_J[..., None] * np.asarray(0 if swelling is None else swelling))
        stress, after = update(model, stretches[..., None] * np.eye(3), dt_ms, state, before)
        return Step(stretches, np.linalg.diagonal(stress), after)

    log_J = np.zeros(isochoric.shape[:-1])
    if swelling is None:
        return at(log_J)
    log_J = log_J + (np.log(last.stretches.prod(axis=-1)) if last else 0)
    low, high = (log_J * 0 + np.log(J) for J in VOLUME_RATIOS)
    # Newton's method, which bisects where it would leave the bracket. The error is its last step squared.
    for _ in range(60):
        here, beside = at(np.stack([log_J, log_J + 1e-7])).stresses[..., 2]
        low, high = np.where(here < 0, log_J, low), np.where(here > 0, log_J, high)
        with np.errstate(all="ignore"):
            guess = log_J - 1e-7 * here / (beside - here)
        previous, log_J = log_J, np.where((low <= guess) & (guess <= high), guess, (low + high) / 2)
        if np.abs(log_J - previous).max(initial=0) < 1e-5:
            break
    return at(log_J)


def first_loading(model: Model, mode: Mode, stretch: ArrayLike, *, compressible: bool = True) -> Floats:
    """The nominal stress of a fresh specimen that is taken slowly to each stretch."""
    swelling = SWELLING[mode] if compressible else None
    return step_to(elastic_part(model), principal_stretches(mode, stretch), swelling).nominal_stress


def path_of(history: History) -> tuple[Floats, Floats, Ints]:
    """Stretch and time step in ms of a test that starts at rest, and which steps end at a measured point."""
    stretch = np.r_[1.0, history.stretch]
    if history.time_s is None:
        return stretch[1:], np.zeros(len(history)), np.arange(len(history))
    time_ms = 1000 * np.r_[0.0, history.time_s]
    strain, dt = np.abs(np.diff(np.log(stretch))), np.diff(time_ms)
    moved_at = np.maximum.accumulate(np.where(np.r_[0, strain] > STRAIN_STEP / 10, time_ms, 0))
    age = np.maximum(time_ms[1:] - moved_at[1:], 1e-300)
    in_hold = np.where(strain > STRAIN_STEP / 10, 1, np.minimum(dt / (AGE_STEP * age), MAX_STEPS_IN_HOLD))
    counts = np.ceil(np.maximum(np.maximum(strain / STRAIN_STEP, in_hold), 1)).astype(int)
    ends = np.cumsum(counts)
    fine = np.interp(np.arange(1, ends[-1] + 1), np.r_[0, ends], stretch)
    return fine, np.repeat(dt / counts, counts), ends - 1


def padded_paths(histories: Sequence[History]) -> tuple[Floats, Floats, list[Ints]]:
    """`path_of` for many tests: principal stretches (steps, tests, 3) and time steps, padded with no time."""
    stretches, time_steps, measured = zip(*map(path_of, histories), strict=True)
    steps = max(map(len, stretches))
    principal = [
        principal_stretches(history.mode, np.pad(stretch, (0, steps - len(stretch)), "edge"))
        for history, stretch in zip(histories, stretches, strict=True)
    ]
    dt_ms = [np.pad(each, (0, steps - len(each))) for each in time_steps]
    return np.stack(principal, axis=1), np.stack(dt_ms, axis=1), list(measured)


def replay(model: Model, history: History, *, compressible: bool = True) -> Floats:
    """The model's nominal stress at each point of a test, in MPa.

    `compressible` takes the model's own bulk modulus, as a run does. A fit holds the volume.
    """
    return replay_all(model, [history], compressible=compressible)[0]


def replay_all(model: Model, histories: Sequence[History], *, compressible: bool = True) -> list[Floats]:
    """Many tests side by side, which takes little longer than one."""
    if not (model.inelastic and histories):
        return [
            first_loading(model, each.mode, each.stretch, compressible=compressible) for each in histories
        ]
    if model.maxwell and (untimed := [each.source for each in histories if each.time_s is None]):
        raise InputError(
            f"{untimed[0]} has no time, and the stress of {model.name} depends on the rate.\n"
            "Add a column of time, or pass --rate PER_SECOND."
        )
    stretches, dt_ms, measured = padded_paths(histories)
    swelling = np.array([SWELLING[each.mode] for each in histories]) if compressible else None
    last, stresses = Step(np.ones(3), np.zeros(3), at_rest(model)), []
    for isochoric, dt in zip(stretches, dt_ms, strict=True):
        last = step_to(model, isochoric, swelling, dt, last)
        stresses.append(last.nominal_stress)
    return [path[rows] for path, rows in zip(np.transpose(stresses), measured, strict=True)]


def recorded_tests(fit: Fit) -> list[History]:
    """The tests in a model file: those that were fitted along their paths, or else one for each mode."""
    if fit.tests:
        ends = np.cumsum([test.count for test in fit.tests])
        rows = [
            (fit.points[end - test.count : end], test.time_s)
            for test, end in zip(fit.tests, ends, strict=True)
        ]
    else:
        by_stretch = sorted(fit.points, key=lambda point: point.stretch)
        rows = [(tuple(point for point in by_stretch if point.mode == mode), None) for mode in SWELLING]
    return [
        History(
            f"test {number}",
            points[0].mode,
            np.array([point.stretch for point in points]),
            np.array([point.measured for point in points]),
            None if time_s is None else np.array(time_s),
        )
        for number, (points, time_s) in enumerate(rows, start=1)
        if points
    ]


def as_fitted(model: Model, fit: Fit, test: History) -> Floats:
    """The stress that a fit held against one of its `recorded_tests`."""
    in_order = fit.tests and (test.time_s is not None or not model.maxwell)
    return replay(model if in_order else elastic_part(model), test, compressible=False)
