"""What a crew prefers: even loads, the same reader each time, and some tasks on one route.

Each has a cost in metres, which steers the search among the valid plans. None counts in a plan's `penalty` or `bound`.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from routing.problem import Problem, Task

WEEK = 7
FREE_SHARE = 0.045  # by which a reader's share of their hours may differ from the crew's at no cost
EASING = 0.01  # past that, the cost sets in gradually over about this share
# Of a second's walk, for each second off the crew's share. Were it more, a detour could pay by filling spare hours.
_UNEVEN_PRICE = 0.5
_WHOLE_DAY = 86_400.0


def has_preferences(problem: Problem) -> bool:
    return problem.rules.even_loads or any(task.reader_penalty or task.apart_penalty for task in problem.tasks)


def week_of(day: int) -> int:
    return (day - 1) // WEEK


def turn_of(problem: Problem, day: int, reader: str) -> int:
    """The reader's number. Under `rotate_readers`, that of the reader whose first week's work is theirs by now."""
    weeks = week_of(day) if problem.rules.rotate_readers else 0
    return (problem.reader_numbers[reader] - weeks) % len(problem.readers)


def reader_cost(problem: Problem, task: Task, visits: Mapping[int, str]) -> float:
    """For each visit by another than its usual readers, or with none named, than the `most_readers` who make most."""
    turns = Counter(turn_of(problem, day, reader) for day, reader in visits.items())
    usual = {problem.reader_numbers[name] for name in task.usual_readers}
    kept = (
        sum(turns[turn] for turn in usual) if usual else sum(count for _, count in turns.most_common(task.most_readers))
    )
    return task.reader_penalty * (len(visits) - kept)


def apart_cost(task: Task, visits: Mapping[int, str], leader_visits: Mapping[int, str]) -> float:
    """For each visit on a route that does not also read the task's `read_with`."""
    return task.apart_penalty * sum(leader_visits.get(day) != reader for day, reader in visits.items())


def free_hours(problem: Problem) -> NDArray[np.float64]:
    """[week, reader]: the seconds of the shifts that no fixed route has taken."""
    fixed = {(route.day, route.reader) for route in problem.fixed_routes}
    seconds = np.zeros((week_of(problem.days) + 1, len(problem.readers)))
    for number, reader in enumerate(problem.readers):
        for day in filter(reader.works, problem.horizon):
            if (day, reader.id) not in fixed:
                seconds[week_of(day), number] += _WHOLE_DAY if reader.route_seconds is None else reader.route_seconds
    return seconds


def uneven_price(problem: Problem) -> float:
    """Metres for a second; 0 without the rule."""
    return _UNEVEN_PRICE * min((reader.speed for reader in problem.readers), default=0.0) * problem.rules.even_loads


def most_gain(problem: Problem, metres: float, seconds: float) -> float:
    """The most that the cost of uneven loads can fall when a walk and a reading of this size change hands."""
    slowest = min((reader.speed for reader in problem.readers), default=1.0)
    return 2 * uneven_price(problem) * (metres / slowest + seconds)


def uneven_cost(problem: Problem, seconds: Mapping[tuple[int, str], float]) -> float:
    """`seconds` holds each free route's, by day and reader. Each week, every reader is set against the whole crew."""
    hours = free_hours(problem)
    worked = np.zeros_like(hours)
    for (day, reader), spent in seconds.items():
        worked[week_of(day), problem.reader_numbers[reader]] += spent
    cost = 0.0
    for week, reader_number in zip(*np.nonzero(hours), strict=True):
        own = hours[week, reader_number]
        off = abs(worked[week, reader_number] / own - worked[week].sum() / hours[week].sum())
        cost += own * (math.hypot(max(0.0, off - FREE_SHARE), EASING) - EASING)
    return float(uneven_price(problem) * cost)


def leaders_of(problem: Problem, task: Task) -> list[str]:
    """The task that it is read with, then the one that this is read with, and so on."""
    leaders = []
    while task.read_with and task.apart_penalty:
        task = problem.task_by_id[task.read_with]
        leaders.append(task.id)
    return leaders
