"""A calendar as a plain value: its periods, what each of them asks, and its longest gap."""

from __future__ import annotations

import math
from calendar import monthrange
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property, lru_cache
from itertools import islice, pairwise

from planner.calendars.days import Day, Days, Weekdays, date_of, weekday
from planner.calendars.daytext import Minimum
from routing import calendars, problem

HALF_MONTH = "half-month"
MONTHS_IN = {"month": 1, "2 months": 2, "quarter": 3, "half-year": 6, "year": 12}
PERIODS = (HALF_MONTH, *MONTHS_IN)
_LEAP_CYCLE = date(2027, 1, 1).toordinal(), date(2031, 1, 1).toordinal()  # it holds a period of every length


@dataclass(frozen=True)
class Rule:
    """It repeats in a cycle of `weeks`, or in a `period` of the wall calendar. With neither, it is an interval.

    The days of combinations and minimums count through the cycle, from its first Monday as 1.
    """

    name: str = ""
    weeks: int | None = None
    period: str = ""
    combinations: tuple[Days, ...] = ()
    minimums: tuple[Minimum, ...] = ()
    readings: int | None = None
    min_gap: int | None = None
    max_gap: int | None = None

    @property
    def is_interval(self) -> bool:
        return not (self.weeks or self.period)

    @property
    def length(self) -> int:
        """The days in a cycle; 0 for a rule that has none."""
        return 7 * (self.weeks or 0)

    @property
    def least_gap(self) -> int:
        """As stated. It binds plans, and is no duty."""
        return self.min_gap or 1

    @property
    def soonest(self) -> int:
        """The days that a plan lets pass before it reads again. For an interval that states none, four fifths."""
        if self.is_interval and not self.min_gap:
            return math.ceil(4 * (self.max_gap or 1) / 5)
        return self.least_gap

    @cached_property
    def cycle(self) -> problem.Calendar | None:
        """One cycle, as the solver takes it."""
        if self.combinations:
            return problem.Combinations(combinations=self.combinations)
        if self.minimums:
            return problem.Periods(periods=tuple(problem.Period(days=days, at_least=n) for days, n in self.minimums))
        if self.weeks:
            return problem.Spacing(visits=self.readings or 0, min_gap=self.least_gap, max_gap=self.max_gap)
        return None

    @cached_property
    def density(self) -> float:
        """The fewest readings a day, on average."""
        if self.cycle:
            return calendars.visit_range(self.cycle, self.length)[0] / self.length
        if self.period:
            lengths = period_lengths(self.period)
            return (self.readings or 0) * len(lengths) / sum(lengths)
        return 1 / (self.max_gap or math.inf)

    def allows(self, pattern: Days) -> bool:
        """Whether a plan may read on just these days of a cycle."""
        return self.cycle is not None and calendars.match(self.cycle, pattern, self.length) is not None

    @cached_property
    def named_days(self) -> frozenset[int]:
        """The days of a cycle that its combinations or minimums name. Empty where any day will do."""
        return frozenset(day for days in (*self.combinations, *(days for days, _ in self.minimums)) for day in days)

    def working_days(self, weekdays: Weekdays) -> frozenset[int]:
        """The days of a cycle that can be worked when nobody is away."""
        return frozenset(day for day in range(1, self.length + 1) if weekday(day) in weekdays)

    def spans(self, origin: Day, first: Day, last: Day) -> Iterator[range]:
        """The whole cycles or periods that have a day from `first` to `last`. One cycle starts on `origin`."""
        while first <= last and not self.is_interval:
            start = first - (first - origin) % (self.length or 1)
            span = _wall_span(self.period, first) if self.period else range(start, start + self.length)
            yield span
            first = span.stop

    def asks(self, span: range, inside: range, weekdays: Weekdays) -> Iterator[tuple[range | Days, int]]:
        """(days, readings) that a cycle or period asks. Of a part of one, it asks what the rest could not take."""
        before = span.start - 1
        if self.combinations:
            yield inside, min(sum(before + day in inside for day in days) for days in self.combinations)
        elif self.minimums:
            for numbers, count in self.minimums:
                days = [before + day for day in numbers]
                yield tuple(day for day in days if day in inside), _left(days, count, inside, weekdays)
        else:
            count = self.readings or 0
            yield inside, count if inside == span else _left(span, count, inside, weekdays)


def can_be_kept(rule: Rule, weekdays: Weekdays) -> bool:
    """Whether readers who work on these weekdays can keep it in weeks with no absence."""
    if rule.cycle:
        return calendars.can_be_met(rule.cycle, rule.length, rule.working_days(weekdays))
    days = sorted(weekdays)
    longest_pause = max(later - earlier for earlier, later in pairwise([*days, days[0] + 7]))
    spans = rule.spans(0, *_LEAP_CYCLE)
    room = all(len(_packed(_usable(span, 0, weekdays), rule.least_gap)) >= (rule.readings or 0) for span in spans)
    return room and longest_pause <= (rule.max_gap or longest_pause)


@lru_cache(maxsize=1024)
def longest_gap(rule: Rule, weekdays: Weekdays) -> int | None:
    """The one stated, else the longest that keeping the calendar can give. None where it asks for nothing."""
    if rule.max_gap:
        return rule.max_gap
    if rule.combinations:
        sets = rule.combinations
        across = rule.length + max(days[0] for days in sets) - min(days[-1] for days in sets)
        return max([across, *(later - earlier for days in sets for earlier, later in pairwise(days))])
    if rule.minimums:
        return _longest_between_minimums(rule, weekdays)
    count = rule.readings or 1
    if rule.period:
        two = max(map(sum, pairwise(period_lengths(rule.period))))
        return two - 1 - 2 * (count - 1) * rule.least_gap
    days = sorted(rule.working_days(weekdays))
    if len(_packed(days, rule.least_gap)) < count:
        days = list(range(1, rule.length + 1))
    early = _packed(days, rule.least_gap)[:count]
    late = [-day for day in _packed([-day for day in reversed(days)], rule.least_gap)[:count]][::-1]
    return max(later - earlier for earlier, later in zip(early, [*late[1:], late[0] + rule.length], strict=False))


@lru_cache
def period_lengths(period: str) -> Days:
    return tuple(map(len, Rule(period=period).spans(0, *_LEAP_CYCLE)))


def _wall_span(period: str, day: Day) -> range:
    when = date_of(day)
    months = MONTHS_IN.get(period, 1)
    month = when.month - (when.month - 1) % months
    start = date(when.year, month, 1).toordinal()
    stop = start + sum(monthrange(when.year, month + later)[1] for later in range(months))
    if period != HALF_MONTH:
        return range(start, stop)
    return range(start, start + 15) if when.day <= 15 else range(start + 15, stop)


def _usable(days: Collection[Day], count: int, weekdays: Weekdays) -> list[Day]:
    """The working days among these, or all of them where those are too few."""
    working = [day for day in days if weekday(day) in weekdays]
    return working if len(working) >= count else list(days)


def _left(days: Collection[Day], count: int, inside: range, weekdays: Weekdays) -> int:
    return max(0, count - sum(day not in inside for day in _usable(days, count, weekdays)))


def _packed(days: list[int], least_gap: int) -> list[int]:
    """As many of the sorted days as the least gap allows, each as early as it can be."""
    taken: list[int] = []
    for day in days:
        if not taken or day - taken[-1] >= least_gap:
            taken.append(day)
    return taken


def _longest_between_minimums(rule: Rule, weekdays: Weekdays) -> int | None:
    """After a reading, the next is needed on the first day that some minimum cannot spare."""
    sets = [(_usable(days, count, weekdays), count) for days, count in rule.minimums if count]

    def needed_after(read: int) -> Iterator[int]:
        for days, count in sets:
            for cycle in (0, rule.length):
                later = (day + cycle for day in days if day + cycle > read)
                yield from islice(later, len(days) - count, len(days) - count + 1)

    return max((min(needed_after(read)) - read for read in {day for days, _ in sets for day in days}), default=None)
