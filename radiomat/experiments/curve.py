"""What a test file holds, once it has been read."""

from dataclasses import dataclass, field

from radiomat.arrays import Floats
from radiomat.experiments.history import History
from radiomat.materials import Mode, Point


@dataclass(frozen=True, eq=False)
class Change:
    """Points as the file has them, which were left out or moved. `reason` is short enough for a legend."""

    reason: str
    mode: Mode
    stretch: Floats
    stress_mpa: Floats
    #: False if the points were left out, and True if the curve has them in another place.
    shifted: bool = False


@dataclass(frozen=True)
class Curve:
    """One table of a file. Each note tells one decision, and its ground."""

    source: str
    #: The first loading of each history, for an elastic fit.
    points: tuple[Point, ...]
    notes: tuple[str, ...]
    #: The whole of each test in the table: one for each mode and specimen.
    histories: tuple[History, ...] = field(default=(), compare=False)
    changes: tuple[Change, ...] = field(default=(), compare=False)
    #: Reasons to doubt the data.
    warnings: tuple[str, ...] = ()
    #: What `points` lacks of the histories, and the options that would use it. Empty if it lacks nothing.
    elastic_notice: str = ""
    #: The rest of the histories, which only an elastic fit leaves out.
    beyond_first_loading: tuple[Change, ...] = field(default=(), compare=False)


@dataclass(frozen=True, eq=False)
class VolumetricTest:
    """Pressure, positive in compression, against J = V/V₀."""

    source: str
    volume_ratio: Floats
    pressure_mpa: Floats
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class MasterCurve:
    """G′ and G″ at rising frequencies."""

    source: str
    frequency_hz: Floats
    storage_shear_mpa: Floats
    loss_shear_mpa: Floats
    notes: tuple[str, ...]
