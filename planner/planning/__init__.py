"""From a site and dates to a Problem, and from a checked solution to a stored version."""

from planner.planning.comparing import Comparison, compare
from planner.planning.preparing import Prepared, prepare
from planner.planning.request import PlanningError, PlanRequest, WhatIf
from planner.planning.storing import store_plan
from planner.planning.versions import plan_for, publish, published_for

__all__ = [
    "Comparison",
    "PlanRequest",
    "PlanningError",
    "Prepared",
    "WhatIf",
    "compare",
    "plan_for",
    "prepare",
    "publish",
    "published_for",
    "store_plan",
]
