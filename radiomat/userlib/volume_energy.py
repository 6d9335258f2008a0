"""How much of a rubber's energy its volume term held, from the library's log."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from radiomat.arrays import Floats
from radiomat.units import G_MM_MS, Units
from radiomat.userlib.logs import rows_of

VOLUME_LOG = "radiomat_volume.log"
LEAST_STRIDE = 4


class VolumeEnergy(NamedTuple):
    """Of all elements with one law, over time."""

    time_ms: Floats
    volume_mj: Floats
    internal_mj: Floats
    #: From the sample before.
    cycles_apart: Floats
    #: The largest c Δt / ∛V. It is far below 1 if something else sets the time step.
    courant: float


def ask_for_volume_energy(folder: Path) -> None:
    """The library writes this log only if it exists."""
    (folder / VOLUME_LOG).touch()


def read_volume_energy(folder: Path, units: Units = G_MM_MS) -> dict[int, VolumeEnergy]:
    """By the number of the law."""
    rows = np.array([row for _, row in rows_of(folder / VOLUME_LOG) if len(row) == 7 and row[2] > 0])
    rows = rows.reshape(-1, 7)
    return {int(law): _summed(rows[rows[:, 0] == law], units) for law in np.unique(rows[:, 0])}


def _summed(rows: Floats, units: Units) -> VolumeEnergy:
    times, first, sample = np.unique(rows[:, 1], return_index=True, return_inverse=True)
    mass, volume, internal = (np.bincount(sample, column) for column in rows[:, 2:5].T)
    # A kill loses the lines of some threads, and a resumed run writes some times twice.
    whole = np.quantile(mass, 0.1)
    kept = mass > 0.9 * whole
    scale = whole / mass * units.stress_mpa * units.length_mm**3
    # Radioss counts its cycles from 0 again after a restart.
    apart = np.abs(np.diff(rows[first[kept], 5], prepend=0)).clip(min=LEAST_STRIDE)
    return VolumeEnergy(
        times[kept] * units.time_ms,
        (volume * scale)[kept],
        (internal * scale)[kept],
        apart,
        float(rows[:, 6].max()),
    )
