"""The result of one check, and of all."""

import math
from dataclasses import asdict, dataclass
from typing import Any, Literal, Self


@dataclass(frozen=True)
class Check:
    name: str
    status: Literal["passed", "failed", "skipped"]
    detail: str
    value: float | None = None
    #: `value` must be on the side of it that `bound` names.
    limit: float | None = None
    bound: Literal["at most", "at least"] | None = None

    @classmethod
    def at_most(cls, name: str, value: float, limit: float, detail: str) -> Self:
        return cls(name, "passed" if value <= limit else "failed", detail, _finite(value), limit, "at most")

    @classmethod
    def at_least(cls, name: str, value: float, limit: float, detail: str) -> Self:
        return cls(name, "passed" if value >= limit else "failed", detail, _finite(value), limit, "at least")


def _finite(value: float) -> float | None:
    """NaN fails every comparison, and JSON cannot hold it."""
    return float(value) if math.isfinite(value) else None


@dataclass(frozen=True)
class Verification:
    model: str
    solver: str
    #: None if the model has no library: it is the solver's own law, or cannot be compiled.
    library: str | None
    checks: tuple[Check, ...]

    @property
    def passed(self) -> bool:
        return all(check.status != "failed" for check in self.checks)

    def as_json(self) -> dict[str, Any]:
        return {"passed": self.passed, **asdict(self)}
