"""When an alert level is in force."""

from __future__ import annotations

from calendar import isleap
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from planner.calendars.days import FOREVER, Day


@dataclass(frozen=True)
class AlertDates:
    """With no start it is kept ready, and with no end it lasts until further notice. A season returns each year."""

    start: date | None = None
    end: date | None = None
    yearly: bool = False
    last_year: int | None = None  # in which a season starts

    def spans(self, until: date) -> Iterator[tuple[Day, Day]]:
        """(first, last) of each time that it is in force and starts by this date."""
        if self.start is None:
            return
        years = min(until.year, self.last_year or until.year) - self.start.year if self.yearly and self.end else 0
        for later in range(max(0, years) + 1):
            start = _in_year(self.start, later)
            if start <= until:
                yield start.toordinal(), _in_year(self.end, later).toordinal() if self.end else FOREVER


def _in_year(day: date, later: int) -> date:
    year = day.year + later
    return date(year, 2, 28) if (day.month, day.day) == (2, 29) and not isleap(year) else day.replace(year=year)
