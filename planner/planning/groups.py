"""Instruments gathered into tasks: those of one type and calendar in one place are read together."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import count

from django.utils.translation import gettext as _

from planner.models import AlertLevel, Instrument, Site
from planner.models.snapshot import InstrumentInfo, TaskInfo
from planner.planning.dates import Horizon
from planner.planning.rules import Rule
from routing.problem import Task


@dataclass
class Group:
    """A task that has no days yet. Its `extras` read the same instruments under an alert level, densest first."""

    id: str
    rule: Rule
    instruments: list[Instrument]
    alert: AlertLevel | None = None
    skipped_on: int | None = None
    extras: list[Group] = field(default_factory=list)
    again: Group | None = None

    @cached_property
    def info(self) -> TaskInfo:
        first = self.instruments[0]
        return TaskInfo(
            type=first.type.name,
            calendar=self.rule.name,
            device=first.type.device.name if first.type.device else None,
            gallery=first.gallery.name if first.gallery else None,
            junction=first.junction.name if first.junction else None,
            reading_seconds=first.type.reading_seconds,
            instruments=tuple(
                InstrumentInfo(pk=row.pk, tag=row.tag, chainage_m=row.chainage_m, priority=row.priority)
                for row in self.instruments
            ),
            alert=self.alert.name if self.alert else "",
            again=self.skipped_on is not None,
        )

    @cached_property
    def task(self) -> Task:
        kind, size = self.instruments[0].type, len(self.instruments)
        return Task(
            id=self.id,
            link=self.info.gallery,
            node=self.info.junction,
            calendar=self.rule.name,
            device=self.info.device,
            seconds=kind.reading_seconds * size,
            load=kind.sample_kg * size,
            weight=sum(row.priority for row in self.instruments),
        )

    def family(self) -> Iterator[Group]:
        yield self
        yield from self.extras
        if self.again:
            yield self.again


def unused_name(name: str, taken: Container[str]) -> str:
    return next(free for n in count(1) if (free := name if n == 1 else f"{name} #{n}") not in taken)


def groups_of(site: Site) -> list[Group]:
    """The site's active instruments, with those of each task in chainage order."""
    rules = {calendar.pk: Rule.of(calendar) for calendar in site.calendars.all()}
    gathered: dict[tuple[int | None, ...], list[Instrument]] = defaultdict(list)
    active = site.instruments.filter(status=Instrument.Status.ACTIVE)
    for row in active.select_related("gallery", "junction", "type__device"):
        gathered[row.gallery_id, row.junction_id, row.type_id, row.calendar_id or row.type.calendar_id].append(row)
    groups: dict[str, Group] = {}
    for key, rows in gathered.items():
        rows.sort(key=lambda row: (row.chainage_m or 0.0, row.tag))
        rule = rules[key[-1] or 0]
        name = unused_name(_task_name(rows[0], rule.name), groups)
        groups[name] = Group(name, rule, rows)
    return sorted(groups.values(), key=lambda group: group.id)


def add_extras(groups: list[Group], site: Site, horizon: Horizon, skipped: dict[int, int]) -> None:
    """Add a task for each alert level that is denser than a group's own calendar, and one for skipped readings."""
    taken = {group.id for group in groups}

    def name(group: Group, reason: str) -> str:
        taken.add(free := unused_name(_task_name(group.instruments[0], reason), taken))
        return free

    alerts = _alerts(site, horizon.start, horizon.end)
    for group in groups:
        for alert, rule, types in alerts:
            if group.instruments[0].type_id in types and rule.density > group.rule.density:
                group.extras.append(Group(name(group, alert.name), rule, group.instruments, alert=alert))
        if rows := [row for row in group.instruments if row.pk in skipped]:
            day = max(skipped[row.pk] for row in rows)
            group.again = Group(name(group, _("skipped before")), group.rule, rows, skipped_on=day)


def _alerts(site: Site, first: date, last: date) -> list[tuple[AlertLevel, Rule, set[int]]]:
    alerts = site.alert_levels.filter(start__lte=last, end__gte=first).select_related("calendar")
    found = [(a, Rule.of(a.calendar), {kind.pk for kind in a.types.all()}) for a in alerts.prefetch_related("types")]
    return sorted(found, key=lambda item: -item[1].density)


def _task_name(instrument: Instrument, detail: str) -> str:
    """The solver quotes this in its reasons, so it reads as words."""
    wording = _("%(type)s in %(place)s (%(detail)s)") if instrument.gallery else _("%(type)s at %(place)s (%(detail)s)")
    return wording % {"type": instrument.type, "place": instrument.gallery or instrument.junction, "detail": detail}
