"""Ogden's law (R. W. Ogden, Proc. R. Soc. A 326, 1972). Radioss has it built in as LAW42."""

from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from radiomat.arrays import Floats
from radiomat.materials.elastic.law import ElasticLaw
from radiomat.schema import Extended

MAX_TERMS, MAX_NATIVE_TERMS = 10, 5


class Ogden(ElasticLaw, Extended):
    """ψ_iso = Σ μp/αp (λ̄1^αp + λ̄2^αp + λ̄3^αp − 3), with μp in MPa. One term with α = 2 is neo-Hooke."""

    later_keys = ("compiled",)

    kind: Literal["ogden"] = "ogden"
    mu: tuple[float, ...] = Field(min_length=1, max_length=MAX_TERMS)
    alpha: tuple[float, ...]
    #: Whether it goes into the user library. If not, it is written as LAW42.
    compiled: bool = False

    @model_validator(mode="after")
    def _terms_fit(self) -> Self:
        if len(self.mu) != len(self.alpha) or 0 in self.alpha:
            raise ValueError("each mu needs one alpha, and no alpha may be 0")
        if len(self.mu) > MAX_NATIVE_TERMS and not self.compiled:
            raise ValueError(f'more than {MAX_NATIVE_TERMS} terms need "compiled": true')
        return self

    def _powers(self, stretches: Floats) -> Floats:
        return stretches[..., None] ** np.array(self.alpha)

    def energy(self, stretches: Floats) -> Floats:
        return (self._powers(stretches).sum(axis=-2) - 3) @ (np.array(self.mu) / self.alpha)

    def principal_stresses(self, stretches: Floats) -> Floats:
        return self._powers(stretches) @ np.array(self.mu)

    def principal_moduli(self, stretches: Floats) -> tuple[Floats, Floats]:
        mu, alpha, powers = np.array(self.mu), np.array(self.alpha), self._powers(stretches)
        gap = np.log(stretches[..., :, None] / stretches[..., None, :])[..., None]
        gap = np.where(gap == 0, 1e-100, gap)
        quotients = (powers / stretches[..., None] ** 2)[..., None, :, :] * np.expm1(alpha * gap)
        return (powers @ (mu * alpha))[..., None] * np.eye(3), (quotients / np.expm1(2 * gap)) @ mu

    def wave_bound(self, stretches: Floats) -> Floats:
        factors = np.abs(self.mu) * (np.maximum(np.abs(self.alpha), 2) + 2 / 3)
        return self._powers(stretches).max(axis=-2) @ factors

    @property
    def shear_modulus(self) -> float:
        return float(np.dot(self.mu, self.alpha)) / 2
