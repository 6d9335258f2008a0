"""The time histories of a case. `output/groups.py` reads them back.

The solver gives reactions and momentum to its main history file alone. So that file is written as often as
the figures need, and the title of its first group says which rows make up the case's history.
"""

from collections.abc import Iterator

import numpy as np

from radiomat.case import Setup
from radiomat.radioss.cards.boundary import ball_node_id
from radiomat.radioss.cards.fields import line
from radiomat.radioss.cards.material import card

PROBE_NODE, STRIKERS, PROBE_ELEMENT, FIRST_MOTION = 1, 2, 3, 4
ROWS_EVERY = "probe node, rows every "


def file_interval_ms(setup: Setup) -> float:
    return min(setup.case.output.history_interval_ms, setup.trace_interval_ms or np.inf)


def history_cards(setup: Setup) -> Iterator[str]:
    case = setup.case
    wanted_ms = case.output.history_interval_ms
    name = f"{ROWS_EVERY}{wanted_ms:g} ms" if file_interval_ms(setup) < wanted_ms else "probe node"
    yield card(f"/TH/NODE/{PROBE_NODE}", name, _variables("DX DY DZ"), line(setup.probe_node + 1))
    if nodes := [line(ball_node_id(setup, k)) for k in range(len(case.strikers))]:
        name = "balls" if len(nodes) == len(case.ball) else "balls, then weights"
        yield card(f"/TH/NODE/{STRIKERS}", name, _variables("DX DY DZ VX VY VZ"), *nodes)
    stresses = _variables("SX SY SZ SXY SYZ SXZ")
    yield card(f"/TH/BRIC/{PROBE_ELEMENT}", "probe element", stresses, line(setup.probe_element + 1))
    for k, motion in enumerate(case.motion if case.output.trace else ()):
        moved = np.unique(np.concatenate([drive.nodes for drive in setup.drives if drive.motion == k]))
        reactions = _variables(" ".join(f"REAC{axis.upper()}" for axis in motion.directions))
        yield card(f"/TH/NODE/{FIRST_MOTION + k}", "reactions", reactions, *map(line, (moved + 1).tolist()))


def _variables(names: str) -> str:
    return line(*(name.ljust(10) for name in names.split()))
