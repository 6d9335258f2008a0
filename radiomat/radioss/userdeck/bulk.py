"""The bulk moduli of the user laws in a run's copy of a deck, which `--tuned` changes between attempts."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from radiomat.files import write_atomic
from radiomat.radioss.cards.fields import line
from radiomat.radioss.userdeck.deck import Deck

#: Below the title and the density.
_ROW, _WIDTH = 2, 20
_SHELLS = ("SHELL", "SH3N")


def solid_bulk_moduli(copy: Path, material_ids: Iterable[int]) -> dict[int, float]:
    """In MPa, of those user laws that no shell has: the time step of a shell has no bulk modulus in it."""
    deck = Deck(copy)
    in_shells = {
        part.material_id for part in deck.parts if any(block.keyword[0] in _SHELLS for block in part.elements)
    }
    return {
        key: deck.materials[key].real(_ROW) * deck.units.stress_mpa
        for key in material_ids
        if key not in in_shells and deck.materials[key].keyword[-1].startswith("USER")
    }


def set_bulk_moduli(copy: Path, bulk_mpa: Mapping[int, float]) -> None:
    deck, edited = Deck(copy), {}
    for key, value in bulk_mpa.items():
        row = deck.materials[key].row(_ROW)
        assert row is not None
        row.replace(line(value / deck.units.stress_mpa).encode() + row.text[_WIDTH:])
        edited[row.source.path] = row.source
    for path, source in edited.items():
        write_atomic(path, source.edited())
