"""Plans of sites that differ a little, made and judged alike."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple, Protocol

import routing
from planner.installation.database import snapshot
from planner.models import Site
from planner.models.snapshot import Measures, Snapshot
from planner.planning import PlanRequest, Prepared, prepare
from planner.planning.storing import with_remarks
from planner.schedule.measures import Measurer
from routing.check import check_routes

NOISE = 0.01  # of the effort: two searches of one large problem differ by about this much


class Searching(Protocol):
    """A job's way to the solver. Once `stopped`, a search returns at once with what it has."""

    @property
    def stopped(self) -> bool: ...

    def search(
        self, problem: routing.Problem, seconds: float, start: routing.Plan | None, *, keep: bool = False
    ) -> routing.Plan:
        """With `keep`, its plans are the job's own, and are saved as they are found."""


class StoppedError(Exception):
    """The study was stopped before it had its answer."""


class Trial(NamedTuple):
    """A plan that has passed the checker. Its snapshot lists what it moves and misses."""

    plan: routing.Plan
    snapshot: Snapshot
    measures: Measures
    cost: float

    @property
    def faults(self) -> tuple[float, float]:
        return self.measures.missed, self.measures.moved


def prepared_now(site: Site, request: PlanRequest, **changes: object) -> Prepared:
    with snapshot():
        return prepare(site, request.model_copy(update=changes))


def trial_of(prepared: Prepared, plan: routing.Plan | None) -> Trial | None:
    """The plan's routes as a plan for this problem; None unless they are valid for it."""
    if plan is None or not plan.found or not (verdict := check_routes(prepared.problem, plan.routes)).ok:
        return None
    checked = routing.Plan(distance=verdict.distance, routes=plan.routes)
    remarks = with_remarks(prepared, checked)
    return Trial(checked, remarks, Measurer(prepared.problem, remarks).whole(plan.routes), verdict.cost)


def best_of(prepared: Prepared, plans: Iterable[routing.Plan | None]) -> Trial | None:
    trials = filter(None, (trial_of(prepared, plan) for plan in plans))
    return min(trials, key=lambda trial: (trial.faults, trial.cost), default=None)


def is_gain(less: Trial, more: Trial, noise: float) -> bool:
    """Whether the plan with more at its disposal is really the better, and in no total the worse."""
    if more.faults != less.faults:
        return more.faults < less.faults
    one, other = less.measures, more.measures
    is_no_worse = other.seconds <= one.seconds and other.length_m <= one.length_m
    return more.measures.readings > one.readings or (is_no_worse and one.effort_m - other.effort_m > noise)
