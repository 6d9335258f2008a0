"""What a swap has done, and has to say."""

from dataclasses import dataclass, field

from radiomat.userlib import Material


@dataclass
class Swapped:
    materials: dict[int, Material] = field(default_factory=dict)
    changes: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    concerns: list[str] = field(default_factory=list)
