"""The elements of a case, and the formulations with which they do not lock."""

from collections.abc import Iterator

import numpy as np

from radiomat.case import Setup
from radiomat.case.elements import is_averaged
from radiomat.geometry import Mesh
from radiomat.materials import Model
from radiomat.radioss.cards.fields import numbered_rows
from radiomat.radioss.cards.material import LINEAR_TETRAHEDRON, Formulation

AVERAGED_TETRAHEDRON = 3


def formulation(setup: Setup, model: Model) -> Formulation:
    if setup.mesh.middles is not None:
        return Formulation(icpre=1, itetra10=2)
    itetra4 = AVERAGED_TETRAHEDRON if is_averaged(setup.case, model) else LINEAR_TETRAHEDRON
    if model.needs_F and len(setup.mesh.bricks):
        # Isolid 24 turns its frame with the element, and the state of a viscous branch would not follow.
        return Formulation(isolid=17, icpre=1, itetra4=itetra4, iframe=1)
    return Formulation(isolid=24 if len(setup.mesh.bricks) else 0, itetra4=itetra4)


def step_share(mesh: Mesh) -> float:
    """The solver's step holds for a brick among others. One with free faces rings up to √3 times faster."""
    return 2 / 3 if len(mesh.bricks) else 1.0


def element_cards(mesh: Mesh) -> Iterator[str]:
    if mesh.middles is not None:
        yield "/TETRA10/1\n"
        yield from (
            rows + "\n" for rows in numbered_rows(np.hstack([mesh.tets, mesh.middles]) + 1, after_number="\n")
        )
    elif len(mesh.tets):
        yield "/TETRA4/1\n"
        yield from (rows + "\n" for rows in numbered_rows(mesh.tets + 1))
    if len(mesh.bricks):
        yield "/BRICK/1\n"
        yield from (rows + "\n" for rows in numbered_rows(mesh.bricks + 1, first=len(mesh.tets) + 1))
