"""The starter and engine decks of a case, in g, mm and ms. Ids are indices plus 1."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from radiomat.case import Case, Setup
from radiomat.files import replacing, write_atomic
from radiomat.radioss.cards.boundary import ball_node_id, boundary_cards
from radiomat.radioss.cards.fields import line, numbered_rows
from radiomat.radioss.cards.material import card, material_card, solid_property_card
from radiomat.userlib import Material

ROOT = "case"
INPUT_VERSION = 2025


def write_decks(folder: Path, setup: Setup, material: Material) -> None:
    with replacing(folder / f"{ROOT}_0000.rad") as scratch, scratch.open("w", encoding="ascii") as file:
        file.writelines(starter_deck(setup, material))
    write_atomic(folder / f"{ROOT}_0001.rad", engine_deck(setup.case))


def starter_deck(setup: Setup, material: Material) -> Iterator[str]:
    """The deck in pieces, because that of a large mesh has hundreds of megabytes."""
    case, mesh = setup.case, setup.mesh
    units = line("", "g", "", "mm", "", "ms")
    yield "#RADIOSS STARTER\n"
    yield card("/BEGIN", ROOT, line(INPUT_VERSION, 0), units, units)
    yield card("/TITLE", case.title)
    if not case.solver.parallel_arithmetic:
        yield "/ANALY\n#    N2D3D             Iparith\n" + line(0, "", 2) + "\n"
    yield material_card(material)
    yield solid_property_card(material)
    yield card("/PART/1", "rubber", "# property  material", line(1, 1))
    yield from boundary_cards(setup)
    yield from _history_cards(setup)
    yield "/NODE\n"
    yield from (
        rows + "\n" for rows in numbered_rows(np.vstack([mesh.nodes, *(b.center_mm for b in case.ball)]))
    )
    yield "/TETRA4/1\n"
    yield from (rows + "\n" for rows in numbered_rows(mesh.tets + 1))
    yield "/END\n"


def _history_cards(setup: Setup) -> Iterator[str]:
    yield card("/TH/NODE/1", "probe node", _variables("DX DY DZ"), line(setup.probe_node + 1))
    if balls := [line(ball_node_id(setup, k)) for k in range(len(setup.case.ball))]:
        yield card("/TH/NODE/2", "balls", _variables("DX DY DZ VX VY VZ"), *balls)
    yield card(
        "/TH/BRIC/3", "probe element", _variables("SX SY SZ SXY SYZ SXZ"), line(setup.probe_element + 1)
    )


def _variables(names: str) -> str:
    return line(*(name.ljust(10) for name in names.split()))


def engine_deck(case: Case) -> str:
    lines = [
        *(f"/RUN/{ROOT}/1", line(case.end_time_ms)),
        f"/VERS/{INPUT_VERSION}",
        *("/DT", line(case.solver.time_step_scale, 0.0)),
        "/PRINT/-20",
        *("/TFILE/4", line(case.output.history_interval_ms)),
    ]
    if case.output.frames:
        lines += ["/ANIM/DT", line(0.0, case.output.frame_interval_ms)]
        lines += ["/ANIM/ELEM/VONM", "/ANIM/VECT/VEL", "/ANIM/VECT/DISP", "/ANIM/NODA/DMAS"]
    if not case.solver.parallel_arithmetic:
        lines.append("/PARITH/OFF")
    return "\n".join(lines) + "\n"
