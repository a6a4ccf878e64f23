"""The days of a plan."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date, timedelta

from planner.calendars.days import Day
from planner.formats.dates import day_name


@dataclass(frozen=True)
class Horizon:
    """Days 1 to `days`, from Monday `start`. Those before day `first` are past, and stay as they were planned."""

    start: date
    days: int
    first: int = 1

    @property
    def end(self) -> date:
        return self.date_of(self.days)

    @property
    def open_days(self) -> range:
        return range(self.first, self.days + 1)

    def date_of(self, day: int) -> date:
        return self.start + timedelta(days=day - 1)

    def day_of(self, when: date) -> int:
        return (when - self.start).days + 1

    def ordinal(self, day: int) -> Day:
        """As `planner.calendars` counts days."""
        return self.start.toordinal() + day - 1

    def number(self, ordinal: Day) -> int:
        return ordinal - self.start.toordinal() + 1

    def name(self, day: int) -> str:
        return day_name(self.date_of(day))
