"""The cards for what holds, moves and touches the part."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from radiomat.arrays import Ints
from radiomat.case import Setup
from radiomat.case.schema import SelfContact
from radiomat.geometry.mesh import surface_nodes
from radiomat.radioss.cards.fields import BLANK, id_lines, line
from radiomat.radioss.cards.material import card

_SLIDING, _SLIDING_WITH_FRICTION = 0, 2
_MASS_AND_VELOCITY = "#               mass                  vx                  vy                  vz"


def ball_node_id(setup: Setup, ball: int) -> int:
    """The free node of a striker, which is counted through the balls and then through the weights."""
    return len(setup.mesh.nodes) + ball + 1


def boundary_cards(setup: Setup) -> Iterator[str]:
    # Node groups, and the cards that use them, take their ids from one sequence.
    ids = count(1)
    yield from _fixed(setup, ids)
    yield from _drives(setup, ids)
    yield from _walls(setup, ids)
    yield from _balls(setup, ids)
    if setup.case.self_contact:
        yield from _self_contact(setup.case.self_contact, next(ids))
    yield from _throw(setup, ids)
    yield from _gravity(setup, ids)


def _node_group(group: int, name: str, nodes: Ints) -> str:
    return card(f"/GRNOD/NODE/{group}", name, *id_lines(nodes + 1))


def _fixed(setup: Setup, ids: Iterator[int]) -> Iterator[str]:
    patterns = setup.fixed @ np.array([100, 10, 1])
    for pattern in np.unique(patterns[patterns > 0]):
        group = next(ids)
        yield _node_group(group, "fixed nodes", np.flatnonzero(patterns == pattern))
        yield card(
            f"/BCS/{group}", "fixed", "#  xyz rot      skew     group", line(f"{pattern:03d} 000", 0, group)
        )


def _drives(setup: Setup, ids: Iterator[int]) -> Iterator[str]:
    for drive in setup.drives:
        group = next(ids)
        points = list(zip(drive.times_ms, drive.displacements_mm, strict=True))
        # The solver extends a function along its last segment, so that one is made level.
        points.append((drive.times_ms[-1] + setup.case.end_time_ms, drive.displacements_mm[-1]))
        yield _node_group(group, "moved nodes", drive.nodes)
        yield card(f"/FUNCT/{group}", "displacement over time", *(line(*point) for point in points))
        yield card(
            f"/IMPDISP/{group}",
            "motion",
            "# function direction      skew    sensor     group",
            line(group, "XYZ"[drive.axis], 0, 0, group),
            line(1.0, 1.0),
        )


def _rigid_wall(
    keyword: str, center_node: int, nodes: int, friction: float, diameter: float, *shape: str
) -> str:
    return card(
        keyword,
        "ball" if diameter else "weight" if center_node else "wall",
        "#     node     slide     group",
        line(center_node, _SLIDING_WITH_FRICTION if friction else _SLIDING, nodes),
        "#    search distance            friction            diameter",
        line(0.0, friction, diameter),
        *shape,
    )


def _walls(setup: Setup, ids: Iterator[int]) -> Iterator[str]:
    weights = count(len(setup.case.ball))
    for wall, nodes in zip(setup.case.wall, setup.wall_nodes, strict=True):
        if nodes.size == 0:
            continue
        group = next(ids)
        tip = np.add(wall.point_mm, np.divide(wall.normal, np.linalg.norm(wall.normal)))
        # The starter's own search would take in the fixed nodes too, and warn about each of them.
        yield _node_group(group, "free nodes within the search distance of the wall", nodes)
        if wall.mass_g is None:
            node, shape = 0, ("# a point, and the tip of the normal", line(*wall.point_mm), line(*tip))
        else:
            node = ball_node_id(setup, next(weights))
            shape = (_MASS_AND_VELOCITY, line(wall.mass_g, *wall.velocity_m_s), line(*tip))
        yield _rigid_wall(f"/RWALL/PLANE/{group}", node, group, wall.friction, 0.0, *shape)


def _balls(setup: Setup, ids: Iterator[int]) -> Iterator[str]:
    if not setup.case.ball:
        return
    group = next(ids)
    surface = surface_nodes(setup.mesh)
    yield _node_group(group, "free nodes of the surface", surface[~setup.fixed[surface].all(axis=1)])
    for k, ball in enumerate(setup.case.ball):
        shape = (_MASS_AND_VELOCITY, line(ball.mass_g, *ball.velocity_m_s))
        yield _rigid_wall(
            f"/RWALL/SPHER/{next(ids)}",
            ball_node_id(setup, k),
            group,
            ball.friction,
            ball.diameter_mm,
            *shape,
        )


def _throw(setup: Setup, ids: Iterator[int]) -> Iterator[str]:
    if not any(setup.case.part.velocity_m_s):
        return
    velocities, kinds = np.unique(
        setup.free * setup.case.part.velocity_m_s + 0.0, axis=0, return_inverse=True
    )
    for k in np.flatnonzero(velocities.any(axis=1)):
        group = next(ids)
        yield _node_group(group, "thrown nodes", np.flatnonzero(kinds.ravel() == k))
        yield card(
            f"/INIVEL/TRA/{group}",
            "velocity of the part",
            "#                 vx                  vy                  vz     group",
            line(*velocities[k], group),
        )


def _gravity(setup: Setup, ids: Iterator[int]) -> Iterator[str]:
    if not any(setup.case.gravity_m_s2):
        return
    group = next(ids)
    yield _node_group(group, "all nodes", np.arange(len(setup.mesh.nodes) + len(setup.case.strikers)))
    yield card(f"/FUNCT/{group}", "constant", line(0.0, 1.0), line(setup.case.end_time_ms, 1.0))
    for axis, acceleration in zip("XYZ", setup.case.gravity_mm_ms2, strict=True):
        if acceleration:
            yield card(
                f"/GRAV/{next(ids)}",
                "gravity",
                "# function direction      skew    sensor     group" + "acceleration".rjust(50),
                line(group, axis, 0, 0, group, BLANK, 1.0, acceleration),
            )


def _self_contact(contact: SelfContact, group: int) -> Iterator[str]:
    yield card("/SURF/PART/EXT/1", "outer surface", line(1))
    unused = line(0)
    if contact.interface == "type7":
        yield card(f"/GRNOD/SURF/{group}", "nodes of the outer surface", line(1))
        yield card(
            "/INTER/TYPE7/1",
            "self-contact",
            "#    group   surface",
            line(group, 1),
            line(0.0),
            line(0.0),
            "#    stiffness scale            friction         minimum gap",
            line(contact.stiffness_scale, contact.friction, contact.minimum_gap_mm),
            line(BLANK, BLANK, BLANK, 0),
            unused,
        )
    else:
        # Solid faces have no gap in TYPE25.
        yield card(
            "/INTER/TYPE25/1",
            "self-contact",
            "#  surface",
            line(1),
            unused,
            line(0.0),
            "#    stiffness scale            friction",
            line(contact.stiffness_scale, contact.friction),
            line(BLANK, BLANK, BLANK, 0),
            unused,
        )
