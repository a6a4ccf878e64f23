"""Plans rounds for the multi-task periodic capacitated arc routing problem. docs/model.md is its manual."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from routing.check import Verdict, check
from routing.document import ProblemError
from routing.plan import Plan, Route, Step
from routing.problem import Combinations, Device, Link, Period, Periods, Problem, Reader, Rules, Spacing, Task, Visit

if TYPE_CHECKING:
    from routing.solver import Progress, solve, warm_up

__all__ = [
    "Combinations",
    "Device",
    "Link",
    "Period",
    "Periods",
    "Plan",
    "Problem",
    "ProblemError",
    "Progress",
    "Reader",
    "Route",
    "Rules",
    "Spacing",
    "Step",
    "Task",
    "Verdict",
    "Visit",
    "check",
    "solve",
    "warm_up",
]


def __getattr__(name: str) -> Any:
    """The engines take a second to import, which a web server or an export should not pay."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from routing import solver

    return getattr(solver, name)
