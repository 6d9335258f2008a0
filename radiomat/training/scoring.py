"""How well a model matches measured points."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from radiomat.arrays import Floats
from radiomat.errors import InputError
from radiomat.materials import MODES, Mode, Model, Point, predict


@dataclass(frozen=True)
class Score:
    """A model's nominal stress at each point, in MPa. Errors are unweighted means, in MPa²."""

    points: tuple[Point, ...]
    predicted: Floats

    def _squared_errors(self) -> Floats:
        return (self.predicted - [point.measured for point in self.points]) ** 2

    @property
    def mse(self) -> float:
        return float(self._squared_errors().mean())

    @property
    def mse_by_mode(self) -> dict[Mode, float]:
        errors, modes = self._squared_errors(), np.array([point.mode for point in self.points])
        return {mode: float(errors[modes == mode].mean()) for mode in MODES if mode in modes}

    def as_json(self) -> dict[str, Any]:
        points = zip(self.points, self.predicted.tolist(), strict=True)
        return {
            "mse": self.mse,
            "mse_by_mode": self.mse_by_mode,
            "points": [{**point.model_dump(), "predicted": predicted} for point, predicted in points],
        }


def evaluate(model: Model, points: Sequence[Point]) -> Score:
    """Compare a model with measured points, as in an incompressible test."""
    if not points:
        raise InputError("There are no points to compare the model with.")
    with np.errstate(all="ignore"):
        score = Score(tuple(points), predict(model, points))
        if not np.isfinite(score.mse):
            raise InputError(f"The stress of {model.name} overflows on these points.\nCheck its parameters.")
    return score
