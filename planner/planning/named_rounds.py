"""Named rounds: each of their tasks is to be read with another, so that all share a reader and a day."""

from __future__ import annotations

from collections import defaultdict

from planner.calendars.choices.prices import APART
from planner.planning.tasks import TaskTable
from routing import calendars, limits
from routing.problem import Combinations, Task

_SETS_COMPARED = 40  # the cheapest of each calendar

DaySets = list[frozenset[int]]


def keep_named_rounds(table: TaskTable) -> None:
    """Tasks with one calendar follow the first of them. That one follows a task that is read at least as often."""
    rounds: dict[str, dict[str, list[Task]]] = defaultdict(lambda: defaultdict(list))
    for task in table.tasks:
        if name := table.infos[task.id].round:
            rounds[name][task.calendar].append(task)
    leaders: dict[str, str] = {}
    for by_calendar in rounds.values():
        sets = {name: _day_sets(table, name) for name in by_calendar}
        heads: list[Task] = []
        for name in sorted(by_calendar, key=lambda name: (-len(sets[name][0]), -len(by_calendar[name]))):
            head, *others = sorted(by_calendar[name], key=lambda task: -task.seconds)
            leaders |= dict.fromkeys((task.id for task in others), head.id)
            shared = {other.id: _shared(sets[name], sets[other.calendar]) for other in reversed(heads)}
            if any(shared.values()):
                leaders[head.id] = max(shared, key=shared.__getitem__)
            heads = [*heads, head][: limits.LEADERS - 2]
    prices = {name: table.metres(APART * table.round_weight(table.infos[name].round)) for name in leaders}
    table.tasks = [
        task.model_copy(update={"read_with": leaders[task.id], "apart_penalty": prices[task.id]})
        if task.id in leaders
        else task
        for task in table.tasks
    ]


def _day_sets(table: TaskTable, name: str) -> DaySets:
    calendar, days = table.calendars[name], table.horizon.days
    if isinstance(calendar, Combinations):
        return [frozenset(one) for one in calendar.combinations[:_SETS_COMPARED]]
    return [frozenset(range(1, 1 + calendars.visit_range(calendar, days)[0])), frozenset(range(1, days + 1))]


def _shared(follower: DaySets, leader: DaySets) -> float:
    """The largest share of the follower's days that the leader can have too."""
    return max((len(own & other) / len(own) for own in follower for other in leader if own), default=0.0)
