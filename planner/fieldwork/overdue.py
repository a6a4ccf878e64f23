"""What needs a planner's attention: instruments past their calendar, and skipped readings not made good."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass

from django.db.models import Exists, F, OuterRef

from planner.fieldwork.demands import Demands
from planner.models import Instrument, Site
from planner.models.fieldwork import Mark
from planner.natural import natural_key


@dataclass(frozen=True)
class Overdue:
    """`due` is the last day that was in time. It is None for an interval instrument that was never read."""

    instrument: Instrument
    due: dt.date | None
    days_late: int | None


@dataclass(frozen=True)
class Attention:
    """What matters most comes first."""

    overdue: list[Overdue]
    skipped: list[Mark]

    def __bool__(self) -> bool:
        return bool(self.overdue or self.skipped)


def attention(site: Site, today: dt.date) -> Attention:
    return Attention(_overdue(site, today), skipped_readings(site, until=today))


def skipped_readings(site: Site, since: dt.date = dt.date.min, until: dt.date = dt.date.max) -> list[Mark]:
    """The latest skip between these dates of each active instrument that has not been read since."""
    skips = site.marks.filter(state=Mark.State.SKIPPED, date__range=(since, until))
    later = skips.filter(instrument=OuterRef("instrument"), date__gt=OuterRef("date"))
    waiting = skips.filter(~Exists(later), instrument__status=Instrument.Status.ACTIVE)
    return list(
        waiting.exclude(instrument__last_read__gte=F("date"))
        .select_related("instrument__type", "instrument__gallery", "instrument__junction")
        .order_by("-instrument__priority", "date", "instrument__tag")
    )


def _overdue(site: Site, today: dt.date) -> list[Overdue]:
    demands, found = Demands(site), {}
    first_week = site.publications.values_list("monday", flat=True).first()
    # Days are ordinals here, so that no gap can run off the end of the calendar.
    eve = first_week.toordinal() - 1 if first_week else None
    active = site.instruments.filter(status=Instrument.Status.ACTIVE)
    for pk, type_id, own, usual, last_read in active.values_list(
        "pk", "type", "calendar", "type__calendar", "last_read"
    ):
        calendar = own or usual
        if last_read is None and demands.of[calendar].is_interval:
            found[pk] = 0
        elif (since := last_read.toordinal() if last_read else eve) is not None:
            found[pk] = _due(demands, type_id, calendar, since)
    late = {pk: due for pk, due in found.items() if due < today.toordinal()}
    overdue = [
        Overdue(instrument, dt.date.fromordinal(due), today.toordinal() - due)
        if due
        else Overdue(instrument, None, None)
        for pk, instrument in active.select_related("type", "gallery", "junction").in_bulk(late).items()
        for due in [late[pk]]
    ]
    return sorted(overdue, key=lambda o: (-o.instrument.priority, late[o.instrument.pk], natural_key(o.instrument.tag)))


def _due(demands: Demands, type_id: int, calendar_id: int, since: int) -> int:
    due = since + demands.of[calendar_id].longest_gap
    for alert in demands.alerts[type_id]:
        sooner = max(since, alert.start.toordinal() - 1) + demands.of[alert.calendar_id].longest_gap
        if sooner <= alert.end.toordinal():
            due = min(due, sooner)
    return due
