"""The physics-augmented neural network (PANN) of Maurer et al. 2026."""

from typing import Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from radiomat.arrays import Floats
from radiomat.materials.activations import ACTIVATIONS
from radiomat.materials.elastic.law import InvariantLaw, Potential, root_term
from radiomat.schema import Strict

MAX_HIDDEN_LAYERS = 16
MAX_WIDTH = 256


class Layer(Strict):
    """A hidden layer: one row of weights and one bias for each neuron."""

    weights: tuple[tuple[float, ...], ...] = Field(min_length=1, max_length=MAX_WIDTH)
    biases: tuple[float, ...]


class Pann(InvariantLaw):
    """ψ_iso = N(Ī1, Ī2^1.5) + c √Ī2, where N is an input-convex network and c is `sqrt_i2`.

    With no negative weight and c = 0, ψ_iso is polyconvex. A network with negative weights can be
    loaded, so that `verify` can name them, but it is never compiled for a run.
    """

    kind: Literal["pann"] = "pann"
    activation: str
    layers: tuple[Layer, ...] = Field(min_length=1, max_length=MAX_HIDDEN_LAYERS)
    output_weights: tuple[float, ...]
    sqrt_i2: float = Field(default=0.0, ge=0)

    @field_validator("activation")
    @classmethod
    def _known_activation(cls, name: str) -> str:
        if name not in ACTIVATIONS:
            raise ValueError(f"the activations are {', '.join(ACTIVATIONS)}")
        return name

    @model_validator(mode="after")
    def _shapes_fit(self) -> Self:
        inputs = 2
        for number, layer in enumerate(self.layers, start=1):
            if any(len(row) != inputs for row in layer.weights):
                raise ValueError(f"layer {number} has {inputs} inputs, so each row needs {inputs} weights")
            inputs = len(layer.weights)
            if len(layer.biases) != inputs:
                raise ValueError(f"layer {number} has {inputs} neurons but {len(layer.biases)} biases")
        if len(self.output_weights) != inputs:
            raise ValueError(f"there are {len(self.output_weights)} output weights for {inputs} neurons")
        return self

    @property
    def hidden(self) -> tuple[int, ...]:
        """The width of each hidden layer."""
        return tuple(len(layer.biases) for layer in self.layers)

    def negative_weights(self) -> list[str]:
        """The place and value of each weight that breaks convexity, counted from 1."""
        matrices = [layer.weights for layer in self.layers] + [(self.output_weights,)]
        return [
            f"W{number}[{row + 1}, {column + 1}] = {matrix[row][column]:.6g}"
            for number, matrix in enumerate(matrices, start=1)
            for row, column in np.argwhere(np.array(matrix) < 0)
        ]

    def potential(self, I1_bar: Floats, I2_bar: Floats) -> Potential:
        root = np.sqrt(I2_bar)
        zero = np.zeros_like(root)
        # Every neuron carries its value and its five derivatives through the network.
        state = np.stack(
            [
                np.array([I1_bar, zero + 1, zero, zero, zero, zero]),
                np.array([root**3, zero, 1.5 * root, zero, zero, 0.75 / root]),
            ],
            axis=-1,
        )
        for layer in self.layers:
            z, z1, z2, z11, z12, z22 = state @ np.array(layer.weights).T
            h, slope, curvature = ACTIVATIONS[self.activation](z + np.array(layer.biases))
            state = np.array(
                [
                    h,
                    slope * z1,
                    slope * z2,
                    slope * z11 + curvature * z1 * z1,
                    slope * z12 + curvature * z1 * z2,
                    slope * z22 + curvature * z2 * z2,
                ]
            )
        return Potential(*(state @ np.array(self.output_weights) + root_term(self.sqrt_i2, I2_bar)))

    def curvature_bound(self, I1_bar: Floats, I2_bar: Floats, s1: Floats, s2: Floats) -> Floats:
        # c √Ī2 is concave, so the bound holds without it, and the Fortran leaves it out too.
        network = self.model_copy(update={"sqrt_i2": 0.0})
        return InvariantLaw.curvature_bound(network, I1_bar, I2_bar, s1, s2)
