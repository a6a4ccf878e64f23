"""The week board: readers by days."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass

from django.utils.translation import gettext as _

from planner.fieldwork.absences import absences_between
from planner.models import Absence
from planner.schedule import Round
from planner.views.dashboard.planned import PlannedWeek
from routing.words import listed


@dataclass(frozen=True)
class Cell:
    """`away` says why the reader cannot work. With a round as well, the plan is older than the absence."""

    date: dt.date
    round: Round | None
    colour: int
    away: str = ""
    day_off: bool = False  # not one of the reader's weekdays
    was_away: bool = False  # when the plan was made, though no longer
    closed: str = ""
    locked: bool = False
    before_plan: bool = False

    @property
    def clash(self) -> str:
        return (self.away or self.closed) if self.round else ""

    @property
    def moved(self) -> int:
        return sum(reading.moved for reading in self.round.readings) if self.round else 0

    @property
    def shares(self) -> dict[str, int]:
        """Percentages of the shift: on the way, at work, and with the break."""
        if not (self.round and self.round.shift_seconds):
            return {}
        seconds = {
            "walking": self.round.walking_seconds + self.round.driving_seconds,
            "work": self.round.work_seconds,
            "all": self.round.seconds,
        }
        return {part: round(100 * spent / self.round.shift_seconds) for part, spent in seconds.items()}


@dataclass(frozen=True)
class ReaderRow:
    reader: str
    colour: int
    cells: list[Cell]
    share: float | None = None  # of the reader's hours this week

    @property
    def walked_m(self) -> float:
        return sum(cell.round.walked_m for cell in self.cells if cell.round)

    @property
    def seconds(self) -> float:
        return sum(cell.round.work_seconds for cell in self.cells if cell.round)


@dataclass(frozen=True)
class DayColumn:
    date: dt.date
    holiday: str
    notes: list[str]


class Board:
    """Absences are the site's present ones, so that a round which can no longer be walked stands out."""

    def __init__(self, week: PlannedWeek) -> None:
        self.week, plan = week, week.plan
        first, last = week.dates[0], week.dates[-1]
        self._absences = list(absences_between(plan.site_id, first, last).select_related("device", "gallery"))
        self._locked = set(plan.rounds.filter(locked=True).values_list("date", "reader_name"))
        self.columns = [self._column(date) for date in week.dates]
        self.rows = [
            ReaderRow(reader, colour, [self._cell(column, reader) for column in self.columns], week.shares.get(reader))
            for reader, colour in week.colours.items()
        ]

    @property
    def key(self) -> object:
        """Equal for two boards that look the same, so that the page need not render one twice."""
        return self.week.key, self.columns, [(c.away, c.closed, c.locked) for row in self.rows for c in row.cells]

    def _on(self, date: dt.date) -> list[Absence]:
        return [absence for absence in self._absences if absence.start <= date <= absence.last_day]

    def _column(self, date: dt.date) -> DayColumn:
        absences = self._on(date)
        holiday = self.week.schedule.days[date.weekday()].holiday
        if holiday is not None or any(not (a.reader_id or a.device_id or a.gallery_id) for a in absences):
            return DayColumn(date, holiday or _("Holiday"), [])
        named = [
            (_("Away: %s"), [absence.device.name for absence in absences if absence.device]),
            (_("Closed: %s"), [absence.gallery.name for absence in absences if absence.gallery]),
        ]
        return DayColumn(date, "", [words % listed(names, most=2) for words, names in named if names])

    def _cell(self, column: DayColumn, reader: str) -> Cell:
        date, snapshot = column.date, self.week.snapshot
        absences, round_ = self._on(date), self.week.rounds.get((date, reader))
        absent = any(a.reader_id and a.reader_id == snapshot.readers[reader].pk for a in absences)
        closed = {absence.gallery.name for absence in absences if absence.gallery}
        blocked = [leg.gallery for leg in round_.legs if leg.gallery in closed] if round_ and closed else []
        return Cell(
            date,
            round_,
            self.week.colours[reader],
            away=_("Holiday") if column.holiday else _("Absent") if absent else "",
            day_off=date.isoweekday() not in self.week.weekdays[reader],
            was_away=date in snapshot.readers[reader].away,
            closed=_("Closed: %s") % listed(blocked, most=2) if blocked else "",
            locked=(date, reader) in self._locked,
            before_plan=date < (snapshot.planned_from or date),
        )
