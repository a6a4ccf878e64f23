"""What the published plans read before a plan's first open day."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, timedelta

from planner.fieldwork import skipped_readings
from planner.models import Plan, Site
from planner.planning.dates import Horizon
from planner.planning.rules import Days

_CYCLES_REMEMBERED = 4


@dataclass
class History:
    """Days by instrument, numbered as in the new plan. A planned reading counts as made unless it was skipped."""

    horizon: Horizon
    previous: Plan | None = None  # published for the week before
    due: defaultdict[tuple[int, str], set[int]] = field(default_factory=lambda: defaultdict(set))  # by alert level too
    latest: dict[int, int] = field(default_factory=dict)
    skipped: dict[int, int] = field(default_factory=dict)

    def add(self, plan: Plan, first: date, last: date) -> None:
        """Take in a plan's readings between two dates."""
        snapshot, day_of = plan.snapshot, self.horizon.day_of
        due_dates = {(moved.task, moved.date): moved.due for moved in snapshot.moved}
        for route in plan.solution.routes:
            when = snapshot.date_of(route.day)
            for name in route.task_ids() if first <= when <= last else ():
                task = snapshot.tasks[name]
                for instrument in task.instruments:
                    self.latest[instrument.pk] = max(day_of(when), self.latest.get(instrument.pk, day_of(when)))
                    if not task.again:
                        self.due[instrument.pk, task.alert].add(day_of(due_dates.get((name, when), when)))

    def due_days(self, instruments: Iterable[int], alert: str) -> set[int]:
        """Those of the best-known instrument: one that was added later has no past of its own."""
        return max((self.due.get((pk, alert), set()) for pk in instruments), key=len)

    def last_read(self, instrument: int, recorded: date | None) -> int | None:
        days = [self.latest.get(instrument), self.horizon.day_of(recorded) if recorded else None]
        return max((day for day in days if day is not None), default=None)

    def rhythm(self, due: set[int], length: int, origin: int) -> Days | None:
        """The commonest pattern of the last few cycles, so that one holiday does not shift it for good."""
        if self.previous is None:
            return None
        windows = (range(1 - length * (back + 1), 1 - length * back) for back in range(_CYCLES_REMEMBERED))
        seen = Counter(tuple(sorted((day - origin) % length + 1 for day in due if day in days)) for days in windows)
        return next((pattern for pattern, _ in seen.most_common() if pattern), None)


def history_of(site: Site, horizon: Horizon, days_back: int, revised: Plan | None) -> History:
    history = History(horizon)
    since = horizon.start - timedelta(days=max(days_back, 7 * _CYCLES_REMEMBERED) + 6)
    weeks = list(site.publications.filter(monday__gte=since, monday__lt=horizon.start))
    plans = Plan.objects.in_bulk({week.plan_id for week in weeks})
    for week in weeks:
        history.add(plans[week.plan_id], week.monday, week.monday + timedelta(days=6))
    if weeks and weeks[-1].monday == horizon.start - timedelta(days=7):
        history.previous = plans[weeks[-1].plan_id]
    if revised:
        history.add(revised, horizon.start, horizon.date_of(horizon.first - 1))
    until = horizon.end if revised else horizon.date_of(0)
    for mark in skipped_readings(site, since, until):
        day = horizon.day_of(mark.date)
        if history.latest.get(mark.instrument_id, day) <= day:
            history.skipped[mark.instrument_id] = max(day, history.skipped.get(mark.instrument_id, day))
    return history
