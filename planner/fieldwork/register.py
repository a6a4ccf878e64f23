"""A site's tables and their dated changes, turned into each instrument's duties."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import cache
from typing import Any, NamedTuple, Protocol

from planner.calendars.days import FOREVER, Day, Weekdays, latest, monday
from planner.calendars.duties import Duties, Term, joined
from planner.calendars.rule import Rule
from planner.calendars.workdays import working_weekdays
from planner.models import Calendar, DatedChange, Instrument, Plan, Site
from planner.models.dated import DELETED, value_on

EARLY_ORIGIN: Day = date(2007, 1, 1).toordinal()
"""The Monday from which cycles of several weeks count until a site's first published plan."""

_Key = tuple[str, int, str]  # table, record and field


class Registered(Protocol):
    """An Instrument, or a row of these fields."""

    @property
    def pk(self) -> int: ...
    @property
    def type_id(self) -> int: ...
    @property
    def calendar_id(self) -> int | None: ...
    @property
    def status(self) -> str: ...


class PlanDates(NamedTuple):
    """For a plan: its cycles count from `origin` as of `start`, and today's tables hold from its `first` open day."""

    start: Day
    origin: Day
    first: Day
    revised: Plan | None = None  # its weeks count as published


def device_weekdays(site: Site) -> dict[int | None, Weekdays]:
    """The working days for each device's readings, by its primary key; None is for readings with no device."""
    readers = [reader.for_routing for reader in site.readers.prefetch_related("devices")]
    devices = {device.pk: device.for_routing for device in site.devices.all()}
    return {pk: working_weekdays(readers, devices.get(pk or 0)) for pk in (None, *devices)}


class Register:
    """It knows the alert levels that start by `until`."""

    def __init__(self, site: Site, until: date, plan: PlanDates | None = None) -> None:
        self.weekdays = device_weekdays(site)
        self.calendars = {calendar.pk: (calendar.name, calendar.dated_values()) for calendar in site.calendars.all()}
        self.types = {
            pk: (name, {"calendar": calendar, "device": device})
            for pk, name, calendar, device in site.instrument_types.values_list("pk", "name", "calendar", "device")
        }
        self.changes: dict[_Key, list[tuple[Day, Any]]] = defaultdict(list)
        self._read_changes(site, plan.first if plan else FOREVER)
        self.origins = {
            week.toordinal(): origin.toordinal()
            for week, origin in site.publications.values_list("monday", "plan__origin")
            if origin and not (plan and week.toordinal() >= plan.start)
        } | ({plan.start: plan.origin} if plan else {})
        self._weeks = sorted(self.origins)
        self.alerts = [
            (alert.name, alert.calendar_id, {kind.pk for kind in alert.types.all()}, span)
            for alert in site.alert_levels.exclude(start=None).prefetch_related("types")
            for span in alert.dates.spans(until)
        ]
        weeks = zip(self._weeks, [0, *self._weeks], strict=False)
        self._site_breaks = {week for week, before in weeks if self.origins[week] != self.origins.get(before)}
        self._site_breaks |= {
            day for key, changes in self.changes.items() if key[0] != "instrument" for day, _before in changes
        }
        self._always, self._from, self._rule = cache(self._terms), cache(_started), cache(self._rule_on)

    def duties(self, instrument: Registered, start: Day = 1) -> Duties:
        """From the day on which it was added or first read."""
        own = (("type", instrument.type_id), ("calendar", instrument.calendar_id), ("status", instrument.status))
        histories = ((now, *self.changes.get(("instrument", instrument.pk, field), ())) for field, now in own)
        return self._from(self._always(*histories), start)

    def type_on(self, instrument: Registered, day: Day) -> str:
        pk = self._value(("instrument", instrument.pk, "type"), instrument.type_id, day)
        return self.types.get(pk, self.types[instrument.type_id])[0]

    def status_on(self, instrument: Registered, day: Day) -> str:
        return str(self._value(("instrument", instrument.pk, "status"), instrument.status, day))

    def _read_changes(self, site: Site, latest_day: Day) -> None:
        rows = DatedChange.objects.filter(site=site).values_list(
            "table", "record_id", "subject", "field", "since", "before"
        )
        for table, pk, name, field, since, before in rows:
            if field == DELETED:
                (self.calendars if table == "calendar" else self.types).setdefault(pk, (name, before or {}))
            else:
                self.changes[table, pk, field].append((min(since.toordinal(), latest_day), before))

    def _value(self, key: _Key, now: Any, day: Day) -> Any:
        return value_on((now, *self.changes.get(key, ())), day)

    def _rule_on(self, pk: int, day: Day) -> Rule:
        name, now = self.calendars[pk]
        return Calendar(name=name, **self._value(("calendar", pk, "rule"), now["rule"], day)).rule

    def _terms(self, types: tuple[Any, ...], calendars: tuple[Any, ...], statuses: tuple[Any, ...]) -> Duties:
        days = sorted({1, *self._site_breaks, *(day for field in (types, calendars, statuses) for day, _ in field[1:])})
        own: list[Term] = []
        alerts: list[tuple[int, Term]] = []
        for first, stop in zip(days, [*days[1:], FOREVER + 1], strict=True):
            if value_on(statuses, first) != Instrument.Status.ACTIVE:
                continue
            type_id = value_on(types, first)
            kind = self.types.get(type_id, self.types[types[0]])[1]
            calendar = value_on(calendars, first) or self._value(
                ("instrumenttype", type_id, "calendar"), kind["calendar"], first
            )
            rule = self._rule(calendar if calendar in self.calendars else kind["calendar"], first)
            origin = self.origins.get(latest(self._weeks, first) or 0, EARLY_ORIGIN)
            own.append(Term(rule, first, stop - 1, origin, self.weekdays.get(kind["device"], self.weekdays[None])))
            alerts += self._alert_terms(own[-1], type_id)
        return Duties(joined(own), joined(term for _index, term in sorted(alerts, key=lambda pair: pair[0])))

    def _alert_terms(self, own: Term, type_id: int) -> Iterator[tuple[int, Term]]:
        for index, (name, calendar, types, (first, last)) in enumerate(self.alerts):
            if type_id in types and first <= own.last and own.first <= last:
                span = max(first, own.first), min(last, own.last)
                yield index, Term(self._rule(calendar, own.first), *span, monday(first), own.weekdays, name)


def _started(duties: Duties, start: Day) -> Duties:
    def later(terms: tuple[Term, ...]) -> tuple[Term, ...]:
        return tuple(replace(term, first=max(start, term.first)) for term in terms if term.last >= start)

    return Duties(later(duties.own), later(duties.alerts))
