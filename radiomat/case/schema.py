"""What a case file may say. Units are g, mm and ms."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, NonNegativeFloat, PositiveFloat, field_validator, model_validator

from radiomat.case.source import MeshSource as MeshSource
from radiomat.schema import Strict

MAX_ITEMS = 100
MAX_KEYFRAMES = 2000
MAX_FRAMES = 10_000
MAX_HISTORY_ROWS = 1_000_000


def _three_numbers(value: Any) -> Any:
    if isinstance(value, int | float | str):
        raise ValueError("give [x, y, z]")
    return value


Vector = Annotated[tuple[float, float, float], BeforeValidator(_three_numbers)]
AT_REST: Vector = (0.0, 0.0, 0.0)


class MaterialOverride(Strict):
    """Values that replace the model file's."""

    bulk_modulus_mpa: PositiveFloat | None = None
    density_g_mm3: PositiveFloat | None = None


class Region(Strict):
    """The nodes inside a box, or those of a named set that are.

    An axis that is left out has no limits, so `z_mm = [0, 0]` is a plane.
    """

    x_mm: tuple[float, float] | None = None
    y_mm: tuple[float, float] | None = None
    z_mm: tuple[float, float] | None = None
    directions: str = "xyz"
    set: str | None = Field(default=None, min_length=1, max_length=1000)

    @field_validator("directions")
    @classmethod
    def _axis_letters(cls, directions: str) -> str:
        if not directions or directions.lower().strip("xyz"):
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
    """A rigid plane, whose normal points to the part. It is fixed, or with a mass a weight in flight."""

    point_mm: Vector
    normal: Vector
    friction: NonNegativeFloat = 0.0
    search_distance_mm: PositiveFloat | None = None
    mass_g: PositiveFloat | None = None
    velocity_m_s: Vector = AT_REST

    @property
    def unit_normal(self) -> Vector:
        x, y, z = (component / math.hypot(*self.normal) for component in self.normal)
        return x, y, z

    @model_validator(mode="after")
    def _only_a_weight_moves(self) -> Self:
        if self.mass_g is None and any(self.velocity_m_s):
            raise ValueError("a wall with velocity_m_s is a drop weight, and needs mass_g")
        return self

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


class Part(Strict):
    """The rubber's own velocity at the start."""

    velocity_m_s: Vector = AT_REST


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
    #: False writes no dense record of the impact, so that the figures come from the history's rows.
    trace: bool = True


class SolverSettings(Strict):
    time_step_scale: float = Field(default=0.9, gt=0, le=1)
    parallel_arithmetic: bool = True
    element: Literal["auto", "averaged", "linear"] = "auto"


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
    part: Part = Part()
    gravity_m_s2: Vector = AT_REST

    @field_validator("fixed", "motion", "wall", "ball", mode="before")
    @classmethod
    def _one_or_many(cls, tables: Any) -> Any:
        """[ball] means the same as a single [[ball]]."""
        return [tables] if isinstance(tables, dict) else tables

    @property
    def strikers(self) -> dict[str, Ball | Wall]:
        """The rigid bodies in flight, under their places in the file: the balls, and then the weights."""
        balls = {f"ball[{k}]": ball for k, ball in enumerate(self.ball, start=1)}
        return balls | {f"wall[{k}]": wall for k, wall in enumerate(self.wall, start=1) if wall.mass_g}

    @property
    def striker_origins_mm(self) -> list[Vector]:
        return [
            body.center_mm if isinstance(body, Ball) else body.point_mm for body in self.strikers.values()
        ]

    @property
    def gravity_mm_ms2(self) -> Vector:
        x, y, z = (component / 1000 for component in self.gravity_m_s2)
        return x, y, z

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
