"""What an instrument owes: so many readings in each period, and a longest gap, by the rules in force on each date."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from planner.calendars.days import FOREVER, MONDAY_TO_FRIDAY, Day, Days, Weekdays, between
from planner.calendars.rule import Rule, longest_gap


@dataclass(frozen=True)
class Term:
    """A rule that is in force from `first` to `last`. One of its cycles starts on the Monday `origin`."""

    rule: Rule
    first: Day
    last: Day = FOREVER
    origin: Day = 1
    weekdays: Weekdays = MONDAY_TO_FRIDAY  # on which the instrument's readers work
    alert: str = ""

    @cached_property
    def gap(self) -> int | None:
        return longest_gap(self.rule, self.weekdays)

    def allows(self, day: Day) -> bool:
        """Whether some set of days of the rule may hold this one."""
        named = self.rule.named_days
        return not named or (day - self.origin) % self.rule.length + 1 in named

    def goes_on(self, earlier: Term) -> bool:
        """Whether it follows on with the same periods, so that the change between the two cuts none."""

        def periods(term: Term) -> tuple[object, ...]:
            rule = term.rule
            count = min(map(len, rule.combinations)) if rule.combinations else rule.readings
            return rule.length, rule.period, count, rule.minimums, term.origin % (rule.length or 1), term.alert

        return self.first == earlier.last + 1 and periods(self) == periods(earlier)


class Period(NamedTuple):
    """So many readings on these days."""

    days: range | Days
    readings: int
    term: Term

    @property
    def first(self) -> Day:
        return self.days[0]

    @property
    def last(self) -> Day:
        return self.days[-1]

    def made(self, readings: Sequence[Day]) -> int:
        """How many of these sorted, different days count for it."""
        near = between(readings, self.days[0], self.days[-1])
        return len(near) if isinstance(self.days, range) else sum(day in self.days for day in near)


class Limit(NamedTuple):
    """The last day for the next reading, by the longest gap of this term."""

    day: Day
    term: Term


@dataclass(frozen=True)
class Duties:
    """The instrument's own calendars, in order, for the days on which it is active; and its alert levels."""

    own: tuple[Term, ...] = ()
    alerts: tuple[Term, ...] = ()

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.own, self.alerts))

    @cached_property
    def spells(self) -> tuple[Duties, ...]:
        """The duties of each unbroken time in service."""
        runs: list[list[Term]] = []
        for term in self.own:
            if not runs or term.first > runs[-1][-1].last + 1:
                runs.append([])
            runs[-1].append(term)
        return tuple(Duties(tuple(run), tuple(_clipped(self.alerts, run[0].first, run[-1].last))) for run in runs)

    def in_force(self, day: Day) -> list[Term]:
        return [term for term in (*self.own, *self.alerts) if term.first <= day <= term.last]

    def periods(self, first: Day, last: Day) -> tuple[Period, ...]:
        """Those with a day from `first` to `last`, by their last days. Of two with the same days, the larger."""
        return _periods(self, first, last)

    def limit(self, read: Day | None) -> Limit | None:
        """When the longest gap after a reading runs out; after None, when the first reading is due. For one spell."""
        return min(self.limits(read), key=lambda limit: limit.day, default=None)

    def limits(self, read: Day | None) -> Iterator[Limit]:
        """By its own calendar, and by each alert level."""
        yield from self._own_limit(read)
        for term in self.alerts:
            if term.gap and (day := max(read or 0, term.first - 1) + term.gap) <= term.last:
                yield Limit(day, term)

    def _own_limit(self, read: Day | None) -> Iterator[Limit]:
        """A new calendar is not broken before it starts: an interval can be due at once, any other after its gap."""
        before = FOREVER
        for term in self.own:
            if term.gap is None or (read is not None and read > term.last):
                before = FOREVER
                continue
            wait = 0 if term.rule.is_interval else term.gap
            day = self.own[0].first + wait if read is None else read + term.gap
            if read is None or read < term.first:
                day = max(day, term.first, min(before, term.first + wait))
            if day <= term.last:
                yield Limit(day, term)
                return
            before = day

    def digest(self, first: Day, last: Day) -> str:
        """It changes with today's calendar, and with the alert levels on these days. Names do not count."""
        alerts = ((term.first, term.last, replace(term.rule, name="")) for term in _clipped(self.alerts, first, last))
        content = [replace(term.rule, name="") for term in self.own[-1:]], *alerts
        return hashlib.sha256(repr(content).encode()).hexdigest()[:12]

    def since(self, day: Day) -> Duties:
        """The same duties for readings from this day on, without the history that no longer matters to them."""
        own = [term for term in self.own if term.last >= day]
        start = min([day, *(span.start for term in own for span in term.rule.spans(term.origin, day, day))])
        if len(own) < len(self.own) and self.own[-len(own) - 1].last >= start:
            own = [term for term in self.own if term.last >= start]
        alerts = tuple(term for term in self.alerts if term.last >= day)
        start = min([start, *(term.first - 1 for term in alerts)])
        return Duties((replace(own[0], first=max(own[0].first, start)), *own[1:]), alerts) if own else Duties()


def joined(terms: Iterable[Term]) -> tuple[Term, ...]:
    """The terms, with neighbours that say the same made one."""
    whole: list[Term] = []
    for term in terms:
        if whole and whole[-1].last + 1 == term.first and _sense(whole[-1]) == _sense(term):
            term = replace(term, first=whole.pop().first)
        whole.append(term)
    return tuple(whole)


def _sense(term: Term) -> Term:
    return Term(replace(term.rule, name=""), 0, 0, term.origin % (term.rule.length or 1), term.weekdays, term.alert)


def _clipped(terms: Iterable[Term], first: Day, last: Day) -> Iterator[Term]:
    for term in terms:
        if term.first <= last and first <= term.last:
            yield replace(term, first=max(first, term.first), last=min(last, term.last))


@lru_cache(maxsize=4096)
def _periods(duties: Duties, first: Day, last: Day) -> tuple[Period, ...]:
    """A period that has begun when an instrument or its calendar does is not owed. An alert owes its part of one."""
    starts = {term.first for term in duties.own[:1]}
    found: dict[tuple[Day, Day, int], Period] = {}
    for term in (*_runs(duties.own), *_runs(duties.alerts)):
        for span in term.rule.spans(term.origin, max(first, term.first), min(last, term.last)):
            if span.start < term.first and (not term.alert or term.first in starts):
                continue
            inside = range(max(span.start, term.first), min(span.stop, term.last + 1))
            for days, count in term.rule.asks(span, inside, term.weekdays):
                if count and days[0] <= last and first <= days[-1]:
                    key = days[-1], -days[0], hash(tuple(days))
                    if key not in found or count > found[key].readings:
                        found[key] = Period(days, count, _as_on(duties, term, days[-1]))
    return tuple(found[key] for key in sorted(found))


def _as_on(duties: Duties, run: Term, day: Day) -> Term:
    """A run of terms goes by its latest rule. A period keeps the one that held when it ended."""
    return run if run.alert else next(term for term in duties.own if day <= term.last)


def _runs(terms: Sequence[Term]) -> list[Term]:
    runs: list[Term] = []
    for term in terms:
        runs.append(replace(term, first=runs.pop().first) if runs and term.goes_on(runs[-1]) else term)
    return runs
