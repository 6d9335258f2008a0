"""What a run's record keeps of its tuning."""

from typing import Literal

from pydantic import ConfigDict

from radiomat.schema import Strict


class _Open(Strict):
    # A later release may add keys to a run's record.
    model_config = ConfigDict(extra="ignore")


class Lowered(_Open):
    """The bulk modulus of one material. A case has material 1."""

    material_id: int
    user_number: int
    #: Before any branch has relaxed.
    shear_modulus_mpa: float
    own_bulk_modulus_mpa: float
    bulk_modulus_mpa: float

    @property
    def is_lowered(self) -> bool:
        return self.bulk_modulus_mpa < self.own_bulk_modulus_mpa


class Attempt(_Open):
    """A run that was not good enough, and was made again."""

    materials: tuple[Lowered, ...]
    #: None if it gave no estimate.
    error_percent: float | None
    #: "needless" if something else set the time step, so that a higher modulus costs nothing.
    fault: Literal["error", "failed", "needless"]
    cycles: int
    cpu_s: float
    #: Where its results are, inside the run folder.
    folder: str


class Tuning(_Open):
    tolerance_percent: float
    materials: tuple[Lowered, ...] = ()
    discarded: tuple[Attempt, ...] = ()
    #: The names in the run folder that are input, and stay when an attempt is set aside.
    inputs: tuple[str, ...] = ()
    #: Whether a user's deck imposes a motion.
    driven_deck: bool = False

    @property
    def is_lowered(self) -> bool:
        return any(material.is_lowered for material in self.materials)

    @property
    def discarded_cpu_s(self) -> float:
        return sum(attempt.cpu_s for attempt in self.discarded)
