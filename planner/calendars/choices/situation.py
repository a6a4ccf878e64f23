"""All that decides an instrument's days in one plan, and the faults of any set of days."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from planner.calendars.choices.prices import BREACH, Option, waiting_cost
from planner.calendars.days import FOREVER, Day, Days, between
from planner.calendars.duties import Duties, Period


class Need(NamedTuple):
    """What a period asks of this plan, beyond the readings made and those that the next plan could make."""

    period: Period
    days: frozenset[Day]
    readings: int

    def lacking(self, days: Collection[Day]) -> int:
        return max(0, self.readings - len(self.days.intersection(days)))


class Late(NamedTuple):
    """A gap that passes its limit: the reading on `day`, or the next plan's first, comes after `due`."""

    before: Day | None
    due: Day
    day: Day


@dataclass(frozen=True)
class Situation:
    """Instruments in equal situations share one calendar in the Problem."""

    duties: Duties  # of one spell
    first: Day  # the first day that is still open
    last: Day
    workable: Days  # the open days on which it can be read
    later: Days  # the same after `last`, as far as matters; at least one
    read: Days = ()  # the last reading, and the others of periods that are not over
    hurry: bool = False  # it is overdue, or its planned reading was not made
    unusual: frozenset[Day] = frozenset()  # days with an absence or an alert, whose cycles may leave the rhythm
    rhythm: Days | None = None  # the pattern of its last cycles
    wanted: Days | None = None  # its open days in the plan that is being revised, with any move by hand
    planned: Option | None = None  # its open days in that plan, if its calendars are still the same
    by_hand: bool = False  # only a move is being made, so `planned` may stay whatever it leaves undone
    locked: Days = ()
    may_fall_short: bool = False  # a period that has begun may end short, where there is no room to catch up
    crowded: bool = False  # so much falls due just after the plan that the next one may lack room

    @property
    def last_read(self) -> Day | None:
        return self.read[-1] if self.read else None

    @cached_property
    def open(self) -> frozenset[Day]:
        return frozenset(self.workable)

    @cached_property
    def needs(self) -> list[Need]:
        periods = self.duties.periods(self.first, self.last)
        left = ((period, period.readings - period.made(self.read) - period.made(self.later)) for period in periods)
        return [Need(period, self.open.intersection(period.days), count) for period, count in left if count > 0]

    @cached_property
    def _due_after(self) -> dict[Day | None, Day]:
        return {}

    def due_after(self, read: Day | None) -> Day:
        """When the longest gap runs out."""
        if read not in self._due_after:
            limit = self.duties.limit(read)
            self._due_after[read] = limit.day if limit else FOREVER
        return self._due_after[read]

    def may_lack(self, need: Need) -> bool:
        return self.may_fall_short and need.period.first < self.first

    def lates(self, days: Days) -> Iterator[Late]:
        before = self.last_read
        for day in (*days, self.later[0]):
            if day > (due := self.due_after(before)):
                yield Late(before, due, day)
            before = max(day, before or day)

    def harm(self, before: Day | None, day: Day) -> float:
        """The cost of making the reading after `before` on this day."""
        due, waited = self.due_after(before), bisect_left(self.workable, day)
        breach = BREACH if self.first <= due < day else 0.0
        if self.hurry and before == self.last_read:
            return breach + waiting_cost(waited)
        return breach + waiting_cost(max(0, waited - bisect_right(self.workable, due))) if due < day else 0.0

    def too_soon(self, before: Day | None, day: Day, *, stated: bool = False) -> int:
        """By how many days this reading comes too early for every calendar in force."""
        if before is None or day - before >= self._longest_rest or day < before:
            return 0
        rules = [term.rule for when in (before, day) for term in self.duties.in_force(when)]
        return max(0, before + min((rule.least_gap if stated else rule.soonest for rule in rules), default=1) - day)

    @cached_property
    def _longest_rest(self) -> int:
        return max(term.rule.soonest for term in (*self.duties.own, *self.duties.alerts))

    def allows(self, day: Day) -> bool:
        return any(term.allows(day) for term in self.duties.in_force(day))

    def open_between(self, first: Day, last: Day) -> Days:
        return tuple(between(self.workable, first, last))
