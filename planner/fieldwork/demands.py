"""What a calendar demands over any dates, whichever of its allowed days a plan picks."""

from __future__ import annotations

import datetime as dt
from collections import defaultdict
from collections.abc import Collection

from planner.models import AlertLevel, Calendar, Site
from routing.calendars import day_sets, gaps, visit_range
from routing.problem import Period, Periods

_WEEK = range(1, 8)


class Demand:
    """One calendar, at a site whose readers work on these weekdays (Monday is 1)."""

    def __init__(self, calendar: Calendar, weekdays: Collection[int]) -> None:
        self.calendar = calendar
        self.is_interval = calendar.kind == Calendar.Kind.INTERVAL
        self.cycle = 7 * calendar.weeks
        self.working = {day for day in range(1, self.cycle + 1) if (day - 1) % 7 + 1 in weekdays}
        self.day_sets = calendar.day_sets
        if calendar.kind == Calendar.Kind.SPACING:
            self.day_sets = tuple(day_sets(calendar.spacing, self.cycle, within=self.working) or ())
        self.longest_gap = self._longest_gap()
        self._counts: dict[tuple[int, int], int] = {}

    def required(self, first: dt.date, last: dt.date) -> int:
        """The fewest readings from `first` to `last` that can meet the calendar."""
        days = (last - first).days + 1
        if self.is_interval:
            return days // self.longest_gap
        key = first.weekday(), days
        if key not in self._counts:
            cycles, rest = divmod(days, self.cycle)
            # A cycle of several weeks may have begun in any of them.
            starts = range(first.weekday(), self.cycle, 7)
            parts = [{(start + offset) % self.cycle + 1 for offset in range(rest)} for start in starts]
            self._counts[key] = min(self._fewest(cycles, part) for part in parts)
        return self._counts[key]

    def _fewest(self, cycles: int, part: set[int]) -> int:
        """In so many whole cycles, and these days of one more."""
        if self.day_sets:
            return min(cycles * len(days) + len(part.intersection(days)) for days in self.day_sets)
        if self.calendar.kind == Calendar.Kind.MINIMUMS:
            return cycles * self._minimums(set(range(1, self.cycle + 1))) + self._minimums(part)
        visits = self.calendar.readings or 0  # spaced in too many ways to list
        return cycles * visits + max(
            len(part) // self.longest_gap, min(len(part), visits - len(self.working - part)), 0
        )

    def _minimums(self, part: set[int]) -> int:
        periods = []
        for days, at_least in self.calendar.minimums:
            usable = self.working.intersection(days)
            elsewhere = len((usable if len(usable) >= at_least else set(days)) - part)
            periods.append(Period(days=tuple(days), at_least=max(0, at_least - elsewhere)))
        return visit_range(Periods(periods=tuple(periods)), self.cycle)[0]

    def _longest_gap(self) -> int:
        calendar = self.calendar
        if self.is_interval:
            return calendar.max_gap_days or 1
        if self.day_sets:
            return max(max(gaps(sorted(days), self.cycle), default=self.cycle) for days in self.day_sets)
        if calendar.kind == Calendar.Kind.MINIMUMS:
            return self.cycle
        rule = calendar.spacing
        return max(1, min(rule.max_gap or self.cycle, self.cycle - (rule.visits - 1) * rule.min_gap))


class Demands:
    """All of a site's calendars, and the alert levels that replace them for a time."""

    def __init__(self, site: Site) -> None:
        weekdays = {day for reader in site.readers.all() for day in reader.weekdays} or _WEEK
        self.of = {calendar.pk: Demand(calendar, weekdays) for calendar in site.calendars.all()}
        self.alerts: dict[int, list[AlertLevel]] = defaultdict(list)
        for alert in site.alert_levels.prefetch_related("types"):
            for instrument_type in alert.types.all():
                self.alerts[instrument_type.pk].append(alert)
