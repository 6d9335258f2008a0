"""The one driver that runs a test on a model, with the specimen's free faces free of stress."""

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
    model: Model, isochoric: Floats, swelling: ArrayLike | None, dt_ms: float = 0.0, last: Step | None = None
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
    # Newton's method, which bisects where it would leave the bracket.
    for _ in range(60):
        here, beside = at(np.stack([log_J, log_J + 1e-7])).stresses[..., 2]
        low, high = np.where(here < 0, log_J, low), np.where(here > 0, log_J, high)
        with np.errstate(all="ignore"):
            guess = log_J - 1e-7 * here / (beside - here)
        previous, log_J = log_J, np.where((low <= guess) & (guess <= high), guess, (low + high) / 2)
        if np.abs(log_J - previous).max(initial=0) < 1e-9:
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


def replay(model: Model, history: History, *, compressible: bool = True) -> Floats:
    """The model's nominal stress at each point of a test, in MPa.

    `compressible` takes the model's own bulk modulus, as a run does. A fit holds the volume.
    """
    if not model.inelastic:
        return first_loading(model, history.mode, history.stretch, compressible=compressible)
    if model.maxwell and history.time_s is None:
        raise InputError(
            f"{history.source} has no time, and the stress of {model.name} depends on the rate.\n"
            "Add a column of time, or pass --rate PER_SECOND."
        )
    stretch, dt_ms, measured = path_of(history)
    swelling = SWELLING[history.mode] if compressible else None
    last, stresses = Step(np.ones(3), np.zeros(3), at_rest(model)), []
    for isochoric, dt in zip(principal_stretches(history.mode, stretch), dt_ms, strict=True):
        last = step_to(model, isochoric, swelling, dt, last)
        stresses.append(last.nominal_stress)
    return np.array(stresses)[measured]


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
