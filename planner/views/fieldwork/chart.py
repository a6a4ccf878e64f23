"""Where the marks of an instrument's timeline go. Across is in per cent, so that the chart fits any screen."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from itertools import groupby
from typing import Any, NamedTuple

from django.utils.dateformat import format as format_date
from django.utils.translation import gettext as _

from planner.calendars.breaches import DutyResult
from planner.calendars.days import Day, date_of, weekday
from planner.fieldwork.timeline import Timeline

_TOP, _BASE = 22, 150  # of the gaps, in pixels
_MOST_DATES = 5


class ChartLine(NamedTuple):
    style: str
    x1: str
    y1: str
    x2: str
    y2: str


class Chart:
    """The days since the last reading rise along each gap, under the line of the longest gap allowed."""

    def __init__(self, timeline: Timeline) -> None:
        report = timeline.report
        self.timeline = timeline
        self.first, self.last, self.today = (date.toordinal() for date in (report.first, report.last, report.made_on))
        self.most = max((min(self.last, max(gap.last, gap.due)) - gap.first for gap in timeline.gaps), default=0)
        self.most = max([self.most, 1, *(gap.due - gap.first for gap in timeline.gaps)])

    def x(self, day: float) -> str:
        return f"{self._share(day):.2f}%"

    def y(self, days: int) -> str:
        return f"{_BASE - (_BASE - _TOP) * days / self.most:.1f}"

    def lines(self) -> Iterator[ChartLine]:
        for days, alike in groupby(self.timeline.gaps, lambda gap: gap.due - gap.first):
            run = list(alike)
            end = max(run[-1].last, run[-1].due) if run[-1].is_open else run[-1].last
            yield ChartLine("limit", self.x(run[0].first), self.y(days), self.x(end), self.y(days))
        for gap in self.timeline.gaps:
            yield from self._rise(gap, "gap", gap.first, min(gap.due, self.today))
            yield from self._rise(gap, "gap ahead", self.today, gap.due)
            yield from self._rise(gap, "gap late", gap.due, gap.last)
            if not gap.is_open and gap.last <= self.last:
                yield ChartLine("drop", self.x(gap.last), self.y(gap.found), self.x(gap.last), self.y(0))

    def bands(self) -> Iterator[dict[str, str]]:
        """The periods that ended short."""
        for breach in self.timeline.report.breaches:
            if breach.kind == "period":
                start, end = breach.first.toordinal() - 0.5, breach.last.toordinal() + 0.5
                yield {"x": self.x(start), "width": f"{self._share(end) - self._share(start):.2f}%"}

    def marks(self) -> Iterator[dict[str, Any]]:
        events = (event for event in self.timeline.events if event.kind != "breach")
        return ({"x": self.x(event.date.toordinal()), "event": event} for event in events)

    def today_x(self) -> str:
        return self.x(self.today) if self.first <= self.today <= self.last else ""

    def scale(self) -> list[dict[str, Any]]:
        """The top of the scale, and the present limit where its figure has room."""
        limits = [gap.due - gap.first for gap in self.timeline.gaps[-1:]]
        shown = [0, self.most, *(days for days in limits if 0.12 < days / self.most < 0.88)]
        return [{"y": self.y(days), "days": days} for days in shown]

    def dates(self) -> list[dict[str, str]]:
        days, style = range(self.first, self.last + 1), _("j M")
        if len(days) > 70:
            ticks, style = [day for day in days if date_of(day).day == 1], _("M Y")
        else:
            ticks = [day for day in days if len(days) < 15 or weekday(day) == 1]
        ticks = [day for day in ticks if self._share(day) < 93]
        shown = ticks[:: max(1, -(-len(ticks) // _MOST_DATES))]
        return [{"x": self.x(day), "text": format_date(dt.date.fromordinal(day), style)} for day in shown]

    def _share(self, day: float) -> float:
        return 100 * min(1, max(0, (day - self.first + 0.5) / (self.last - self.first + 1)))

    def _rise(self, gap: DutyResult, style: str, start: Day, end: Day) -> Iterator[ChartLine]:
        start, end = max(start, gap.first, self.first), min(end, gap.last, self.last)
        if start < end:
            yield ChartLine(style, self.x(start), self.y(start - gap.first), self.x(end), self.y(end - gap.first))
