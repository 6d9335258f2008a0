"""The element that gave a run of a case the most trouble, from the engine's listings."""

import math
import re
from collections.abc import Iterable

from radiomat.geometry import Mesh
from radiomat.radioss.output.listing import Listing
from radiomat.results import CriticalElement
from radiomat.units import Units

_SOLID = re.compile(r"SOLID\s+(\d{1,10})")


def critical_element(listings: Iterable[Listing], mesh: Mesh, units: Units) -> CriticalElement | None:
    """Only the printed cycles are seen, and of those only the ones whose step no contact has set."""
    found: list[tuple[float, float, int]] = []
    for listing in listings:
        for row in listing.rows:
            if (solid := _SOLID.fullmatch(row.limited_by.strip())) and row.time_step > 0:
                found.append((row.time_step, row.time, int(solid[1])))
        for element, message in list(listing.inverted.items())[:1]:
            found.append(
                (0, max((row.time for row in listing.rows if row.line < message.line), default=0), element)
            )
    if not found:
        return None
    step, time, element = min(found)
    if not 1 <= element <= mesh.element_count:
        return None
    place_mm = mesh.nodes[mesh.cells[element - 1]].mean(axis=0)
    return CriticalElement(time * units.time_ms, place_mm, found[0][0] / step if step else math.inf)
