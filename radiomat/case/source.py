"""What the [mesh] table of a case file may say."""

from pathlib import Path
from typing import Any, Literal, Self

from pydantic import (
    Field,
    NonNegativeFloat,
    PositiveFloat,
    SerializerFunctionWrapHandler,
    field_validator,
    model_serializer,
    model_validator,
)

from radiomat.schema import Strict

MAX_SETS = 1000

#: The keys that each shape needs, and those that it may have besides. None stands for a file.
_KEYS: dict[str | None, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "dragon": (("edge_mm",), ("order",)),
    "block": (("edge_mm", "size_mm"), ("cells", "order")),
    "sphere": (("edge_mm", "diameter_mm"), ("cells", "order")),
    "cylinder": (("edge_mm", "diameter_mm", "height_mm"), ("cells", "order", "bore_mm")),
    None: (("file",), ("edge_mm", "scale", "rubber", "merge_mm", "order")),
}


class MeshSource(Strict):
    """A generated shape, a surface or a CAD part to be meshed, or a finished mesh."""

    shape: Literal["dragon", "block", "sphere", "cylinder"] | None = None
    file: Path | None = None
    edge_mm: PositiveFloat | None = None
    size_mm: tuple[PositiveFloat, PositiveFloat, PositiveFloat] | None = None
    scale: PositiveFloat = 1.0
    diameter_mm: PositiveFloat | None = None
    height_mm: PositiveFloat | None = None
    bore_mm: NonNegativeFloat | None = None
    #: None leaves the choice to the shape.
    cells: Literal["tetrahedra", "bricks"] | None = None
    #: The sets, parts or materials of the file that are the rubber.
    rubber: tuple[str, ...] = Field(default=(), max_length=MAX_SETS)
    #: Nodes of the file that are nearer to each other than this are joined.
    merge_mm: NonNegativeFloat = 0.0
    #: 2 meshes with ten-node tetrahedra.
    order: Literal[1, 2] = 1

    @field_validator("file")
    @classmethod
    def _no_escapes(cls, file: Path | None) -> Path | None:
        # In double quotes, TOML reads the backslash of parts\new.stl as the start of a line feed.
        if any(letter < " " for letter in str(file)):
            raise ValueError("write a Windows path in single quotes, or with /")
        return file

    @field_validator("rubber", mode="before")
    @classmethod
    def _one_or_many(cls, names: Any) -> Any:
        return [names] if isinstance(names, str) else names

    @property
    def is_stl(self) -> bool:
        return self.file is not None and self.file.suffix.lower() == ".stl"

    @property
    def given_scale(self) -> float | None:
        """None if the case does not say. `scale = 1` vouches for a size that looks like another unit's."""
        return self.scale if "scale" in self.model_fields_set else None

    @model_serializer(mode="wrap")
    def _no_scale_unless_given(self, handler: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {key: value for key, value in handler(self).items() if key != "scale" or self.given_scale}

    @model_validator(mode="after")
    def _keys_of_its_kind(self) -> Self:
        if (self.shape is None) == (self.file is None):
            raise ValueError("give either shape or file")
        if self.edge_mm is None and (self.file is None or self.is_stl):
            raise ValueError("give edge_mm, the edge length to mesh with")
        if self.scale != 1 and self.file is None:
            raise ValueError("scale converts the coordinates of a file to mm, and a shape takes none")
        needed, optional = _KEYS[self.shape]
        kind = f'shape = "{self.shape}"' if self.shape else "a file"
        given = [key for key, field in type(self).model_fields.items() if getattr(self, key) != field.default]
        if missing := [key for key in needed if key not in given]:
            raise ValueError(f"{kind} needs {' and '.join(missing)}")
        if needless := [key for key in given if key not in ("shape", *needed, *optional)]:
            raise ValueError(f"{kind} takes no {needless[0]}. Its keys are {', '.join(needed + optional)}")
        if self.cells == "bricks" and self.order == 2:
            raise ValueError('order = 2 gives ten-node tetrahedra, so remove cells = "bricks"')
        if self.bore_mm and self.diameter_mm and self.bore_mm >= self.diameter_mm:
            raise ValueError("bore_mm is the diameter of the hole, and must be below diameter_mm")
        return self
