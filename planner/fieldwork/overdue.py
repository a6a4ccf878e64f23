"""What needs a planner's attention: instruments past their calendar, and skipped readings not made good."""

from __future__ import annotations

import datetime as dt
from bisect import bisect_left
from dataclasses import dataclass
from functools import cache
from itertools import accumulate

from django.db.models import Count, Exists, F, OuterRef, QuerySet
from django.db.models.functions import Coalesce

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
    """What matters most comes first. The counts are of the whole lists, which may have been cut short."""

    overdue: list[Overdue]
    skipped: list[Mark]
    overdue_count: int
    skipped_count: int

    def __bool__(self) -> bool:
        return bool(self.overdue_count or self.skipped_count)


def attention(site: Site, today: dt.date, most: int | None = None) -> Attention:
    """With `most`, only the first so many of each list are fetched."""
    (late, late_count), skips = _late(site, today, most), _skips(site, dt.date.min, today)
    instruments = site.instruments.select_related("type", "gallery", "junction").in_bulk([pk for pk, _ in late[:most]])
    overdue = [
        Overdue(instruments[pk], dt.date.fromordinal(due), today.toordinal() - due)
        if due
        else Overdue(instruments[pk], None, None)
        for pk, due in late[:most]
        if pk in instruments
    ]
    skipped = list(skips[:most])
    return Attention(overdue, skipped, late_count, skips.count() if len(skipped) == most else len(skipped))


def skipped_readings(site: Site, since: dt.date = dt.date.min, until: dt.date = dt.date.max) -> list[Mark]:
    """The latest skip between these dates of each active instrument that has not been read since."""
    return list(_skips(site, since, until))


def _skips(site: Site, since: dt.date, until: dt.date) -> QuerySet[Mark]:
    skips = site.marks.filter(state=Mark.State.SKIPPED, date__range=(since, until))
    later = skips.filter(instrument=OuterRef("instrument"), date__gt=OuterRef("date"))
    waiting = skips.filter(~Exists(later), instrument__status=Instrument.Status.ACTIVE)
    return (
        waiting.exclude(instrument__last_read__gte=F("date"))
        .select_related("instrument__type", "instrument__gallery", "instrument__junction")
        .order_by("-instrument__priority", "date", "instrument__tag")
    )


def _late(site: Site, today: dt.date, most: int | None) -> tuple[list[tuple[int, int]], int]:
    """The first overdue instruments' ids and due days, at least `most` of them; and how many there are in all.

    The due day is 0 for an interval that was never read. Days are ordinals here, so that no gap can run off the end
    of the calendar.
    """
    demands, now = Demands(site), today.toordinal()
    first_week = site.publications.values_list("monday", flat=True).first()
    eve = first_week.toordinal() - 1 if first_week else None

    @cache
    def due_day(type_id: int, calendar_id: int, last_read: dt.date | None) -> int:
        if last_read is None and demands.of[calendar_id].is_interval:
            return 0
        since = last_read.toordinal() if last_read else eve
        return now if since is None else _due(demands, type_id, calendar_id, since)

    active = site.instruments.filter(status=Instrument.Status.ACTIVE).order_by()
    # Alike instruments are counted together, so that the week's page need not fetch thousands that are on time.
    alike = "priority", "type", Coalesce("calendar", "type__calendar"), "last_read"
    groups = active.values_list(*alike).annotate(count=Count("pk"))
    late = sorted(
        (-priority, due, type_id, count)
        for priority, type_id, calendar_id, last_read, count in groups
        if (due := due_day(type_id, calendar_id, last_read)) < now
    )
    totals = list(accumulate(count for *_, count in late))
    enough = late[min(bisect_left(totals, most), len(late) - 1)][:2] if late and most is not None else (0, now)
    leading = active.filter(type__in={group[2] for group in late if group[:2] <= enough}, priority__gte=-enough[0])
    rows = [
        (-priority, due, natural_key(tag), pk)
        for pk, tag, priority, type_id, calendar_id, last_read in leading.values_list("pk", "tag", *alike)
        if (due := due_day(type_id, calendar_id, last_read)) < now
    ]
    return [(pk, due) for _, due, _, pk in sorted(rows)], totals[-1] if totals else 0


def _due(demands: Demands, type_id: int, calendar_id: int, since: int) -> int:
    due = since + demands.of[calendar_id].longest_gap
    for alert in demands.alerts[type_id]:
        sooner = max(since, alert.start.toordinal() - 1) + demands.of[alert.calendar_id].longest_gap
        if sooner <= alert.end.toordinal():
            due = min(due, sooner)
    return due
