"""The model file: a law, its volume term and density, and the data that it was fitted on."""

from typing import Self

import numpy as np
from pydantic import Field, model_validator

from radiomat.files import content_hash
from radiomat.materials.elastic.carroll import Carroll
from radiomat.materials.elastic.ogden import Ogden
from radiomat.materials.elastic.pann import Pann
from radiomat.materials.modes import Mode, invariants, principal_stretches
from radiomat.materials.volumetric import Volumetric
from radiomat.schema import Strict

DEFAULT_BULK_MODULUS_MPA = 30.0
#: An assumption: the paper gives no density.
DEFAULT_DENSITY_G_MM3 = 1.1e-3
MAX_POINTS = 100_000


class Point(Strict):
    """One measured point. The stress is nominal, in MPa."""

    mode: Mode
    stretch: float = Field(gt=0)
    measured: float


class Fit(Strict):
    """The data behind a model. Both invariants are 3 at rest, so their maxima give the range."""

    points: tuple[Point, ...] = Field(min_length=1, max_length=MAX_POINTS)
    max_I1_bar: float = Field(ge=3)
    max_I2_bar: float = Field(ge=3)
    source: str = Field(default="", max_length=2000)

    @classmethod
    def of(cls, points: tuple[Point, ...], source: str = "") -> Self:
        I1_bar, I2_bar = invariants(np.array([principal_stretches(p.mode, p.stretch) for p in points]))
        return cls(
            points=points, max_I1_bar=I1_bar.max(initial=3), max_I2_bar=I2_bar.max(initial=3), source=source
        )


class Model(Strict):
    """A rubber, in g, mm and ms: ψ = ψ_iso + ψ_vol(J)."""

    format: int = Field(default=1, ge=1)
    name: str = Field(min_length=1, max_length=200)
    note: str = Field(default="", max_length=2000)
    law: Carroll | Pann | Ogden = Field(discriminator="kind")
    volumetric: Volumetric = "quadratic"
    bulk_modulus_mpa: float = Field(default=DEFAULT_BULK_MODULUS_MPA, gt=0)
    density_g_mm3: float = Field(default=DEFAULT_DENSITY_G_MM3, gt=0)
    fit: Fit | None = None

    @model_validator(mode="after")
    def _native_volume_term(self) -> Self:
        if self.native and self.volumetric != "quadratic":
            raise ValueError("an Ogden model runs as LAW42, which has only the quadratic volume term")
        return self

    @property
    def native(self) -> bool:
        """Whether this is one of the solver's own laws, which needs no user library."""
        return isinstance(self.law, Ogden)

    def digest(self) -> str:
        """A hash of all that shapes the stress and the mass, and so not of the name."""
        return content_hash(self.model_dump_json(exclude={"format", "name", "note", "fit"}))
