"""ψ_vol = ½ κ (J + 1/J − 2), which LAW92 of Radioss has. Its tension never exceeds κ / 2."""

from radiomat.arrays import Floats


def reciprocal(J: Floats) -> tuple[Floats, Floats, Floats]:
    return (J + 1 / J - 2) / 2, (1 - J**-2) / 2, J**-3
