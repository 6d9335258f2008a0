"""A case laid onto its mesh: the geometric words of the file, turned into node numbers."""

from dataclasses import dataclass, replace

import numpy as np

from radiomat.arrays import Floats, Ints
from radiomat.case.elements import wants_tetrahedra
from radiomat.case.regions import axes_of, nodes_in, tolerance_mm
from radiomat.case.schema import Case, Motion
from radiomat.errors import InputError
from radiomat.geometry.mesh import FACES, Mesh
from radiomat.geometry.tetrahedra import as_tetrahedra

MAX_DRIVES = 20_000
NEAREST_ELEMENTS = 200
TRACE_ROWS, TRACE_VALUES = (200, 5000), 2_000_000


@dataclass(frozen=True, eq=False)
class Drive:
    """Nodes that share one displacement along one axis. It is linear between the times, and then stays."""

    nodes: Ints
    axis: int
    times_ms: Floats
    displacements_mm: Floats
    #: The index of its [[motion]].
    motion: int = 0


@dataclass(frozen=True, eq=False)
class Setup:
    """All that a solver needs except the material. Indices count from 0."""

    case: Case
    mesh: Mesh
    #: Booleans, shape (nodes, 3).
    fixed: np.ndarray
    drives: tuple[Drive, ...]
    #: For each wall, the nodes that it may stop.
    wall_nodes: tuple[Ints, ...]
    probe_node: int
    probe_element: int

    @property
    def free(self) -> np.ndarray:
        """Booleans, shape (nodes, 3): neither fixed nor driven."""
        free = ~self.fixed
        for drive in self.drives:
            free[drive.nodes, drive.axis] = False
        return free

    @property
    def trace_interval_ms(self) -> float | None:
        """The trace has fewer rows where each must hold the reactions of very many nodes."""
        if not self.case.output.trace:
            return None
        reactions = sum(len(drive.nodes) for drive in self.drives)
        return self.case.end_time_ms / np.clip(TRACE_VALUES // max(reactions, 1), *TRACE_ROWS).item()


def set_up(case: Case, mesh: Mesh) -> Setup:
    """The set-up's mesh has the nodes of the one that is given, but may have its elements split."""
    if wants_tetrahedra(case):
        mesh = as_tetrahedra(mesh)
    fixed = np.zeros(mesh.nodes.shape, dtype=bool)
    for number, region in enumerate(case.fixed, start=1):
        fixed[np.ix_(nodes_in(region, mesh, f"fixed[{number}]"), axes_of(region))] = True
    held = fixed.copy()
    drives: list[Drive] = []
    for number, motion in enumerate(case.motion, start=1):
        nodes = nodes_in(motion, mesh, f"motion[{number}]")
        if held[np.ix_(nodes, axes_of(motion))].any():
            raise InputError(
                f"motion[{number}] moves nodes in a direction in which they are already fixed or moved.\n"
                "Change its region or its directions."
            )
        held[np.ix_(nodes, axes_of(motion))] = True
        drives += [
            replace(drive, motion=number - 1) for drive in _drives(motion, nodes, mesh, f"motion[{number}]")
        ]
    if any(case.part.velocity_m_s) and not (~held * case.part.velocity_m_s).any():
        raise InputError(
            "part.velocity_m_s throws a part whose nodes are all fixed or moved in that direction.\n"
            "Remove the velocity, or narrow the regions."
        )
    probe = _probe_point(case, mesh)
    centroids = mesh.centroids
    _check_balls_start_outside(case, mesh, centroids)
    return Setup(
        case=case,
        mesh=mesh,
        fixed=fixed,
        drives=tuple(drives),
        wall_nodes=tuple(_wall_nodes(case, mesh, held.sum(axis=1) < 3)),
        probe_node=int(np.linalg.norm(mesh.nodes - probe, axis=1).argmin()),
        probe_element=int(np.linalg.norm(centroids - probe, axis=1).argmin()),
    )


def shared_path(motion: Motion, mesh: Mesh, place: str) -> Floats | None:
    """The displacement at each of the motion's times, shape (times, 3), or None if its nodes differ."""
    path = np.zeros((len(motion.times_ms), 3))
    drives = _drives(motion, nodes_in(motion, mesh, place), mesh, place)
    for drive in drives:
        path[:, drive.axis] = drive.displacements_mm
    margin = tolerance_mm(mesh)
    alike = all(np.allclose(d.displacements_mm, path[:, d.axis], rtol=1e-4, atol=margin) for d in drives)
    return path if alike else None


def _drives(motion: Motion, nodes: Ints, mesh: Mesh, place: str) -> list[Drive]:
    times = np.array(motion.times_ms)
    shifts = np.array(motion.displacements_mm or np.zeros((len(times), 3)))
    gradients = np.array(motion.gradients or [np.eye(3)] * len(times)) - np.eye(3)
    if shifts[0].any() or gradients[0].any():
        raise InputError(f"{place} jumps at time 0.\nStart with no displacement, and with the unit gradient.")
    drives = []
    for axis in axes_of(motion):
        # Nodes move alike if they agree in the coordinates that this row of F depends on.
        relevant = mesh.nodes[nodes] * gradients[:, axis].any(axis=0)
        positions, group = np.unique(relevant, axis=0, return_inverse=True)
        if len(positions) > MAX_DRIVES:
            raise InputError(f"{place} needs over {MAX_DRIVES} different curves.\nNarrow its region.")
        drives += [
            Drive(nodes[group.ravel() == k], axis, times, gradients[:, axis] @ position + shifts[:, axis])
            for k, position in enumerate(positions)
        ]
    return drives


def _wall_nodes(case: Case, mesh: Mesh, free: np.ndarray) -> list[Ints]:
    groups: list[Ints] = []
    for number, wall in enumerate(case.wall, start=1):
        height = (mesh.nodes - wall.point_mm) @ np.array(wall.unit_normal)
        if height.min() < -tolerance_mm(mesh) and wall.mass_g and height.max() > tolerance_mm(mesh):
            raise InputError(
                f"The weight wall[{number}] starts {-height.min():.3g} mm inside the part.\n"
                "Move its point_mm back. Its normal must point to the part."
            )
        if height.min() < -tolerance_mm(mesh):
            raise InputError(
                f"The part starts {-height.min():.3g} mm behind wall[{number}].\n"
                "Move the wall, or turn its normal towards the part."
            )
        closing, pull = np.dot([wall.velocity_m_s, case.gravity_m_s2], wall.unit_normal)
        if closing < 0 and pull <= 0 and not (case.motion or any(case.part.velocity_m_s)):
            raise InputError(
                f"The weight wall[{number}] flies away from the part.\n"
                "Turn its velocity_m_s to the side that its normal points to."
            )
        groups.append(np.flatnonzero(free & (height <= (wall.search_distance_mm or np.inf))))
        if wall.mass_g and groups[-1].size == 0:
            raise InputError(
                f"The weight wall[{number}] has no free node to hit.\n"
                "Remove its search_distance_mm, or narrow the regions that are fixed or moved."
            )
    return groups


def _check_balls_start_outside(case: Case, mesh: Mesh, centroids: Floats) -> None:
    for number, ball in enumerate(case.ball, start=1):
        depth = ball.diameter_mm / 2 - np.linalg.norm(mesh.nodes - ball.center_mm, axis=1).min()
        if depth > tolerance_mm(mesh):
            raise InputError(
                f"ball[{number}] starts {depth:.3g} mm inside the part.\nMove its center_mm back."
            )
        # A ball smaller than the elements can lie inside with no node in it.
        nearest = np.argsort(np.linalg.norm(centroids - ball.center_mm, axis=1))[:NEAREST_ELEMENTS]
        count = len(mesh.tets)
        near = Mesh(
            mesh.nodes, mesh.tets[nearest[nearest < count]], mesh.bricks[nearest[nearest >= count] - count]
        )
        a, b, c = np.moveaxis((mesh.nodes - ball.center_mm)[as_tetrahedra(near).tets[:, FACES]], 2, 0)
        if (np.vecdot(a, np.cross(b, c)) >= 0).all(axis=1).any():
            raise InputError(
                f"ball[{number}] starts with its centre inside the part.\nMove its center_mm back."
            )


def _probe_point(case: Case, mesh: Mesh) -> Floats:
    """The given point; else the node nearest the first ball; else the middle of the part."""
    if case.output.probe_mm is not None:
        return np.array(case.output.probe_mm)
    if case.ball:
        return mesh.nodes[np.linalg.norm(mesh.nodes - case.ball[0].center_mm, axis=1).argmin()]
    return mesh.nodes.mean(axis=0)
