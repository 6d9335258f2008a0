"""Memory and disk that Radioss will need, from runs of four-node tetrahedra in double precision."""

from radiomat.case import Setup
from radiomat.files import MEGABYTE
from radiomat.geometry import quality
from radiomat.solver import Needs

BASE_MEMORY_MB = 160
#: Bytes for each element, with its share of the nodes and of the contact surface.
MEMORY_BYTES = 1500
RESTART_BYTES = 700
FRAME_BYTES = 55
DECK_BYTES = 90
#: The starter's, and the two that the engine writes in turn.
RESTART_FILES = 3
#: Slower than the pressure wave in any rubber, so that the time of a cycle is not underrated.
SLOW_WAVE_M_S = 100


def estimate_needs(setup: Setup, cycle_limit: int | None) -> Needs:
    frames = setup.case.frame_count
    if cycle_limit is not None:
        time_ms = cycle_limit * float(quality.shortest_edges(setup.mesh).min()) / SLOW_WAVE_M_S
        frames = min(frames, int(time_ms / setup.case.output.frame_interval_ms) + 2)
    return needs_of(setup.mesh.element_count, frames)


def needs_of(elements: int, frames: int) -> Needs:
    disk_bytes = DECK_BYTES + RESTART_FILES * RESTART_BYTES + frames * FRAME_BYTES
    return Needs(BASE_MEMORY_MB + elements * MEMORY_BYTES / MEGABYTE, 1 + elements * disk_bytes / MEGABYTE)
