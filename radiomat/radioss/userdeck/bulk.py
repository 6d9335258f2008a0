"""The bulk moduli of the user laws in a run's copy of a deck, which `--tuned` changes between attempts."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from radiomat.files import write_atomic
from radiomat.radioss.cards.fields import line
from radiomat.radioss.userdeck.deck import Deck
from radiomat.radioss.userdeck.formulations import is_shell

#: Below the title and the density.
_ROW, _WIDTH = 2, 20


def solid_bulk_moduli(copy: Path, material_ids: Iterable[int]) -> dict[int, float]:
    """In MPa, of those user laws that no shell has: the time step of a shell has no bulk modulus in it."""
    deck = Deck(copy)
    in_shells = {part.material_id for part in deck.parts if is_shell(part)}
    return {
        key: deck.materials[key].real(_ROW) * deck.units.stress_mpa
        for key in material_ids
        if key not in in_shells and deck.materials[key].keyword[-1].startswith("USER")
    }


def set_bulk_moduli(copy: Path, moduli_mpa: Mapping[int, tuple[float, float]]) -> None:
    """Each material comes with its new bulk modulus and its shear modulus. Its contact modulus stays."""
    deck, edited = Deck(copy), {}
    for key, moduli in moduli_mpa.items():
        card = deck.materials[key]
        bulk, shear = (modulus / deck.units.stress_mpa for modulus in moduli)
        row, host_row = card.row(_ROW), card.row(_ROW + 1)
        assert row is not None
        row.replace(line(bulk).encode() + row.text[_WIDTH:])
        contact, young, old = (card.real(_ROW + 1, _WIDTH * k) for k in range(3))
        if host_row and old:
            # The hourglass modulus, ρ c² (1 − 2ν) / (2 − 2ν), must stay while c changes.
            share = (1 - 2 * old) / (1 - old) * (card.real(_ROW) + 4 * shear / 3) / (bulk + 4 * shear / 3)
            poisson = (1 - min(share, 0.99)) / (2 - min(share, 0.99))
            host_row.replace(line(contact, young * (1 + poisson) / (1 + old), poisson).encode())
        edited[row.source.path] = row.source
    for path, source in edited.items():
        write_atomic(path, source.edited())
