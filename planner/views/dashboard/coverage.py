"""The coverage table: instruments by days, and whether each one's calendar is met."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

from planner.formats.natural import folded
from planner.models import Instrument, Site
from planner.models.snapshot import InstrumentInfo, TaskInfo
from planner.schedule import Reading
from planner.views.dashboard.planned import PlannedWeek

State = Literal["met", "moved", "missed"]
_MOST_LISTED = 10


class CoverageVisit(NamedTuple):
    date: dt.date
    reader: str = ""
    colour: int = 0
    reading: Reading | None = None
    missed: bool = False


@dataclass(frozen=True)
class CoverageRow:
    """One instrument. A stored plan has passed the checker, so a calendar is met unless the plan says otherwise."""

    week: PlannedWeek
    instrument: InstrumentInfo
    tasks: list[str]
    state: State

    @property
    def info(self) -> TaskInfo:
        return self.week.snapshot.tasks[self.tasks[0]]

    @property
    def alert(self) -> str:
        return next(filter(None, (self.week.snapshot.tasks[task].alert for task in self.tasks)), "")

    @property
    def cells(self) -> list[CoverageVisit]:
        missed = {miss.date for miss in self.week.snapshot.missed if miss.task in self.tasks}
        cells = []
        for date in self.week.dates:
            if found := self.week.readings.get((date, self.instrument.tag)):
                round_, reading = found
                cells.append(CoverageVisit(date, round_.reader, self.week.colours[round_.reader], reading))
            else:
                cells.append(CoverageVisit(date, missed=date in missed))
        return cells

    @property
    def elsewhen(self) -> list[CoverageVisit]:
        """Its readings and misses on the plan's other days."""
        made = [CoverageVisit(date, reader) for task in self.tasks for date, reader in self.week.visits[task]]
        missed = [
            CoverageVisit(miss.date, missed=True) for miss in self.week.snapshot.missed if miss.task in self.tasks
        ]
        return sorted(visit for visit in made + missed if visit.date not in self.week.dates)


def coverage(week: PlannedWeek, search: str = "") -> list[CoverageRow]:
    """The plan's instruments whose tag, type, place or calendar holds every word. An exact tag comes first."""
    states: dict[str, State] = {moved.task: "moved" for moved in week.snapshot.moved}
    states |= {missed.task: "missed" for missed in week.snapshot.missed}
    wanted, lines = _plain(search), []
    for instrument, tasks in week.instruments:
        info = week.snapshot.tasks[tasks[0]]
        if _matches(wanted, instrument.tag, info.type, info.gallery or info.junction or "", info.calendar):
            found = {states.get(task) for task in tasks}
            state: State = "missed" if "missed" in found else "moved" if "moved" in found else "met"
            lines.append(CoverageRow(week, instrument, tasks, state))
    return sorted(lines, key=lambda line: _plain(line.instrument.tag) != wanted) if wanted else lines


def not_in_plan(site: Site, week: PlannedWeek, search: str) -> list[Instrument]:
    """A few instruments with such a tag that the plan never reads: not due, not active, or added since."""
    planned, wanted = {instrument.pk for instrument, _ in week.instruments}, _plain(search)
    tags = site.instruments.values_list("pk", "tag")
    others = [pk for pk, tag in tags if pk not in planned and _matches(wanted, tag)]
    return list(site.instruments.filter(pk__in=others[:_MOST_LISTED]))


def _matches(wanted: str, *texts: str) -> bool:
    return all(any(word in _plain(text) for text in texts) for word in wanted.split())


@lru_cache(maxsize=65_536)
def _plain(text: str) -> str:
    return folded(text.strip())
