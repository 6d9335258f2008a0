"""The solver's own laws for rubber, read from their cards."""

from collections.abc import Callable
from pathlib import Path

from radiomat.radioss.userdeck.blocks import Block
from radiomat.radioss.userdeck.deck import Deck
from radiomat.radioss.userdeck.rubbers.hyperfoam import law62
from radiomat.radioss.userdeck.rubbers.ogden import law42, law69, law82
from radiomat.radioss.userdeck.rubbers.polynomial import law92, law94, law95
from radiomat.radioss.userdeck.rubbers.rubber import Fields, Rubber

__all__ = ["IMPORTED", "Rubber", "law_name", "read_rubber"]

#: An elastic material with a lower Poisson's ratio does not stand for a rubber.
RUBBER_POISSON = 0.45

_ALIASES = {
    **{"ELAST": "LAW1", "LAW01": "LAW1", "OGDEN": "LAW42", "VISC_HYP": "LAW62", "YEOH": "LAW94"},
    **{"BERGSTROM_BOYCE": "LAW95", "MLAW88": "LAW88", "TABULATED_HYPERELASTIC": "LAW88"},
}
IMPORTED: dict[str, Callable[[Fields], Rubber]] = {
    **{"LAW42": law42, "LAW62": law62, "LAW69": law69, "LAW82": law82},
    **{"LAW92": law92, "LAW94": law94, "LAW95": law95},
}


def law_name(card: Block) -> str:
    return _ALIASES.get(card.keyword[-1], card.keyword[-1])


def read_rubber(deck: Deck, card: Block, radioss: Path | None = None) -> Rubber | None:
    """None for a card that is no rubber's, or that radiomat does not read."""
    name = law_name(card)
    if name not in (*IMPORTED, "LAW1", "LAW88"):
        return None
    fields = Fields(deck, card, radioss)
    if name == "LAW88":
        return Rubber(None, max(card.real(2, 20), 0) * fields.mpa or None, contact_mpa=None)
    if name == "LAW1":
        young, poisson = fields.reals(2, 2)
        if not RUBBER_POISSON <= poisson < 0.5:
            return None
        bulk = fields.bulk_modulus(young * fields.mpa / (2 + 2 * poisson), poisson)
        return Rubber(None, bulk, bulk)
    rubber = IMPORTED[name](fields)
    fields.positive(rubber.bulk_modulus_mpa or 0, "bulk modulus")
    return rubber
