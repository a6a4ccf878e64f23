"""The overdue instruments, and the skipped readings not made good, as records."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass

from django.db.models import Exists, F, OuterRef, Q, QuerySet

from planner.fieldwork.due import OVERDUE, due_list
from planner.models import Instrument, Mark, Site


@dataclass(frozen=True)
class Overdue:
    """`due` is the last day that was in time."""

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
    late = [due for due in due_list(site, today) if due.state == OVERDUE]
    rows = site.instruments.select_related("type", "gallery", "junction")
    instruments = rows.in_bulk([due.instrument_id for due in late[:most]])
    overdue = [
        Overdue(instruments[due.instrument_id], due.due_by, (today - due.due_by).days)
        for due in late[:most]
        if due.due_by and due.instrument_id in instruments
    ]
    skips = waiting_skips(site, dt.date.min, today)
    skipped = list(skips[:most])
    return Attention(overdue, skipped, len(late), skips.count() if len(skipped) == most else len(skipped))


def skipped_readings(site: Site, since: dt.date = dt.date.min, until: dt.date = dt.date.max) -> list[Mark]:
    """The latest skip between these dates of each active instrument that has not been read since."""
    return list(waiting_skips(site, since, until))


def waiting_skips(site: Site, since: dt.date, until: dt.date) -> QuerySet[Mark]:
    skips = site.marks.filter(state=Mark.State.SKIPPED, date__range=(since, until))
    after = Q(date__gt=OuterRef("date")) | Q(date=OuterRef("date"), pk__gt=OuterRef("pk"))
    later = Mark.objects.filter(after, instrument=OuterRef("instrument"), date__range=(OuterRef("date"), until))
    waiting = skips.filter(~Exists(later), instrument__status=Instrument.Status.ACTIVE)
    return (
        waiting.exclude(instrument__last_read__gte=F("date"))
        .select_related("instrument__type", "instrument__gallery", "instrument__junction")
        .order_by("-instrument__priority", "date", "instrument__tag")
    )
