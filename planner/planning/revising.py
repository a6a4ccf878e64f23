"""Revise a stored plan: its past and its locked rounds are fixed, and the rest is where the search starts."""

from __future__ import annotations

from collections.abc import Container
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext as _

from planner.models import Mark, Plan
from planner.planning.demands import Demands
from planner.planning.inheriting import Commitments, Heritage
from planner.planning.request import PlanningError
from routing import Problem, Route
from routing.check import route_faults
from routing.problem import Visit

Slot = tuple[int, str]  # day and reader


class Edit(NamedTuple):
    """Rounds that replace the open ones, and what was done to them."""

    routes: list[Route]
    label: str


def first_open_day(plan: Plan, when: date) -> int:
    if when > plan.end:
        raise PlanningError(
            _("%(plan)s ends on %(end)s, so nothing is left to change.") % {"plan": plan, "end": plan.end}
        )
    return max(1, (when - plan.start).days + 1)


class Revision:
    """A plan's rounds in today's names: `past` ones, `held` ones (locked, or begun), and `open` ones."""

    def __init__(self, heritage: Heritage) -> None:
        self.heritage = heritage
        self.horizon = heritage.ground.horizon
        plan = heritage.plan
        rounds = plan.rounds.filter(locked=True)
        locked = {(self.horizon.day_of(row.date), row.reader_name) for row in rounds}
        marks = Mark.objects.filter(site=plan.site_id, date__range=(self.horizon.date_of(self.horizon.first), plan.end))
        marked = {(self.horizon.day_of(when), pk) for when, pk in marks.values_list("date", "instrument")}
        self.past: list[Route] = []
        self.held: list[Route] = []
        self.open: list[Route] = []
        self.locked: set[Slot] = set()
        for old in plan.solution.routes:
            is_locked = (old.day, old.reader) in locked
            if old.day < self.horizon.first:
                self.past.append(route := heritage.keep(old))
            elif marked and any((old.day, pk) in marked for pk in self._instruments(old)):
                self.held.append(route := heritage.keep(old))
            else:
                (self.held if is_locked else self.open).append(route := heritage.carry(old, old.day))
            if is_locked:
                self.locked.add((route.day, route.reader))

    def _instruments(self, route: Route) -> list[int]:
        tasks = self.heritage.plan.snapshot.tasks
        return [instrument.pk for name in route.task_ids() for instrument in tasks[name].instruments]

    def apply(self, edit: Edit) -> str:
        self.open = edit.routes
        return edit.label

    def commitments(self) -> Commitments:
        found = Commitments()
        for route in self.past:
            for name in route.task_ids():
                found.past[name].append(Visit(day=route.day, reader=route.reader))
        for route in self.held:
            for name in route.task_ids():
                found.locked[name].add(route.day)
        for route in sorted(self.held + self.open, key=lambda route: route.day):
            for name in route.task_ids():
                found.usual[name].append(Visit(day=route.day, reader=route.reader))
        for moved in self.heritage.plan.snapshot.moved:
            due, heir = self.horizon.day_of(moved.due), self.heritage.heir(moved.task)
            if heir and due < self.horizon.first <= self.horizon.day_of(moved.date):
                found.owed[heir.id].append(due)
        return found

    def finish(self, demands: Demands) -> tuple[Problem, list[Route]]:
        """The whole Problem, and the rounds to start from."""
        self._keep_remarks(demands)
        for name, (task, info) in self.heritage.retired.items():
            days = [route.day for route in self.past + self.held if name in route.task_ids()]
            demands.add_retired(task, info, days)
        problem = self.heritage.problem().replace(calendars=demands.calendars, tasks=demands.tasks)
        fixed = [only(route, problem.task_by_id) for route in self.past + self.held]
        if faults := route_faults(problem, fixed[: len(self.past)]):
            advice = _("The days already past no longer fit the site's data. Make a new plan, or undo that edit.")
            raise PlanningError([advice, *faults[:5]])
        if faults := route_faults(problem, fixed):
            advice = _(
                "A round that is locked or begun can no longer be walked. Unlock it, or re-plan from a later day."
            )
            raise PlanningError([advice, *faults[:5]])
        routes = (only(route, problem.task_by_id) for route in self.open)
        return problem.replace(fixed_routes=fixed), fixed + [route for route in routes if any(route.task_ids())]

    def _keep_remarks(self, demands: Demands) -> None:
        """What was moved or missed on the days already past stays on record."""
        snapshot, cut = self.heritage.plan.snapshot, self.horizon.date_of(self.horizon.first)
        for moved in snapshot.moved:
            if moved.date < cut:
                demands.moved.append(moved.model_copy(update={"task": self.heritage.kept_task(moved.task)}))
        for missed in snapshot.missed:
            heir = self.heritage.heir(missed.task)
            if missed.date < cut and not (heir and demands.offers_again(heir, self.horizon.day_of(missed.date))):
                name = self.heritage.kept_task(missed.task)
                if name not in demands.infos and name in self.heritage.groups:
                    group = self.heritage.groups[name]
                    demands.add_retired(group.task, group.info, [])
                demands.missed.append(missed.model_copy(update={"task": name}))


def repeated(heritage: Heritage, problem: Problem) -> list[Route]:
    """An earlier plan's rounds, repeated over a new plan's days as a place to start."""
    plan, horizon = heritage.plan, heritage.ground.horizon
    length, shift = 7 * plan.weeks, (horizon.start - plan.start).days
    routes = (
        only(heritage.carry(route, day), problem.task_by_id)
        for route in plan.solution.routes
        for day in range((route.day - 1 - shift) % length + 1, horizon.days + 1, length)
    )
    return [route for route in routes if route.reader in problem.reader_by_id and any(route.task_ids())]


def only(route: Route, tasks: Container[str]) -> Route:
    """The same walk with only these tasks."""
    if all(name in tasks for name in route.task_ids()):
        return route
    steps = (step.model_copy(update={"tasks": tuple(n for n in step.tasks if n in tasks)}) for step in route.steps)
    return route.model_copy(update={"steps": tuple(step for step in steps if step.link or step.tasks)})
