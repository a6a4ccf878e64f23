"""Who reads an instrument from week to week: the same reader, or under rotation the next one.

One that is read twice a week may have two regular readers: holding it to one would cost far more walking.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict

from planner.models import Site
from planner.planning.carry_over import CarryOver
from planner.planning.groups import Group
from planner.planning.tasks import TaskTable
from routing.preferences import free_hours

_WEEKLY = 1 / 7 - 1e-9  # readings a day
# What a visit by another reader costs: a part of the longest walk, and a part of the reading's own time.
_OF_WALK, _OF_READING = 0.03, 0.15
_MOST_TRIPS = 0.5  # below any fault of the calendar
_OVERLOADED = 1.2  # of a reader's fair share of the reading


def keep_habits(site: Site, table: TaskTable, groups: list[Group], carry_over: CarryOver | None) -> None:
    """For instruments that are read every week. `carry_over` is the plan that this one follows, if any."""
    problem = table.resources.problem
    if site.reader_habit == Site.Habit.ANY or not table.request.has_preferences or len(problem.readers) < 2:
        return
    weekly = {group.id: group for group in groups if group.rule.density >= _WEEKLY}
    usual = {name: found for name, found in _usual_readers(table, carry_over).items() if name in weekly}
    if problem.rules.even_loads:
        _free_the_overloaded(table, groups, usual)
    names = weekly if problem.days > 7 else usual
    speed = min(reader.speed for reader in problem.readers)

    def changes(name: str) -> dict[str, object]:
        price = _OF_WALK * table.longest_walk + _OF_READING * speed * weekly[name].task.seconds
        return {
            "usual_readers": usual.get(name, ()),
            "most_readers": math.ceil(weekly[name].rule.density * 7 - 1e-9),
            "reader_penalty": min(round(price), table.metres(_MOST_TRIPS)),
        }

    table.tasks = [task.model_copy(update=changes(task.id)) if task.id in names else task for task in table.tasks]


def _usual_readers(table: TaskTable, carry_over: CarryOver | None) -> dict[str, tuple[str, ...]]:
    """By task, those who made most of its visits. Under rotation, those whose turn it is in the new first week."""
    if carry_over is None:
        return {}
    problem, plan = table.resources.problem, carry_over.plan
    counts: dict[str, Counter[int]] = defaultdict(Counter)
    heirs = {name: carry_over.heirs(name) for name in plan.snapshot.tasks}
    for route in plan.solution.routes:
        if (number := problem.reader_numbers.get(carry_over.readers.get(route.reader, ""))) is not None:
            week = (table.horizon.day_of(plan.snapshot.date_of(route.day)) - 1) // 7
            turn = (number - week * problem.rules.rotate_readers) % len(problem.readers)
            for group in (group for name in route.task_ids() for group in heirs[name]):
                counts[group.id][turn] += 1
    return {
        name: tuple(problem.readers[turn].id for turn in sorted(turns) if 2 * turns[turn] > max(turns.values()))
        for name, turns in counts.items()
    }


def _free_the_overloaded(table: TaskTable, groups: list[Group], usual: dict[str, tuple[str, ...]]) -> None:
    """A reader whose habits alone are more than a fair share gives some up, as when a reader has joined."""
    problem = table.resources.problem
    hours = free_hours(problem).sum(axis=0)
    seconds = {group.id: group.task.seconds * group.rule.density for group in groups}
    fair = sum(seconds.values()) / max(1.0, hours.sum())
    for reader, own in zip(problem.readers, hours, strict=True):
        names = sorted(name for name in usual if reader.id in usual[name])
        load = sum(seconds[name] / len(usual[name]) for name in names)
        if load > _OVERLOADED * fair * own:
            for name in names:
                del usual[name]
