"""The regulator's report: readings required, planned and done for each instrument between two dates."""

from __future__ import annotations

import datetime as dt
from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import pairwise

from django.db.models import Count, Max

from planner.fieldwork.demands import Demands
from planner.models import Instrument, Site
from planner.models.fieldwork import Mark
from planner.natural import natural_key
from planner.schedule import monday_of


@dataclass(frozen=True)
class ReportRow:
    tag: str
    type: str
    place: str
    calendar: str
    status: str  # empty for an active instrument
    required: int
    planned: int
    done: int
    short: int  # required up to today, and not done
    skips: tuple[tuple[dt.date, str], ...]
    last_read: dt.date | None

    @property
    def skipped(self) -> int:
        return len(self.skips)


@dataclass(frozen=True)
class Report:
    site: str
    first: dt.date
    last: dt.date
    made_on: dt.date
    rows: tuple[ReportRow, ...]

    @property
    def totals(self) -> dict[str, int]:
        names = ("required", "planned", "done", "skipped", "short")
        return {name: sum(getattr(row, name) for row in self.rows) for name in names}


def report(site: Site, first: dt.date, last: dt.date) -> Report:
    """Both dates count. An instrument that is not active is listed only if it was planned or marked."""
    demands, planned, skips = Demands(site), _planned(site, first, last), _skips(site, first, last)
    done, previous = _done(site, first, last), _read_before(site, first)
    instruments = site.instruments.select_related("type__calendar", "calendar", "gallery", "junction")
    today, rows = site.today(), []

    def required(instrument: Instrument, until: dt.date) -> int:
        if until < first or instrument.status != Instrument.Status.ACTIVE:
            return 0
        pk, demand = instrument.pk, demands.of[instrument.calendar_id or instrument.type.calendar_id]
        count = _required(demands, instrument.type_id, demand.calendar.pk, first, until)
        # An imported `last_read` within or after the dates says nothing of the reading before them.
        if demand.is_interval and (pk in previous or instrument.last_read is None or done[pk]):
            return max(count, _by_interval(demand.longest_gap, previous.get(pk), first, until))
        return count

    for instrument in sorted(instruments, key=lambda instrument: natural_key(instrument.tag)):
        pk, active = instrument.pk, instrument.status == Instrument.Status.ACTIVE
        if not (active or planned[pk] or done[pk] or skips[pk]):
            continue
        rows.append(
            ReportRow(
                tag=instrument.tag,
                type=instrument.type.name,
                place=str(instrument.gallery or instrument.junction),
                calendar=instrument.effective_calendar.name,
                status="" if active else instrument.get_status_display(),
                required=required(instrument, last),
                planned=planned[pk],
                done=done[pk],
                short=max(0, required(instrument, min(last, today)) - done[pk]),
                skips=tuple(skips[pk]),
                last_read=instrument.last_read,
            )
        )
    return Report(site.name, first, last, today, tuple(rows))


def _required(demands: Demands, type_id: int, calendar_id: int, first: dt.date, last: dt.date) -> int:
    """Alert levels cut the dates into spans, in each of which the densest calendar in force counts."""
    usual = demands.of[calendar_id]
    alerts = [alert for alert in demands.alerts[type_id] if alert.start <= last and first <= alert.end]
    cuts = {first.toordinal(), last.toordinal() + 1}
    cuts.update(day for a in alerts for day in (max(a.start, first).toordinal(), min(a.end, last).toordinal() + 1))
    total = 0
    for start, stop in pairwise(sorted(cuts)):
        span = dt.date.fromordinal(start), dt.date.fromordinal(stop - 1)
        in_force = [demands.of[alert.calendar_id] for alert in alerts if alert.start <= span[0] <= alert.end]
        total += max(demand.required(*span) for demand in [usual, *in_force])
    return max(total, usual.required(first, last))


def _by_interval(gap: int, previous: dt.date | None, first: dt.date, last: dt.date) -> int:
    """One reading when it falls due, at once if it is overdue or was never read, and one for each gap after."""
    due = max(first.toordinal(), previous.toordinal() + gap if previous else 0)
    return max(0, 1 + (last.toordinal() - due) // gap)


def _planned(site: Site, first: dt.date, last: dt.date) -> Counter[int]:
    """Each week counts from the plan that is published for it."""
    weeks = defaultdict(set)
    for monday, plan_id in site.publications.filter(monday__range=(monday_of(first), last)).values_list(
        "monday", "plan"
    ):
        weeks[plan_id].add(monday)
    planned: Counter[int] = Counter()
    for plan in site.plans.filter(pk__in=weeks).iterator():
        snapshot = plan.snapshot
        for route in plan.solution.routes:
            date = snapshot.date_of(route.day)
            if first <= date <= last and monday_of(date) in weeks[plan.pk]:
                planned.update(item.pk for task in route.task_ids() for item in snapshot.tasks[task].instruments)
    return planned


def _skips(site: Site, first: dt.date, last: dt.date) -> dict[int, list[tuple[dt.date, str]]]:
    skips = defaultdict(list)
    marks = site.marks.filter(state=Mark.State.SKIPPED, date__range=(first, last))
    for pk, date, reason in marks.values_list("instrument", "date", "reason"):
        skips[pk].append((date, reason))
    return skips


def _done(site: Site, first: dt.date, last: dt.date) -> Counter[int]:
    marks = site.marks.filter(state=Mark.State.DONE, date__range=(first, last)).order_by()
    return Counter(dict(marks.values_list("instrument").annotate(Count("pk"))))


def _read_before(site: Site, first: dt.date) -> dict[int, dt.date]:
    """The last known reading before this date, marked or imported."""
    marks = site.marks.order_by().values_list("instrument")
    known = [
        *marks.filter(state=Mark.State.DONE, date__lt=first).annotate(Max("date")),
        *marks.filter(read_before__lt=first).annotate(Max("read_before")),
        *site.instruments.filter(last_read__lt=first).values_list("pk", "last_read"),
    ]
    return {pk: date for pk, date in sorted(known) if date}
