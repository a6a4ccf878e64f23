"""A whole, consistent problem, and the parts that it is built from."""

from __future__ import annotations

from typing import Any, Self

from pydantic import model_validator

from routing.consistency import refuse_inconsistent
from routing.definitions import (
    Calendar,
    Combinations,
    Device,
    Link,
    Objective,
    Period,
    Periods,
    ProblemData,
    Reader,
    Rules,
    Spacing,
    Task,
    Visit,
)

__all__ = [
    "Calendar",
    "Combinations",
    "Device",
    "Link",
    "Objective",
    "Period",
    "Periods",
    "Problem",
    "Reader",
    "Rules",
    "Spacing",
    "Task",
    "Visit",
]


class Problem(ProblemData):
    """Immutable. Make a changed one through `from_dict` or `replace`, which validate it again."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        refuse_inconsistent(self)
        return self

    def to_dict(self) -> dict[str, Any]:
        return {"format": self.format} | super().to_dict()

    def replace(self, **changes: Any) -> Problem:
        """A validated copy with these fields changed."""
        return Problem.from_dict({name: getattr(self, name) for name in Problem.model_fields} | changes)
