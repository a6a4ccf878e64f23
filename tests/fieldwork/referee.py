"""What is owed, worked out one day at a time and by brute force. It uses nothing of the product."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property
from itertools import combinations, pairwise, product
from typing import NamedTuple

DAY = timedelta(days=1)
ORIGIN = date(2027, 1, 4)  # of every cycle


def days_from(first, last):
    return [first + n * DAY for n in range((last - first).days + 1)]


@dataclass(frozen=True, repr=False)
class Kind:
    """`columns` are the calendar's in the table. Days of a cycle count from 0."""

    name: str
    columns: tuple
    weeks: int = 0
    month_parts: int = 0
    count: int = 0
    choices: tuple = ()  # the sets of days to choose from
    minimums: tuple = ()  # (days, count)
    stated_gap: int = 0

    def __repr__(self):
        return self.name

    @property
    def is_interval(self):
        return not (self.weeks or self.month_parts)

    def span(self, day, origin=ORIGIN):
        if self.weeks:
            first = day - (day - origin).days % (7 * self.weeks) * DAY
            return days_from(first, first + (7 * self.weeks - 1) * DAY)
        near = days_from(day - 31 * DAY, day + 31 * DAY)
        return [d for d in near if d.month == day.month and (self.month_parts == 1 or (d.day <= 15) == (day.day <= 15))]

    def parts(self, span):
        """(the days that count, every way of meeting it) for each duty of a period."""
        if self.choices:
            return [(span, [{span[n] for n in days} for days in self.choices])]
        sets = [([span[n] for n in days], count) for days, count in self.minimums] or [(span, self.count)]
        return [(days, [*map(set, combinations([d for d in days if d.weekday() < 5], count))]) for days, count in sets]

    @cached_property
    def gap(self):
        if self.stated_gap:
            return self.stated_gap
        two = [*self.parts(span := self.span(ORIGIN)), *self.parts(self.span(span[-1] + DAY))]
        kept = (sorted(set().union(*ways)) for ways in product(*(ways for _days, ways in two)))
        return max((b - a).days for days in kept for a, b in pairwise(days))


class Period(NamedTuple):
    days: tuple
    count: int
    ways: list


class Duty(NamedTuple):
    kind: str
    first: date
    last: date
    due: date
    found: int
    met: bool

    @property
    def day(self):
        return self.last if self.kind == "period" or self.met else self.due + DAY


@dataclass
class Life:
    """One instrument. `changes` has its calendar from each date on, or None while it is out of service."""

    start: date
    changes: dict
    alerts: list  # (first, last, kind)
    read: set = field(default_factory=set)

    def __str__(self):
        changes, read = {str(day): kind for day, kind in self.changes.items()}, " ".join(sorted(map(str, self.read)))
        return f"{changes}; alerts {[tuple(map(str, alert)) for alert in self.alerts]}; read {read}"

    def own(self, day):
        return self.changes[max(when for when in self.changes if when <= day)] if day >= self.start else None

    def alerts_on(self, day):
        return [alert for alert in self.alerts if alert[0] <= day <= alert[1] and self.own(day)]

    def periods(self, until):
        found = {}
        for day in filter(self.own, days_from(self.start, until)):
            for first, last, kind in [(None, None, self.own(day)), *self.alerts_on(day)]:
                if kind.is_interval:
                    continue

                def holds(d, first=first, last=last, kind=kind):
                    return bool(self.own(d)) and first <= d <= last if first else self.own(d) == kind

                if holds(day - DAY) and day.weekday() and day.day not in (1, 16):
                    continue
                span = kind.span(day, first - first.weekday() * DAY if first else ORIGIN)
                if day != span[0] and (holds(day - DAY) or not first or not self.own(day - DAY)):
                    continue  # it had begun, and only an alert owes its part of that
                end = next((d for d in span if d > day and not holds(d)), date.max)
                for days, ways in kind.parts(span):
                    inside = tuple(d for d in days if day <= d < end)
                    count = min(len(way.intersection(inside)) for way in ways)
                    if count and (inside not in found or count > found[inside].count):
                        found[inside] = Period(inside, count, ways)
        return list(found.values())

    def walk(self, until, read):
        """For each day in service: (day, the last reading before it, its gap's deadlines with their calendars).

        `read` may grow while it walks.
        """
        last, deadline, began = None, None, None
        for day in days_from(self.start, until):
            kind, before = self.own(day), self.own(day - DAY)
            if kind and not before:
                deadline, began = (date.max, kind), day
            if kind and kind != before and deadline[0] >= day:
                wait = 0 * DAY if kind.is_interval else kind.gap * DAY
                usual = last + kind.gap * DAY if last else began + wait
                deadline = max(usual, day, min(deadline[0], day + wait)), kind
            if kind:
                by_alerts = [
                    (due, other)
                    for first, end, other in self.alerts
                    if max(first, began) <= day
                    and (due := max(last or date.min, max(first, began) - DAY) + other.gap * DAY) <= end
                ]
                yield day, last, [deadline, *by_alerts]
            if day in read:
                last, deadline = day, kind and (day + kind.gap * DAY, kind)

    def duties(self, today, read=None):
        """Every period that has ended, every gap that a reading ended, and every gap that passed its limit."""
        read = self.read if read is None else read
        found = [
            Duty("period", p.days[0], p.days[-1], p.days[-1], made, made >= p.count)
            for p in self.periods(today)
            if p.days[-1] < today and (made := len(read.intersection(p.days))) is not None
        ]
        for day, last, deadlines in self.walk(today, read):
            if not self.own(day - DAY):
                began = day
            due, first = min(due for due, _kind in deadlines), last or began
            is_ended = day in read and first < day
            if is_ended or (due < day and (day == today or not self.own(day + DAY))):
                found.append(Duty("gap", first, day, due, (day - first).days, day <= due))
        return found

    def due_by(self, today):
        """The first day, since the last reading, that cannot pass without another."""
        until, last = today + 70 * DAY, max(self.read, default=date.min)
        periods, due = self.periods(until), None
        for day, _last, deadlines in self.walk(until, self.read):
            due = due if self.own(day - DAY) else None
            needed = (p for p in periods if day in p.days and sum(d > day or d in self.read for d in p.days) < p.count)
            if day > last and not due and (any(when <= day for when, _kind in deadlines) or any(needed)):
                due = day
        return due

    def breaches(self, first, last, today):
        return [d for d in self.duties(today) if not d.met and d.day <= last and d.last >= first]

    def shares(self, first, last, today):
        counted = (duty for duty in self.duties(today) if duty.day <= last and duty.last >= first)
        return Counter((f"{max(duty.day, first):%Y-%m}", duty.met) for duty in counted)

    def longest_gap(self, first, last):
        days = sorted(day for day in self.read if day <= last)
        return max(((b - a).days for a, b in pairwise([*days, last]) if b >= first), default=None)

    def further_readings(self, read, first, last, today, earliest=date.min):
        """How many a lazy reader adds, who reads only when a period or an interval of these dates cannot wait."""
        read, count, periods = set(read), len(read), []
        for days, asked, ways in self.periods(last):
            if first <= days[-1] < today and (early := [day for day in days if day <= last]):
                by_then = min(len(way.intersection(early)) for way in ways) if days[-1] > last else asked
                periods.append((early, min(asked - sum(day > last for day in read.intersection(days)), by_then)))
        for day, _last, deadlines in self.walk(min(last, today - DAY), read):
            by_period = any(day in days and sum(d > day or d in read for d in days) < n for days, n in periods)
            by_interval = day >= first and any(due <= day and kind.is_interval for due, kind in deadlines)
            if day >= earliest and (by_period or by_interval):
                read.add(day)
        return len(read) - count

    def required(self, first, last):
        return self.further_readings({day for day in self.read if day < first}, first, last, date.max, first)

    def short(self, first, last, today):
        return self.further_readings(self.read, first, last, today)
