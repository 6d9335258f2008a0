"""A finite-strain Maxwell branch.

Its update is that of A. V. Shutov, R. Landgraf and J. Ihlemann (Comput. Methods Appl. Mech. Eng. 265, 2013),
which needs no iteration and is stable at any step.
"""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from radiomat.arrays import Floats
from radiomat.materials.activations.squareplus import squareplus
from radiomat.schema import Extended, Strict

MAX_NEURONS = 16


def drawn(state: Floats, start: Floats, end: Floats, steps: Floats) -> Floats:
    """A state after `steps` relaxation times, in which its target went evenly from `start` to `end`."""
    steps = np.maximum(steps, 1e-300)
    share = -np.expm1(-steps)
    return state + share * (start - state) + (1 - share / steps) * (end - start)


class Neurons(Strict):
    """One hidden layer, N(x) = Σ output_k SQuarePlus(weights_k · x + bias_k), which is positive."""

    weights: tuple[tuple[float, ...], ...] = Field(min_length=1, max_length=MAX_NEURONS)
    biases: tuple[float, ...]
    output_weights: tuple[Annotated[float, Field(gt=0)], ...]

    @model_validator(mode="after")
    def _shapes_fit(self) -> Self:
        if not len(self.weights) == len(self.biases) == len(self.output_weights):
            raise ValueError("each neuron needs a row of weights, a bias and an output weight")
        return self

    def along_first(self, *inputs: Floats | float) -> tuple[Floats, Floats, Floats]:
        """N, with its first and second derivative by the first input."""
        weights, output = np.array(self.weights), np.array(self.output_weights)
        value, slope, curvature = squareplus(np.stack(inputs, axis=-1) @ weights.T + self.biases)
        return value @ output, slope @ (output * weights[:, 0]), curvature @ (output * weights[:, 0] ** 2)


class Maxwell(Extended):
    """ψ = ½ μ g(x), with x = tr(C̄ Ci⁻¹) − 3. The state Ci relaxes toward C̄ with the time τ.

    Without networks, g(x) = x and τ is constant. `stiffening` makes g(x) = (N(x) − N(0)) / N′(0), which is
    convex and rising. `fluidity` makes τ(x, Ī1) = τ N(0, 0) / N(x, Ī1 − 3), which is positive. Relaxing
    lowers x, so the dissipation is never negative.
    """

    later_keys = ("stiffening", "fluidity")

    shear_modulus_mpa: float = Field(gt=0)
    relaxation_time_ms: float = Field(gt=0)
    stiffening: Neurons | None = None
    fluidity: Neurons | None = None

    @model_validator(mode="after")
    def _networks_fit(self) -> Self:
        if self.stiffening and any(len(row) != 1 or row[0] <= 0 for row in self.stiffening.weights):
            raise ValueError("each neuron of stiffening needs one weight, which is positive")
        if self.fluidity and any(len(row) != 2 for row in self.fluidity.weights):
            raise ValueError("each neuron of fluidity needs two weights")
        return self

    def potential(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        """ψ, with its first and second derivative by x."""
        half = self.shear_modulus_mpa / 2
        if not self.stiffening:
            return half * x, np.full_like(x, half), np.zeros_like(x)
        (value, slope, curvature), rest = self.stiffening.along_first(x), self.stiffening.along_first(0.0)
        return half * (value - rest[0]) / rest[1], half * slope / rest[1], half * curvature / rest[1]

    def relaxed(
        self, C_bar: Floats, dt_ms: Floats | float, Ci: Floats, start: Floats | None = None
    ) -> Floats:
        """Ci after a time at C̄, or on an even way from `start` to C̄. At small strain any step is exact."""
        start = C_bar if start is None else start
        steps = np.asarray(dt_ms) / self.relaxation_time_ms
        if self.fluidity:
            x = np.linalg.trace(start @ np.linalg.inv(Ci)) - 3
            now = self.fluidity.along_first(x, np.linalg.trace(start) - 3)[0]
            steps = steps * now / self.fluidity.along_first(0.0, 0.0)[0]
        mixed = drawn(Ci, start, C_bar, steps[..., None, None])
        return mixed / np.cbrt(np.linalg.det(mixed))[..., None, None]
