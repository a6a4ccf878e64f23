"""Duties beside readings: when the next is due, and which duties were met. Readings are sorted, different days."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Literal, NamedTuple

from planner.calendars.days import FOREVER, Day, Days, between, earliest, latest
from planner.calendars.duties import Duties, Limit, Period, Term

Kind = Literal["period", "gap"]
_LONGEST_PERIOD = 371


class DutyResult(NamedTuple):
    """One duty and how it came out.

    A period runs from `first` to `last`, and `found` of the readings that it `asked` were made. A gap runs from a
    reading, or from the start of the instrument's service, to the next reading or to the day on which it was judged;
    it is `found` days long, where the longest gap `asked` so many. `due` is the last day that was in time.
    """

    kind: Kind
    first: Day
    last: Day
    due: Day
    asked: int
    found: int
    term: Term
    days: range | Days = ()  # of a period
    is_open: bool = False  # a gap that no reading has ended

    @property
    def met(self) -> bool:
        return self.found >= self.asked if self.kind == "period" else self.last <= self.due

    @property
    def day(self) -> Day:
        """The day on which it was settled: a period's last, a kept gap's reading, or a broken one's first day late."""
        return self.last if self.kind == "period" else min(self.last, self.due + 1)


def due_by(duties: Duties, readings: Sequence[Day]) -> Day | None:
    """The last day on which the next reading avoids a breach. It stays the same, however late, until one is made.

    Where a period can no longer be met, each of its remaining days is due.
    """
    if not duties.spells:
        return None
    spell, read = duties.spells[-1], readings[-1] if readings else None
    limit = spell.limit(read)
    due = limit.day if limit else FOREVER
    start = max(spell.own[0].first, (read or 0) + 1)
    ahead = [start, *(term.first for term in (*spell.own, *spell.alerts) if start < term.first)]
    for period in spell.periods(start, min(due, max(ahead) + 2 * _LONGEST_PERIOD)):
        if (needed := period.readings - period.made(readings)) > 0:
            due = min(due, between(period.days, start, FOREVER)[-needed:][0])
    return None if due == FOREVER else due


def verdicts(duties: Duties, readings: Sequence[Day], first: Day, last: Day, today: Day) -> Iterator[DutyResult]:
    """The periods that have ended from `first` to `last`, the gaps that ended then, and those that were too long then.

    Today is not over, so nothing is held against it.
    """
    for spell in duties.spells:
        for period in spell.periods(first, min(last, today - 1)):
            if period.last <= last and period.last < today:
                made = period.made(readings)
                yield DutyResult(
                    "period", period.first, period.last, period.last, period.readings, made, period.term, period.days
                )
        ended = _gaps(spell, readings, first, min(last, today), today)
        yield from (gap for gap in ended if not (gap.is_open and gap.met))


def gaps(duties: Duties, readings: Sequence[Day], first: Day, last: Day) -> list[DutyResult]:
    """Every gap from `first` on as it stands on `last`, the one that is still running too."""
    return [gap for spell in duties.spells for gap in _gaps(spell, readings, first, last, last)]


def breaches(duties: Duties, readings: Sequence[Day], first: Day, last: Day, today: Day) -> list[DutyResult]:
    found = (verdict for verdict in verdicts(duties, readings, first, last, today) if not verdict.met)
    return sorted(found, key=lambda breach: (breach.day, breach.kind, breach.first))


def foreseen(duties: Duties, readings: Sequence[Day], first: Day, last: Day) -> list[DutyResult]:
    """The breaches that these readings, made and to be made, leave among the duties that fall due on these days."""
    found = breaches(duties, readings, first, last + 1, max([last, *readings[-1:]]) + 1)
    return [breach for breach in found if first <= breach.due <= last]


def longest_gap_between(readings: Sequence[Day], first: Day, last: Day) -> int | None:
    """Of the gaps that end from `first` to `last`, and of the time from the last reading to `last`."""
    before = latest(readings, first - 1)
    days = [*([] if before is None else [before]), *between(readings, first, last)]
    return max((later - day for day, later in zip(days, [*days[1:], last], strict=False)), default=None)


def required(duties: Duties, readings: Sequence[Day], first: Day, last: Day) -> int:
    """The fewest readings from `first` to `last` that meet the periods and intervals, after the readings before."""
    return _lacking(duties, between(readings, 0, first - 1), first, last, FOREVER, ahead=True)


def short(duties: Duties, readings: Sequence[Day], first: Day, last: Day, today: Day) -> int:
    """The fewest further readings that would have met the periods and intervals that ended from `first` to `last`."""
    return _lacking(duties, readings, first, last, today, ahead=False)


def _gaps(spell: Duties, readings: Sequence[Day], first: Day, last: Day, today: Day) -> Iterator[DutyResult]:
    start, end = spell.own[0].first, min(spell.own[-1].last, today)
    read = latest(readings, max(first - 1, start - 1))
    while (since := start if read is None else max(read, start)) <= last and since < end:
        following = earliest(readings, start if read is None else max(read + 1, start))
        is_open = following is None or following > end
        until = end if following is None else min(following, end)
        begin = start if read is None else read
        limit = spell.limit(read) or _after_service(spell.own[-1], begin)
        if limit and (read is not None or until > start):
            gap = DutyResult(
                "gap", begin, until, limit.day, limit.term.gap or 0, until - begin, limit.term, (), is_open
            )
            if gap.day <= last and until >= first:
                yield gap
        if is_open:
            return
        read = following


def _after_service(term: Term, read: Day) -> Limit | None:
    """A gap that was kept still counts, though the instrument has since left service before its limit."""
    return Limit(max(read + term.gap, term.last + 1), term) if term.gap else None


def _lacking(duties: Duties, readings: Sequence[Day], first: Day, last: Day, today: Day, ahead: bool) -> int:
    """Add each reading as late as it can be, so that one serves as many duties as it can."""
    days = set(readings)
    for spell in duties.spells:
        periods = [period for period in spell.periods(first, last) if period.last < today]
        while True:
            met = _with_periods_met(periods, days, first if ahead else 0, last)
            more = _for_intervals(spell, sorted(met), first, min(last, today - 1))
            if not (added := list(islice(more, 1 if periods else None))):  # one may also serve a period
                break
            days.update(added)
        days = met
    return len(days) - len(readings)


def _with_periods_met(periods: list[Period], readings: set[Day], first: Day, last: Day) -> set[Day]:
    days = set(readings)
    for period in periods:
        free = [day for day in period.days if day not in days]
        needed = period.readings - len(period.days) + len(free)
        if period.last > last:
            needed = min(needed, _cannot_wait(period, last) - sum(day in days for day in period.days if day <= last))
        if needed > 0:
            days.update(between(free, first, last)[-needed:])
    return days


def _cannot_wait(period: Period, last: Day) -> int:
    """How many of its readings every way of keeping the calendar makes by this day."""
    term = period.term
    (span,) = term.rule.spans(term.origin, last, last)
    parts = term.rule.asks(span, range(period.first, last + 1), term.weekdays)
    early = list(between(period.days, 0, last))
    return min(period.readings, max((count for days, count in parts if list(days) == early), default=0))


def _for_intervals(spell: Duties, readings: list[Day], first: Day, last: Day) -> Iterator[Day]:
    if not any(term.rule.is_interval for term in (*spell.own, *spell.alerts)):
        return
    start, last = max(first, spell.own[0].first), min(last, spell.own[-1].last)
    read = latest(readings, start - 1)
    while start <= last:
        due = min((limit.day for limit in spell.limits(read) if limit.term.rule.is_interval), default=FOREVER)
        following = earliest(readings, start)
        read = min(max(due, start), following or FOREVER)
        if read != following and read <= last:
            yield read
        start = read + 1
