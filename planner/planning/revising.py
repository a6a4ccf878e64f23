"""Build on a stored plan: its past and its locked rounds are fixed, and the rest is where the search starts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext as _

from planner.calendars.choices.prices import Option
from planner.calendars.days import Day
from planner.formats.languages import Phrase
from planner.planning.carry_over import CarryOver
from planner.planning.earlier import EarlierRounds, Slot
from planner.planning.request import PlanningError
from planner.planning.situations import Commitment
from planner.planning.tasks import TaskTable
from routing import Problem, Route
from routing.check import over, route_faults
from routing.problem import Visit


class Edit(NamedTuple):
    """Rounds that replace the open ones, and what was done to them."""

    routes: list[Route]
    label: Phrase


class PastDoesNotFitError(PlanningError):
    """The rounds that are past break a rule of the site as it is now."""


class Revision:
    """A plan's rounds in today's names: `past` ones (or begun), `held` ones (locked), and `open` ones."""

    def __init__(self, carry_over: CarryOver, rounds: EarlierRounds) -> None:
        self.carry_over, self.rounds = carry_over, rounds
        self.horizon = carry_over.resources.horizon
        self.past = [carry_over.keep(route) for route in rounds.past]
        self.held = [carry_over.carry(route, route.day) for route in rounds.held]
        self.open = [carry_over.carry(route, route.day) for route in rounds.open]
        self.locked: set[Slot] = {(day, carry_over.readers.get(name, name)) for day, name in rounds.locked}
        self._planned = self._visits(self.held + self.open)
        self._is_edited = False

    def apply(self, edit: Edit) -> Phrase:
        self.open, self._is_edited = edit.routes, True
        return edit.label

    def commitments(self) -> dict[str, Commitment]:
        """By today's task ids."""
        past, locked, usual = map(self._visits, (self.past, self.held, self.held + self.open))
        if not self.rounds.is_revised:
            return {name: Commitment(tuple(visits)) for name, visits in past.items()}
        moved: dict[str, dict[Day, Day]] = defaultdict(dict)
        for reading in self.carry_over.plan.snapshot.moved:
            for heir in self.carry_over.heirs(reading.task):
                moved[heir.id][reading.date.toordinal()] = reading.due.toordinal()
        followed = self.carry_over.plan.duties.followed or {}
        digests = {pk: digest for digest, keys in followed.items() for pk in keys}
        found = {}
        for name, group in self.carry_over.groups.items():
            days = tuple(self.horizon.ordinal(visit.day) for visit in self._planned[name])
            planned = Option(days, moved=tuple((day, moved[name][day]) for day in days if day in moved[name]))
            is_same = all(digests.get(row.pk) == group.standing.digest for row in group.instruments)
            visits = tuple(past[name]), tuple(locked[name]), tuple(usual[name])
            found[name] = Commitment(*visits, planned if is_same else None, self._is_edited)
        return found

    def finish(self, table: TaskTable) -> tuple[Problem, list[Route]]:
        """The whole Problem, and the rounds to start from."""
        self._keep_remarks(table)
        for name, (task, info) in self.carry_over.retired.items():
            table.add_retired(task, info, [route.day for route in self.past if name in route.task_ids()])
        problem = self.carry_over.problem().replace(calendars=table.calendars, tasks=table.tasks)
        fixed = [only(route, problem.task_by_id) for route in self.past + self.held]
        problem = self._with_room_for(problem, fixed)
        if faults := route_faults(problem, [route for route in fixed if route.day < self.horizon.first], as_fixed=True):
            advice = _("The days already past no longer fit the site's data. Make a new plan, or undo that edit.")
            raise PastDoesNotFitError([advice, *faults[:5]])
        if faults := route_faults(problem, fixed, as_fixed=True):
            advice = _(
                "A round that is locked or begun can no longer be walked. Unlock it, or re-plan from a later day."
            )
            raise PastDoesNotFitError([advice, *faults[:5]])
        others = self.open if self.rounds.is_revised else repeated(self.carry_over, problem)
        taken = {(route.day, route.reader) for route in fixed}
        routes = (only(route, problem.task_by_id) for route in others if (route.day, route.reader) not in taken)
        return problem.replace(fixed_routes=fixed), fixed + [route for route in routes if any(route.task_ids())]

    def _with_room_for(self, problem: Problem, fixed: list[Route]) -> Problem:
        """A reserve or a break that is newer than a fixed round binds only the others."""
        readers = dict(problem.reader_by_id)
        for route in fixed:
            with suppress(KeyError):  # a round that cannot be walked is for the checker to explain
                reader = readers[route.reader]
                if not over(problem.route_seconds(route), reader.shift_seconds):
                    continue
                whole = self.carry_over.resources.readers[reader.id].shift_seconds
                limits = {"shift_seconds": whole, "new_route_seconds": reader.route_seconds}
                readers[reader.id] = reader.model_copy(update=limits)
        return problem if readers == problem.reader_by_id else problem.replace(readers=list(readers.values()))

    def _visits(self, routes: list[Route]) -> defaultdict[str, list[Visit]]:
        visits = defaultdict(list)
        for route in sorted(routes, key=lambda route: route.day):
            for name in route.task_ids():
                visits[name].append(Visit(day=route.day, reader=route.reader))
        return visits

    def _keep_remarks(self, table: TaskTable) -> None:
        """What was moved, missed or broken on the days already past stays on record."""
        carry_over, horizon = self.carry_over, self.horizon
        snapshot, walked = carry_over.plan.snapshot, {(r.day, name) for r in self.rounds.past for name in r.task_ids()}

        def is_past(when: date) -> bool:
            return 1 <= horizon.day_of(when) < horizon.first

        for moved in snapshot.moved:
            if (horizon.day_of(moved.date), moved.task) in walked:
                table.moved.append(moved.model_copy(update={"task": carry_over.kept_task(moved.task)}))
        ended = [b for b in carry_over.plan.duties.breaches if b.kind == "period" and is_past(b.due)]
        for missed in (missed for missed in snapshot.missed if is_past(missed.date)):
            heirs = carry_over.heirs(missed.task)
            is_final = any(
                breach.first <= missed.date <= breach.last and row.pk in breach.instruments
                for breach in ended
                for heir in heirs
                for row in heir.instruments[:1]
            )
            if is_final or not (heirs and all(table.makes_good(heir, missed.date.toordinal()) for heir in heirs)):
                name = carry_over.kept_task(missed.task)
                if name not in table.infos and name in carry_over.groups:
                    table.add_retired(carry_over.groups[name].task, carry_over.groups[name].info, [])
                table.missed.append(missed.model_copy(update={"task": name}))
        table.breaches += [breach for breach in carry_over.plan.duties.breaches if is_past(breach.due)]


def repeated(carry_over: CarryOver, problem: Problem) -> list[Route]:
    """An earlier plan's rounds, repeated over a new plan's days as a place to start."""
    plan, horizon = carry_over.plan, carry_over.resources.horizon
    length, shift = 7 * plan.weeks, (horizon.start - plan.start).days
    routes = (
        only(carry_over.carry(route, day), problem.task_by_id)
        for route in plan.solution.routes
        for day in range((route.day - 1 - shift) % length + 1, horizon.days + 1, length)
    )
    usable = (route for route in routes if route.day >= horizon.first and route.reader in problem.reader_by_id)
    return [route for route in usable if any(route.task_ids())]


def only(route: Route, tasks: Container[str]) -> Route:
    """The same walk with only these tasks."""
    if all(name in tasks for name in route.task_ids()):
        return route
    steps = (step.model_copy(update={"tasks": tuple(n for n in step.tasks if n in tasks)}) for step in route.steps)
    return route.model_copy(update={"steps": tuple(step for step in steps if step.link or step.tasks)})
