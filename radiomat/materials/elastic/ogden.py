"""Ogden's law. Radioss has it built in as LAW42, which is the baseline for radiomat's own laws."""

from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from radiomat.arrays import Floats
from radiomat.schema import Strict


class Ogden(Strict):
    """ψ_iso = Σ μp/αp (λ̄1^αp + λ̄2^αp + λ̄3^αp − 3), with μp in MPa. One term with α = 2 is neo-Hooke."""

    kind: Literal["ogden"] = "ogden"
    mu: tuple[float, ...] = Field(min_length=1, max_length=5)
    alpha: tuple[float, ...]

    @model_validator(mode="after")
    def _terms_fit(self) -> Self:
        if len(self.mu) != len(self.alpha) or 0 in self.alpha:
            raise ValueError("each mu needs one alpha, and no alpha may be 0")
        return self

    def energy(self, stretches: Floats) -> Floats:
        """ψ_iso of isochoric principal stretches, which run along the last axis."""
        powers = (stretches[..., None] ** np.array(self.alpha)).sum(axis=-2)
        return (powers - 3) @ (np.array(self.mu) / self.alpha)

    def principal_stresses(self, stretches: Floats) -> Floats:
        """λ̄i ∂ψ_iso/∂λ̄i: the principal Kirchhoff stresses, up to a pressure."""
        return stretches[..., None] ** np.array(self.alpha) @ np.array(self.mu)
