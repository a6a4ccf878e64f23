"""Each instrument's duties and readings, loaded once for all who ask `planner.calendars` about them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery
from django.utils.translation import gettext as _

from planner.calendars.days import FOREVER, Day, Days, between, date_of, latest
from planner.calendars.duties import Duties
from planner.fieldwork.published import days_by_instrument, published_rounds, published_weeks
from planner.fieldwork.register import PlanDates, Register
from planner.models import Instrument, Mark, Site

_ALERTS_AHEAD = timedelta(days=800)
_BATCH = 500
_FIELDS = "pk", "tag", "type_id", "calendar_id", "status", "priority", "added", "last_read", "typed_reads"


def walked_note() -> str:
    """For every page and file that relies on `Logbook.takes_plans_as_walked`."""
    return _("The log of readings is empty, so the published plans are taken as walked. No reading is on record.")


@dataclass(slots=True)
class Account:
    """One instrument. Its `readings` are whole from the logbook's `since` on, and before that as far as they matter."""

    instrument: Any  # a row of `_FIELDS`
    start: Day  # on which it was added or first read
    duties: Duties
    readings: Days
    logged: Days  # those of them that are in the log
    planned: Days  # in published plans
    skips: list[tuple[Day, str]]

    def coming(self, today: Day) -> Days:
        """The planned readings that count as going to be made."""
        settled = {*between(self.logged, today, FOREVER), *(day for day, _reason in self.skips)}
        return tuple(day for day in between(self.planned, today, FOREVER) if day not in settled)


class Logbook:
    def __init__(
        self,
        site: Site,
        today: date,
        since: date,
        *,
        until: date | None = None,
        instruments: QuerySet[Instrument] | None = None,
        plan: PlanDates | None = None,
    ) -> None:
        """Readings after `until` are left out, but for the first of each instrument."""
        self.site, self.today, self.since = site, today.toordinal(), since
        self.until = until or date_of(FOREVER)
        self.register = Register(site, max(today, until or today) + _ALERTS_AHEAD, plan)
        self.weeks = published_weeks(site)
        if plan and plan.revised:
            self.weeks |= dict.fromkeys(plan.revised.mondays, plan.revised.pk)
        self.is_empty = not site.marks.exists()
        self.rounds = published_rounds(self.weeks, date.min if self.is_empty else since)
        self._marks = site.marks.order_by() if instruments is None else site.marks.filter(instrument__in=instruments)
        self.accounts = {account.instrument.pk: account for account in self._accounts(instruments)}
        self._fill_in_begun_periods()

    @property
    def takes_plans_as_walked(self) -> bool:
        return self.is_empty and bool(self.rounds) and self.rounds[0].day < self.today

    def _accounts(self, instruments: QuerySet[Instrument] | None) -> Iterator[Account]:
        done = Mark.objects.filter(instrument=OuterRef("pk"), state=Mark.State.DONE).values("date")
        rows = (self.site.instruments.all() if instruments is None else instruments).order_by()
        rows = rows.annotate(
            first=Subquery(done.order_by("date")[:1]),
            before=Subquery(done.filter(date__lt=self.since).order_by("-date")[:1]),
            after=Subquery(done.filter(date__gt=self.until).order_by("date")[:1]),
        )
        logged, skips = self._done(self._marks.filter(date__range=(self.since, self.until))), defaultdict(list)
        skipped = self._marks.filter(state=Mark.State.SKIPPED).order_by("date", "pk")
        for pk, when, reason in skipped.values_list("instrument", "date", "reason"):
            skips[pk].append((when.toordinal(), reason))
        planned = days_by_instrument(self.rounds)
        for row in rows.values_list(*_FIELDS, "first", "before", "after", named=True):
            days, in_plans = logged.get(row.pk, set()), planned.get(row.pk, ())
            others = [row.first, row.before, row.after, row.last_read, *map(date.fromisoformat, row.typed_reads)]
            walked = between(in_plans, 0, self.today - 1) if self.is_empty else ()
            readings = tuple(sorted({*days, *walked, *(when.toordinal() for when in others if when)}))
            start = min([row.added.toordinal() if row.added else self.today, *readings[:1]])
            duties = self.register.duties(row, start)
            yield Account(row, start, duties, readings, tuple(sorted(days)), in_plans, skips.get(row.pk, []))

    def _done(self, marks: QuerySet[Mark]) -> dict[int, set[Day]]:
        days = defaultdict(set)
        for pk, when in marks.filter(state=Mark.State.DONE).values_list("instrument", "date").iterator(10_000):
            days[pk].add(when.toordinal())
        return days

    def _fill_in_begun_periods(self) -> None:
        """A period that asks for several readings needs them all, if it is not over by the next reading or `since`."""
        since, earliest = self.since.toordinal(), dict[int, Day]()
        for pk, account in () if self.is_empty else self.accounts.items():
            if before := latest(account.readings, since - 1):
                open_from = before + 1 if account.readings[-1] == before else since
                for period in account.duties.periods(before, before):
                    if period.readings > 1 and period.last >= open_from:
                        earliest[pk] = min(period.first, earliest.get(pk, since))
        keys = sorted(earliest, key=earliest.__getitem__)
        for batch in (keys[index : index + _BATCH] for index in range(0, len(keys), _BATCH)):
            marks = Mark.objects.filter(instrument__in=batch, date__range=(date_of(earliest[batch[0]]), self.since))
            for pk, days in self._done(marks).items():
                self.accounts[pk].readings = tuple(sorted(days.union(self.accounts[pk].readings)))
        if self.until.toordinal() < FOREVER:
            self._fill_in_ending_periods()

    def _fill_in_ending_periods(self) -> None:
        """Likewise for a period that goes on after `until`."""
        until = self.until.toordinal()
        periods = (period for account in self.accounts.values() for period in account.duties.periods(until, until))
        last = max((period.last for period in periods if period.readings > 1), default=until)
        if last > until:
            for pk, days in self._done(self._marks.filter(date__range=(self.until, date_of(last)))).items():
                if pk in self.accounts:
                    self.accounts[pk].readings = tuple(sorted(days.union(self.accounts[pk].readings)))
