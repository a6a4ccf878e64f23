"""A calendar's longest gap still holds while an alert level takes over its days.

The alert's readings and the calendar's own are separate tasks, whose days the solver picks independently. So their
options are narrowed to those that are in time together, and whatever is late all the same is marked on storing.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from pydantic import BaseModel

from planner.planning.options import Option, lateness


class Deadline(BaseModel):
    """From day `first` to `last`, one of `tasks` is due at most `gap` days after the reading before."""

    tasks: tuple[str, ...]
    gap: int
    last_read: int | None
    first: int
    last: int

    @property
    def due(self) -> int:
        return self.first - 1 if self.last_read is None else self.last_read + self.gap

    def overruns(self, days: Iterable[int]) -> Iterator[tuple[int | None, int]]:
        """(day, due day) of each late reading; the day is None where the plan ends without it.

        What was overdue before `first` is not this plan's doing, and the dashboard lists it already.
        """
        due = self.due
        for day in sorted(days):
            if day > due and self.first <= due <= self.last:
                yield day, due
            due = max(due, day + self.gap)
        if self.first <= due <= self.last:
            yield None, due

    def hasten(self, options: list[Option], span: range) -> list[Option]:
        """Of the options of an alert on these days, those that read by the due day. If that is past, early is cheap."""
        if self.due < self.first == span.start:
            return [o._replace(cost=o.cost + lateness(o.days[0] - self.first)) if o.days else o for o in options]
        if self.due not in span:
            return options
        return [option for option in options if option.days and option.days[0] <= self.due] or options

    def safe(self, options: list[Option], alerts: Sequence[list[Option]]) -> list[Option]:
        """The options that are in time even if every alert begins its readings last, or ends them first."""
        late = [day for choices in alerts for day in max(option.days for option in choices)]
        early = [day for choices in alerts for day in min((option.days for option in choices), key=lambda d: d[-1:])]
        return [o for o in options if not any(any(self.overruns([*o.days, *days])) for days in (late, early))]
