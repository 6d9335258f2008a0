"""A model as the solver sees it: which kernel evaluates it, and under which /MAT/USERnn."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from radiomat.errors import InputError
from radiomat.files import content_hash
from radiomat.materials import Model
from radiomat.units import G_MM_MS, Units

Kernel = Literal["vector", "scalar"]
KERNELS: tuple[Kernel, ...] = ("vector", "scalar")


def check_kernels(names: Iterable[str]) -> None:
    for name in names:
        if name not in KERNELS:
            raise InputError(f"There is no kernel {name}. Choose {' or '.join(KERNELS)}.")


@dataclass(frozen=True)
class Material:
    """For one of the solver's own laws, `kernel` and `user_number` mean nothing."""

    model: Model
    kernel: Kernel = "vector"
    user_number: int = 1

    @property
    def ismstr(self) -> int:
        """The strain formulation that the solid property must have."""
        # Ismstr 12 passes b without the polar decomposition that Ismstr 10 computes for every element.
        return 12 if self.kernel == "vector" and not self.model.native else 10

    @property
    def fingerprint(self) -> int:
        """Nine digits that tie a card to the law that was compiled. What the card itself sets is left out."""
        digest = content_hash(self.model.law.model_dump_json(), self.model.volumetric, self.kernel)
        return 100_000_000 + int(digest, 16) % 900_000_000

    def parameters(self, units: Units = G_MM_MS) -> tuple[float, float]:
        """The bulk modulus and the size of 1 MPa, both in the deck's unit of stress."""
        return self.model.bulk_modulus_mpa / units.stress_mpa, 1 / units.stress_mpa
