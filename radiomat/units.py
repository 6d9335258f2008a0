"""Unit systems of decks. radiomat itself works in g, mm and ms, so stress is in MPa and speed in m/s."""

import math
from dataclasses import dataclass
from typing import Self

from radiomat.errors import InputError

#: The powers of ten that Radioss takes in front of g, m and s.
_PREFIXES = {
    **{"y": -24, "z": -21, "a": -18, "f": -15, "p": -12, "n": -9, "mu": -6, "u": -6, "µ": -6, "μ": -6},
    **{"m": -3, "c": -2, "d": -1, "": 0, "da": 1, "h": 2, "k": 3, "K": 3, "M": 6, "G": 9, "T": 12},
    **{"P": 15, "E": 18, "Z": 21, "Y": 24},
}


@dataclass(frozen=True)
class Units:
    """The names of a deck's units of mass, length and time, and their sizes in g, mm and ms."""

    names: tuple[str, str, str] = ("g", "mm", "ms")
    mass_g: float = 1.0
    length_mm: float = 1.0
    time_ms: float = 1.0

    @classmethod
    def named(cls, mass: str, length: str, time: str) -> Self:
        """Units as /BEGIN spells them: g, m and s with any SI prefix, or a number of kg, m and s."""
        names = (mass.strip(), length.strip(), time.strip())
        return cls(
            names,
            _size(names[0], "mass", "g", base_size=1),
            _size(names[1], "length", "m", base_size=1000),
            _size(names[2], "time", "s", base_size=1000),
        )

    @property
    def stress_mpa(self) -> float:
        """The size of the unit of stress, in MPa."""
        return self.mass_g / (self.length_mm * self.time_ms**2)

    @property
    def density_g_mm3(self) -> float:
        """The size of the unit of density, in g/mm³."""
        return self.mass_g / self.length_mm**3


def _size(name: str, quantity: str, base: str, base_size: int) -> float:
    if name.endswith(base) and name[:-1] in _PREFIXES:
        return float(f"{base_size}e{_PREFIXES[name[:-1]]}")
    try:
        # A kg, a m and a s are each 1000 of our units.
        size = 1000 * float(name.lower().replace("d", "e"))
    except ValueError:
        size = math.nan
    if not 1e-30 < size < 1e30:
        examples = {"g": "g, kg or Mg (a tonne)", "m": "mm, cm or m", "s": "mus, ms or s"}[base]
        raise InputError(
            f"{name!r:.40} is not a unit of {quantity} that Radioss knows.\n"
            f"Use a name such as {examples}, or a positive number of {'kg' if base == 'g' else base}."
        )
    return size


G_MM_MS = Units()
