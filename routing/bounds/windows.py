"""Ways to cut the horizon into windows of days, in each of which many tasks are read at most once."""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import NamedTuple

from routing.preprocessing import Preprocessed
from routing.problem import Calendar, Combinations, Spacing

_MOST_PARTITIONS = 2
_LEAST_SHARE = 0.1  # of all visits, that the calendars with these windows must ask for


class Partition(NamedTuple):
    windows: int
    most_visits: dict[str, int]  # in one window, by calendar


def partitions(prepared: Preprocessed) -> list[Partition]:
    problem = prepared.problem
    visits: Counter[str] = Counter()
    for task in problem.tasks:
        visits[task.calendar] += prepared.fewest_visits(task)
    alike: dict[int, list[tuple[int, tuple[int, ...]]]] = defaultdict(list)
    for name, count in visits.most_common():
        window_of = _windows(problem.calendars[name], problem.days)
        alike[window_of[-1] + 1].append((count, window_of))
    weights = Counter({windows: sum(count for count, _ in each) for windows, each in alike.items()})
    return [
        Partition(windows, {name: _most_in_one(problem.calendars[name], alike[windows][0][1]) for name in visits})
        for windows, weight in weights.most_common(_MOST_PARTITIONS)
        if weight >= _LEAST_SHARE * visits.total()
    ]


def _windows(calendar: Calendar, horizon: int) -> tuple[int, ...]:
    """The window of each day, for the fewest runs of days that each hold at most one visit."""
    if not isinstance(calendar, Combinations):
        length = max(1, calendar.min_gap) if isinstance(calendar, Spacing) else 1
        return tuple(day // length for day in range(horizon))
    holders = defaultdict(set)
    for number, days in enumerate(calendar.combinations):
        for day in days:
            holders[day].add(number)
    window, visited, window_of = 0, set[int](), []
    for day in range(1, horizon + 1):
        if visited & holders[day]:
            window, visited = window + 1, set()
        visited |= holders[day]
        window_of.append(window)
    return tuple(window_of)


def _most_in_one(calendar: Calendar, window_of: tuple[int, ...]) -> int:
    if isinstance(calendar, Combinations):
        counts = (Counter(window_of[day - 1] for day in days) for days in calendar.combinations)
        return max((count for each in counts for count in each.values()), default=0)
    longest = max(Counter(window_of).values())
    return -(-longest // max(1, calendar.min_gap)) if isinstance(calendar, Spacing) else longest
