"""*MAT_OGDEN_RUBBER (077_O) of LS-DYNA, with its viscoelastic terms."""

from collections.abc import Sequence

import numpy as np

from radiomat.export.closest import Behaviour, Closest
from radiomat.export.targets.card import card_host
from radiomat.radioss.cards.fields import title
from radiomat.radioss.cards.material import poissons_ratio
from radiomat.units import Units

WIDTH, FIELDS = 10, 8


def _field(value: int | float) -> str:
    """As many digits as the columns hold."""
    if isinstance(value, int):
        return str(value).rjust(WIDTH)
    texts = (f"{value:#.{digits}g}".replace("e-0", "e-").replace("e+0", "e+") for digits in range(9, 0, -1))
    return next(text for text in texts if len(text) <= WIDTH).rjust(WIDTH) if value else "0.0".rjust(WIDTH)


def _lines(names: Sequence[str], *rows: Sequence[int | float]) -> list[str]:
    return [
        "$" + "".join(name.rjust(WIDTH) for name in names)[1:],
        *("".join(map(_field, row)) for row in rows),
    ]


def _card(closest: Closest, material: str, units: Units) -> str:
    card, law = closest.card, closest.law
    unused = [0.0] * (FIELDS - len(law.mu))
    lines = [
        "*MAT_OGDEN_RUBBER_TITLE",
        title(card.name),
        *_lines(
            ["mid", "ro", "pr", "n", "nv", "g", "sigf", "ref"],
            [
                int(material),
                card.density_g_mm3 / units.density_g_mm3,
                poissons_ratio(card),
                0,
                0,
                0.0,
                0.0,
                0.0,
            ],
        ),
        *_lines([f"mu{n + 1}" for n in range(FIELDS)], [mu / units.stress_mpa for mu in law.mu] + unused),
        *_lines([f"alpha{n + 1}" for n in range(FIELDS)], [*law.alpha, *unused]),
    ]
    if card.maxwell:
        lines += _lines(
            ["gi", "betai"],
            *(
                [each.shear_modulus_mpa / units.stress_mpa, units.time_ms / each.relaxation_time_ms]
                for each in card.maxwell
            ),
        )
    return "\n".join(lines) + "\n"


BEHAVIOUR = Behaviour(
    name="LS-DYNA",
    max_terms=FIELDS,
    max_branches=12,
    softens=False,
    volume_terms=("linear_log",),
    prony_term="the stress 2 G dev(log strain)",
    prony_strain=lambda card, stretches: 2 * np.log(stretches),
)
HOST = card_host(
    BEHAVIOUR,
    _card,
    file="material.k",
    mark="$",
    tried="Not run in LS-DYNA. The starter of OpenRadioss reads such cards as the same material.",
    usage="Give the material an id that is free. Poisson's ratio sets K.",
    around=("*KEYWORD\n", "*END\n"),
)
