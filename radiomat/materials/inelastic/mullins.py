"""Mullins softening (R. W. Ogden and D. G. Roxburgh, Proc. R. Soc. A 455, 1999), as Radioss has it."""

from typing import Self

import numpy as np
from pydantic import Field, model_validator

from radiomat.arrays import Floats
from radiomat.schema import Strict


def softening(W: Floats, W_max: Floats, r: Floats | float, scale: Floats) -> Floats:
    from scipy.special import erf

    return 1 - erf((W_max - W) / scale) / r


class Mullins(Strict):
    """The elastic law's stress is scaled by η = 1 − erf((W_max − W) / (m + β W_max)) / r.

    W is ψ_iso, and the state W_max is its largest value so far.
    """

    r: float = Field(ge=1)
    m_mpa: float = Field(ge=0)
    beta: float = Field(default=0.0, ge=0)

    @model_validator(mode="after")
    def _has_a_scale(self) -> Self:
        if self.m_mpa == 0 and self.beta == 0:
            raise ValueError("m_mpa and beta cannot both be 0")
        return self

    def _scale(self, W_max: Floats) -> Floats:
        return np.maximum(self.m_mpa + self.beta * W_max, 1e-30)

    def factor(self, W: Floats, W_max: Floats) -> Floats:
        """η."""
        return softening(W, W_max, self.r, self._scale(W_max))

    def withheld(self, W: Floats, W_max: Floats) -> Floats:
        """∫ (1 − η) dW from W to W_max. From W = 0, it is the energy that the damage has taken."""
        scale = self._scale(W_max)
        x = (W_max - W) / scale
        return (W_max - W) * (1 - self.factor(W, W_max)) + scale * np.expm1(-x * x) / (
            np.sqrt(np.pi) * self.r
        )
