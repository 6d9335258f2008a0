"""/MAT/LAW42 of Radioss, which needs no user library."""

import numpy as np

from radiomat.arrays import Floats
from radiomat.export.closest import Behaviour, Closest
from radiomat.export.targets.card import card_host
from radiomat.materials import Model, shear_modulus
from radiomat.radioss.cards.material import law42_card
from radiomat.units import Units


def _mean_stress(card: Model, stretches: Floats) -> Floats:
    """The solver raises the bulk modulus of an element that is squeezed to below 0.2 of a length."""
    bulk, twice_shear = card.bulk_modulus_mpa, 2 * shear_modulus(card)
    least = stretches.min(axis=-1)
    raised = 40 * (0.5 - (3 * bulk - twice_shear) / (6 * bulk + twice_shear)) / least
    factor = np.where((least < 0.2) & (bulk > 24 * twice_shear), np.maximum(raised, 1), 1)
    return factor * bulk * (stretches.prod(axis=-1) - 1)


def _card(closest: Closest, material: str, units: Units) -> str:
    return law42_card(closest.card, closest.law, int(material), units)


BEHAVIOUR = Behaviour(
    name="Radioss",
    max_terms=10,
    max_branches=100,
    softens=False,
    volume_term="K (J - 1)**2 / 2",
    mean_stress=_mean_stress,
    prony_term="the stress G dev(b_bar)",
    prony_strain=lambda card, stretches: stretches**2,
)
HOST = card_host(
    BEHAVIOUR,
    _card,
    file="material.rad",
    mark="#",
    tried="Run in OpenRadioss.",
    usage="Give the material an id that is free, and its solid property Ismstr 10.",
)
