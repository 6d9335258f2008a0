"""What a user may say about a curve file that the file itself does not."""

from typing import Literal

from pydantic import Field, field_validator

from radiomat.experiments.reading.words import MPA_PER_UNIT, Deformation, StressKind, modes_in
from radiomat.schema import Strict


class CurveHints(Strict):
    """Each field is the flag of the same name. None leaves the matter to the file."""

    #: A mode, or "compression": a uniaxial test in which compression may be counted as positive.
    mode: str | None = None
    x: Deformation | None = None
    y: StressKind | None = None
    stress_unit: str | None = None
    #: The deformation's column and the stress's, by number from 1 or by name.
    columns: tuple[str, str] | None = None
    decimal: Literal["point", "comma"] | None = None
    sheet: str | None = None
    #: The size of the rate of stretch, per second, in a file with no time.
    rate: float | None = Field(default=None, gt=0)

    @field_validator("mode")
    @classmethod
    def _known_mode(cls, name: str | None) -> str | None:
        if name is None or name == "compression":
            return name
        if len(modes := modes_in(name)) != 1:
            raise ValueError("the modes are uniaxial (UT), equibiaxial (ET), pure_shear (PS) and compression")
        return modes.pop()

    @field_validator("stress_unit")
    @classmethod
    def _known_unit(cls, name: str | None) -> str | None:
        spelling = {unit.lower(): unit for unit in MPA_PER_UNIT}
        if name is not None and name.lower() not in spelling:
            raise ValueError(f"the units are {', '.join(MPA_PER_UNIT)}")
        return name and spelling[name.lower()]

    @field_validator("columns", mode="before")
    @classmethod
    def _two_columns(cls, columns: object) -> object:
        if isinstance(columns, str):
            columns = columns.split(",")
        if isinstance(columns, list | tuple):
            if len(columns) != 2:
                raise ValueError("give the deformation's column and then the stress's, such as 2,1")
            return tuple(str(column).strip() for column in columns)
        return columns
