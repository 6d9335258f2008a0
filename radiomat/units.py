"""Unit systems of decks. radiomat itself works in g, mm and ms, so stress is in MPa and speed in m/s."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Units:
    """The names of a deck's units of mass, length and time, and their sizes in g, mm and ms."""

    names: tuple[str, str, str] = ("g", "mm", "ms")
    mass_g: float = 1.0
    length_mm: float = 1.0
    time_ms: float = 1.0

    @property
    def stress_mpa(self) -> float:
        """The size of the unit of stress, in MPa."""
        return self.mass_g / (self.length_mm * self.time_ms**2)

    @property
    def density_g_mm3(self) -> float:
        """The size of the unit of density, in g/mm³."""
        return self.mass_g / self.length_mm**3


G_MM_MS = Units()
