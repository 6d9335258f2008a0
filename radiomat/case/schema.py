"""What a case file may say. Units are g, mm and ms."""

import math
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, field_validator, model_validator

from radiomat.schema import Strict

MAX_ITEMS = 100
MAX_KEYFRAMES = 2000
MAX_FRAMES = 10_000
MAX_HISTORY_ROWS = 1_000_000

Vector = tuple[float, float, float]


class MeshSource(Strict):
    """A generated shape, an STL surface to be meshed, or a finished tetrahedral mesh."""

    shape: Literal["dragon", "block"] | None = None
    file: Path | None = None
    edge_mm: PositiveFloat | None = None
    size_mm: tuple[PositiveFloat, PositiveFloat, PositiveFloat] | None = None
    scale: PositiveFloat = 1.0

    @field_validator("file")
    @classmethod
    def _no_escapes(cls, file: Path | None) -> Path | None:
        # In double quotes, TOML reads the backslash of parts\new.stl as the start of a line feed.
        if any(letter < " " for letter in str(file)):
            raise ValueError("write a Windows path in single quotes, or with /")
        return file

    @property
    def is_stl(self) -> bool:
        return self.file is not None and self.file.suffix.lower() == ".stl"

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.shape is None) == (self.file is None):
            raise ValueError("give either shape or file")
        if self.edge_mm is None and (self.file is None or self.is_stl):
            raise ValueError("give edge_mm, the edge length to mesh with")
        if self.edge_mm is not None and self.file is not None and not self.is_stl:
            raise ValueError("remove edge_mm: only a shape or an .stl file is meshed")
        if (self.shape == "block") != (self.size_mm is not None):
            raise ValueError('shape = "block" needs size_mm, and nothing else takes it')
        if self.scale != 1 and self.file is None:
            raise ValueError("scale converts the coordinates of a file to mm, and a shape takes none")
        return self


class MaterialOverride(Strict):
    """Values that replace the model file's."""

    bulk_modulus_mpa: PositiveFloat | None = None
    density_g_mm3: PositiveFloat | None = None


class Region(Strict):
    """The nodes inside a box. An axis that is left out has no limits, so `z_mm = [0, 0]` is a plane."""

    x_mm: tuple[float, float] | None = None
    y_mm: tuple[float, float] | None = None
    z_mm: tuple[float, float] | None = None
    directions: str = "xyz"

    @field_validator("directions")
    @classmethod
    def _axis_letters(cls, directions: str) -> str:
        if not directions or not set(directions.lower()) <= set("xyz"):
            raise ValueError('give letters out of x, y and z, such as "xz"')
        return "".join(axis for axis in "xyz" if axis in directions.lower())


class Motion(Region):
    """Nodes that follow u = (F − 1) X + d, with F and d linear in time between the given times."""

    times_ms: tuple[float, ...] = Field(min_length=2, max_length=MAX_KEYFRAMES)
    displacements_mm: tuple[Vector, ...] | None = None
    gradients: tuple[tuple[Vector, Vector, Vector], ...] | None = None

    @model_validator(mode="after")
    def _one_value_for_each_time(self) -> Self:
        given = [values for values in (self.displacements_mm, self.gradients) if values is not None]
        if not given or any(len(values) != len(self.times_ms) for values in given):
            raise ValueError("give displacements_mm or gradients, with one entry for each of times_ms")
        if self.times_ms[0] != 0 or list(self.times_ms) != sorted(set(self.times_ms)):
            raise ValueError("times_ms must start at 0 and rise")
        return self


class Wall(Strict):
    """A fixed rigid plane. Its normal points to the side of the part."""

    point_mm: Vector
    normal: Vector
    friction: NonNegativeFloat = 0.0
    search_distance_mm: PositiveFloat | None = None

    @field_validator("normal")
    @classmethod
    def _has_direction(cls, normal: Vector) -> Vector:
        if math.hypot(*normal) == 0:
            raise ValueError("a normal cannot be zero")
        return normal


class Ball(Strict):
    """A rigid sphere in free flight, which does not spin."""

    center_mm: Vector
    diameter_mm: PositiveFloat
    mass_g: PositiveFloat
    velocity_m_s: Vector
    friction: NonNegativeFloat = 0.0


class SelfContact(Strict):
    interface: Literal["type7", "type25"] = "type7"
    friction: NonNegativeFloat = 0.0
    stiffness_scale: PositiveFloat = 0.9
    minimum_gap_mm: PositiveFloat = 0.025


class Output(Strict):
    """`frames = false` writes no animation. The probe is the node and the element nearest a point."""

    history_interval_ms: PositiveFloat = 0.02
    frame_interval_ms: PositiveFloat = 0.02
    frames: bool = True
    probe_mm: Vector | None = None


class SolverSettings(Strict):
    time_step_scale: float = Field(default=0.9, gt=0, le=1)
    parallel_arithmetic: bool = True


class Case(Strict):
    """One rubber part, what holds it, what hits it, and what is written."""

    format: int = Field(default=1, ge=1)
    title: str = Field(default="", max_length=1000)
    end_time_ms: PositiveFloat
    mesh: MeshSource
    material: MaterialOverride = MaterialOverride()
    fixed: tuple[Region, ...] = Field(default=(), max_length=MAX_ITEMS)
    motion: tuple[Motion, ...] = Field(default=(), max_length=MAX_ITEMS)
    wall: tuple[Wall, ...] = Field(default=(), max_length=MAX_ITEMS)
    ball: tuple[Ball, ...] = Field(default=(), max_length=MAX_ITEMS)
    self_contact: SelfContact | None = None
    output: Output = Output()
    solver: SolverSettings = SolverSettings()

    @field_validator("fixed", "motion", "wall", "ball", mode="before")
    @classmethod
    def _one_or_many(cls, tables: Any) -> Any:
        """[ball] means the same as a single [[ball]]."""
        return [tables] if isinstance(tables, dict) else tables

    @property
    def frame_count(self) -> int:
        return int(self.end_time_ms / self.output.frame_interval_ms + 1e-6) + 1 if self.output.frames else 0

    @model_validator(mode="after")
    def _bounded_output(self) -> Self:
        if self.output.frames and self.end_time_ms > MAX_FRAMES * self.output.frame_interval_ms:
            raise ValueError(f"this asks for over {MAX_FRAMES} frames. Raise output.frame_interval_ms")
        if self.end_time_ms > MAX_HISTORY_ROWS * self.output.history_interval_ms:
            raise ValueError(f"this asks for over {MAX_HISTORY_ROWS} rows. Raise output.history_interval_ms")
        return self
