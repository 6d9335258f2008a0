"""What a user may choose about a fit."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from radiomat.materials import Mode
from radiomat.materials.activations import ACTIVATIONS
from radiomat.materials.elastic.pann import MAX_HIDDEN_LAYERS, MAX_WIDTH
from radiomat.materials.model import DEFAULT_BULK_MODULUS_MPA, DEFAULT_DENSITY_G_MM3
from radiomat.materials.volumetric import Volumetric
from radiomat.schema import Strict

SHORT_ACTIVATIONS = {"sp": "softplus", "sqp": "squareplus"}
#: Levenberg-Marquardt holds a row of this length for each sample, and SLSQP a square matrix.
MAX_PARAMETERS = {"lm": 100_000, "slsqp": 1_000}


def full_activation(name: str) -> str:
    return SHORT_ACTIVATIONS.get(name.lower(), name.lower())


class TrainOptions(Strict):
    """The flags of `radiomat train`."""

    law: Literal["pann", "carroll"] = "pann"
    activation: str = "squareplus"
    hidden: tuple[Annotated[int, Field(ge=1, le=MAX_WIDTH)], ...] = Field(
        default=(5, 5), min_length=1, max_length=MAX_HIDDEN_LAYERS
    )
    sqrt_i2: bool = False
    weights: dict[Mode, Annotated[float, Field(ge=0, le=1e9)]] = Field(default_factory=dict)
    optimizer: Literal["lm", "slsqp"] = "lm"
    starts: int = Field(default=16, ge=1, le=1000)
    seed: int = Field(default=0, ge=0)
    smoothing: float = Field(default=1.0, ge=0, le=1e6)
    volumetric: Volumetric = "quadratic"
    bulk_modulus_mpa: float = Field(default=DEFAULT_BULK_MODULUS_MPA, gt=0)
    density_g_mm3: float = Field(default=DEFAULT_DENSITY_G_MM3, gt=0)

    @field_validator("activation")
    @classmethod
    def _known_activation(cls, name: str) -> str:
        if full_activation(name) not in ACTIVATIONS:
            raise ValueError(f"the activations are {', '.join([*SHORT_ACTIVATIONS, *ACTIVATIONS])}")
        return full_activation(name)

    @model_validator(mode="after")
    def _small_enough(self) -> Self:
        count = (
            sum(n * (m + 1) for n, m in zip(self.hidden, (2, *self.hidden), strict=False)) + self.hidden[-1]
        )
        if count > MAX_PARAMETERS[self.optimizer]:
            raise ValueError(
                f"this network has {count:,} parameters, and the optimizer {self.optimizer} takes up to "
                f"{MAX_PARAMETERS[self.optimizer]:,}. Choose fewer or narrower layers"
            )
        return self
