"""From a site and dates to a Problem, and from a checked solution to a stored version."""

from planner.planning.request import PlanningError, PlanRequest, WhatIf

__all__ = ["PlanRequest", "PlanningError", "WhatIf"]
