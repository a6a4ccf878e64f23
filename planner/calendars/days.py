"""Days as numbers. A `Day` is a date's ordinal, so that no gap can run off the end of the calendar."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from datetime import date

Day = int
Days = tuple[int, ...]
Weekdays = frozenset[int]  # Monday is 1

FOREVER: Day = date(9000, 1, 1).toordinal()
MONDAY_TO_FRIDAY: Weekdays = frozenset(range(1, 6))

date_of = date.fromordinal


def weekday(day: Day) -> int:
    """This also serves for the days of a cycle or a plan, whose day 1 is a Monday too."""
    return (day - 1) % 7 + 1


def monday(day: Day) -> Day:
    return day - weekday(day) + 1


def between(days: Sequence[Day], first: Day, last: Day) -> Sequence[Day]:
    """Of sorted days, those from `first` to `last`."""
    return days[bisect_left(days, first) : bisect_right(days, last)]


def latest(days: Sequence[Day], last: Day) -> Day | None:
    """Of sorted days, the latest up to `last`."""
    index = bisect_right(days, last)
    return days[index - 1] if index else None


def earliest(days: Sequence[Day], first: Day) -> Day | None:
    """Of sorted days, the earliest from `first` on."""
    index = bisect_left(days, first)
    return days[index] if index < len(days) else None
