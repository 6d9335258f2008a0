"""The model file: a sum of parts, a density, and the data that they were fitted on."""

from typing import Literal, Self

from pydantic import Field, PositiveFloat, model_validator

from radiomat.files import content_hash
from radiomat.materials.data import MAX_POINTS, Fit, Point
from radiomat.materials.elastic import Law, Ogden, Polynomial
from radiomat.materials.inelastic.maxwell import Maxwell
from radiomat.materials.inelastic.mullins import Mullins
from radiomat.materials.volume import Volumetric
from radiomat.schema import Extended

__all__ = ["MAX_POINTS", "Fit", "Model", "Point"]

#: The paper's, and that of a model file that names none.
DEFAULT_BULK_MODULUS_MPA = 30.0
#: What a new model gets. Rubbers have 1,000 to 3,000 MPa.
ASSUMED_BULK_MODULUS_MPA = 2000.0
#: An assumption: the paper gives no density.
DEFAULT_DENSITY_G_MM3 = 1.1e-3
MAX_BRANCHES = 32
#: Before the six of each branch: W_max, and the strain of the last step.
SHARED_STATE_VARIABLES = 2


class Model(Extended):
    """A rubber, in g, mm and ms: ψ = ψ_iso + ψ_vol(J), with any Maxwell branches and Mullins softening."""

    later_keys = ("bulk_modulus_origin", "maxwell", "mullins", "rates_per_s", "baseline")

    format: int = Field(default=2, ge=1)
    name: str = Field(min_length=1, max_length=200)
    note: str = Field(default="", max_length=2000)
    law: Law = Field(discriminator="kind")
    volumetric: Volumetric = "quadratic"
    bulk_modulus_mpa: float = Field(default=DEFAULT_BULK_MODULUS_MPA, gt=0)
    density_g_mm3: float = Field(default=DEFAULT_DENSITY_G_MM3, gt=0)
    fit: Fit | None = None
    bulk_modulus_origin: Literal["assumed", "given", "measured"] | None = None
    maxwell: tuple[Maxwell, ...] = Field(default=(), max_length=MAX_BRANCHES)
    mullins: Mullins | None = None
    #: The slowest and the fastest rate of strain that the branches were fitted at.
    rates_per_s: tuple[PositiveFloat, PositiveFloat] | None = None
    #: Run as this law of the solver, to compare times with it.
    baseline: Literal["LAW42", "LAW94"] | None = None

    @model_validator(mode="after")
    def _baseline_has_the_law(self) -> Self:
        law, plain = self.law, not any(branch.stiffening or branch.fluidity for branch in self.maxwell)
        if self.baseline == "LAW42" and not (isinstance(law, Ogden) and plain and not self.mullins):
            raise ValueError("the baseline LAW42 is an Ogden law, with plain Maxwell branches at most")
        yeoh = isinstance(law, Polynomial) and not (
            law.sqrt_i2 or any(j and c for (_, j), c in law.factors().items())
        )
        if self.baseline == "LAW94" and (not yeoh or self.inelastic or self.volumetric != "quadratic"):
            raise ValueError("the baseline LAW94 has only c10, c20, c30 and the quadratic volume term")
        return self

    @model_validator(mode="after")
    def _native_volume_term(self) -> Self:
        if self.native and self.volumetric != "quadratic":
            raise ValueError(
                "an Ogden model runs as LAW42, which has only the quadratic volume term, unless its law "
                'says "compiled": true'
            )
        return self

    @property
    def inelastic(self) -> bool:
        """Whether the stress depends on the path."""
        return bool(self.maxwell or self.mullins)

    @property
    def native(self) -> bool:
        """Whether this is one of the solver's own laws, which needs no user library."""
        return self.native_law is not None

    @property
    def native_law(self) -> str | None:
        ogden = isinstance(self.law, Ogden) and not self.law.compiled and not self.inelastic
        return self.baseline or ("LAW42" if ogden else None)

    @property
    def needs_F(self) -> bool:
        """Whether a host must pass F in a frame that stays the same. If not, b is enough, in any frame."""
        return bool(self.maxwell)

    @property
    def state_variables(self) -> int:
        """How many numbers a host keeps for each point. All start at zero."""
        return SHARED_STATE_VARIABLES + 6 * len(self.maxwell) if self.inelastic else 0

    def assumptions(self) -> list[str]:
        """A sentence or two for each thing that shapes the stress and was neither measured nor given."""
        found = []
        if self.bulk_modulus_origin == "assumed" and self.bulk_modulus_mpa == ASSUMED_BULK_MODULUS_MPA:
            found.append(
                f"The bulk modulus of {self.bulk_modulus_mpa:g} MPa is an assumption, which matters where "
                "the rubber is confined. Train with --bulk-modulus or --volumetric-test to replace it."
            )
        if self.fit and self.fit.assumed_i2_share:
            found.append(
                f"One kind of test cannot tell Ī1 from Ī2, so {100 * self.fit.assumed_i2_share:.3g} % of the "
                "shear modulus is assumed to come from Ī2. The stress in other states is a prediction."
            )
        if self.rates_per_s and not self.fit:
            found.append(
                "A master curve has only small strains, so the rubber is assumed to be neo-Hookean beyond "
                "them. Train with a test curve as well to replace that."
            )
        return found

    def digest(self) -> str:
        """A hash of all that shapes the stress and the mass, and so not of the name."""
        return content_hash(
            self.model_dump_json(
                exclude={"format", "name", "note", "fit", "bulk_modulus_origin", "rates_per_s"}
            )
        )
