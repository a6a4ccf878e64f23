"""From a site and dates to a Problem, and from a checked solution to a stored version."""

from planner.planning.alerts import end_alert, start_alert
from planner.planning.comparing import Comparison, compare
from planner.planning.decisions import Decision, Morning, morning
from planner.planning.moving import Move, apply_move, lock_round, preview_move
from planner.planning.preparing import Prepared, is_current, prepare
from planner.planning.request import PlanningError, PlanRequest, WhatIf
from planner.planning.staleness import conflicts
from planner.planning.storing import store_plan
from planner.planning.versions import plan_for, publish
from planner.schedule import published_for

__all__ = [
    "Comparison",
    "Decision",
    "Morning",
    "Move",
    "PlanRequest",
    "PlanningError",
    "Prepared",
    "WhatIf",
    "apply_move",
    "compare",
    "conflicts",
    "end_alert",
    "is_current",
    "lock_round",
    "morning",
    "plan_for",
    "prepare",
    "preview_move",
    "publish",
    "published_for",
    "start_alert",
    "store_plan",
]
