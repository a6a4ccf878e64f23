"""Drafts for an interval, or for periods of the wall calendar: each reading has a window that the one before sets."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from planner.calendars.choices.prices import OFF_RHYTHM, Option
from planner.calendars.choices.situation import Situation
from planner.calendars.days import FOREVER, Day, Days, between, earliest, latest
from planner.calendars.duties import Term

_BEYOND_WINDOW = 10  # working days offered on either side, for lack of room
_MOST_FIRST_DAYS = 70


class _Window(NamedTuple):
    """For the next reading. Before `useful` it would serve no period."""

    useful: Day
    opens: Day
    best: Day
    closes: Day


def spaced_drafts(situation: Situation, term: Term, fixed: Days) -> list[Option]:
    """Each holds the `fixed` days: those of locked rounds and of denser calendars."""
    return list(_Drafts(situation, term, fixed).all())


class _Drafts:
    def __init__(self, situation: Situation, term: Term, fixed: Days) -> None:
        self.situation, self.rule, self.fixed = situation, term.rule, fixed
        self.usable = situation.workable + situation.later

    def all(self) -> Iterator[Option]:
        situation = self.situation
        start = () if situation.hurry else self._through_fixed(())
        window = self._window(start)
        is_wanted = situation.hurry or window.best <= situation.last
        if not situation.hurry and window.closes > situation.last:
            yield Option(self._with_fixed(start), OFF_RHYTHM if is_wanted or self._should_not_wait(window) else 0.0)
        if is_wanted or self._should_not_wait(window):
            for day in self._first_days(start, window):
                uneven = abs(day - window.best) if situation.read else 0
                yield from (self._onward((*start, day), uneven, weekly) for weekly in (False, True))
        yield self._onward(start, 0, weekly=False)._replace(cost=OFF_RHYTHM if is_wanted else 0.0, uneven=FOREVER)
        if situation.wanted and situation.open.issuperset(situation.wanted):
            days = self._with_fixed(situation.wanted)
            if not any(map(situation.too_soon, (situation.last_read, *days), days)):
                yield Option(days)

    def _should_not_wait(self, window: _Window) -> bool:
        return self.situation.crowded and window.opens <= self.situation.last

    def _first_days(self, start: Days, window: _Window) -> list[Day]:
        situation = self.situation
        after, before = self._read(start) or 0, earliest(self.fixed, (start[-1] if start else 0) + 1) or FOREVER
        days = list(between(situation.workable, 0 if situation.hurry else after + 1, before))
        if situation.hurry:
            return days[:_MOST_FIRST_DAYS]
        soonest = max(bisect_left(days, window.useful), bisect_left(days, window.opens) - _BEYOND_WINDOW)
        days = days[soonest : bisect_right(days, window.closes) + _BEYOND_WINDOW]
        return sorted(days, key=lambda day: (not window.opens <= day <= window.closes, abs(day - window.best)))[
            :_MOST_FIRST_DAYS
        ]

    def _onward(self, days: Days, uneven: int, weekly: bool) -> Option:
        """Each further reading that this plan should make. Steps of whole weeks keep the weekday."""
        while True:
            days = self._through_fixed(days)
            window, read = self._window(days), self._read(days)
            if window.best > self.situation.last:
                return Option(self._with_fixed(days), uneven=uneven)
            aim = window.best
            if weekly and read and aim - (aim - read) % 7 >= window.opens:
                aim -= (aim - read) % 7
            day = latest(self.usable, aim) or 0
            if day < window.opens:
                day = min(earliest(self.usable, window.opens) or FOREVER, window.closes)
            if day > self.situation.last:
                return Option(self._with_fixed(days), uneven=uneven)
            days, uneven = (*days, day), uneven + abs(day - window.best)

    def _through_fixed(self, days: Days) -> Days:
        """With the fixed days that come before any other reading is needed."""
        while (day := earliest(self.fixed, days[-1] + 1 if days else 0)) and day <= self._window(days).closes:
            days = (*days, day)
        return days

    def _with_fixed(self, days: Days) -> Days:
        return tuple(sorted({*days, *self.fixed}))

    def _read(self, days: Days) -> Day | None:
        return max([*days[-1:], *self.situation.read[-1:]], default=None)

    def _window(self, days: Days) -> _Window:
        situation, read = self.situation, self._read(days)
        after = max(situation.first, (read or 0) + 1)
        opens = read + self.rule.soonest if read else after
        closes = self._by_gap(read, after, opens)
        for need in situation.needs:
            if (lacking := need.lacking(days)) and (left := sorted(day for day in need.days if day >= after)):
                closes = min(closes, left[-lacking:][0])
        if self.rule.is_interval:
            return _Window(after, max(after, min(opens, closes)), closes, closes)
        useful, best = after, after
        if read:
            made = (*situation.read, *days)
            periods = situation.duties.periods(after, situation.last)
            useful = best = FOREVER
            if period := next((period for period in periods if period.made(made) < period.readings), None):
                step, later = len(period.days) / period.readings, period.readings - period.made(made) - 1
                useful = max(after, period.first)
                best = min(read + round(step), period.last - round(later * step))
        opens = min(max(opens, useful), closes)
        return _Window(min(useful, closes), max(after, opens), min(max(best, opens, after), closes), closes)

    def _by_gap(self, read: Day | None, after: Day, opens: Day) -> Day:
        """The last usable day within the gap, else the first after it. A reading that is early must keep the gap."""
        due = self.situation.due_after(read)
        if due >= self.situation.later[0]:
            return due
        day, resumes = latest(self.usable, due) or 0, earliest(self.usable, max(after, due + 1)) or FOREVER
        return day if day >= after and (day >= opens or self.situation.due_after(day) >= resumes) else resumes
