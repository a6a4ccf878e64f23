"""Instruments gathered into tasks: those in one place with one type, calendar and standing are read together.

Work that is too much for one shift is split into parts, along the gallery.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext as _

from planner.calendars.rule import Rule
from planner.models import Instrument
from planner.models.snapshot import InstrumentInfo, TaskInfo
from planner.planning.names import unused_name
from planner.planning.places import Place
from planner.planning.resources import Resources
from planner.planning.standing import Standing
from routing.problem import Task

_PARTS_IN_A_SHIFT = 6  # parts this small fill the shifts well, and share one pass where they meet
_EVEN_PARTS = 3  # with even loads, work is split once it takes more than such a part of a shift


@dataclass
class Group:
    """A task that has no days yet."""

    id: str
    instruments: list[Instrument]
    standing: Standing
    place: Place

    @property
    def rule(self) -> Rule:
        return self.standing.duties.own[-1].rule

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
            alert=", ".join(dict.fromkeys(term.alert for term in self.standing.alerts)),
            round=first.round,
        )

    @cached_property
    def task(self) -> Task:
        kind, size = self.instruments[0].type, len(self.instruments)
        return Task(
            id=self.id,
            link=self.place.link,
            node=self.place.node,
            calendar=self.rule.name,
            device=self.info.device,
            seconds=kind.reading_seconds * size,
            load=kind.sample_kg * size,
            weight=sum(row.priority for row in self.instruments),
        )


def groups_of(instruments: Iterable[tuple[Instrument, Standing]], resources: Resources) -> list[Group]:
    """With the instruments of each in chainage order. Of several in one place, the largest has the plain name."""
    gathered: dict[tuple[object, Standing, Place], list[Instrument]] = defaultdict(list)
    for row, standing in instruments:
        gathered[row.task_key, standing, resources.places.of(row)].append(row)
    groups: dict[str, Group] = {}
    for (_key, standing, place), rows in sorted(gathered.items(), key=lambda item: -len(item[1])):
        rows.sort(key=lambda row: (row.chainage_m or 0.0, row.tag))
        calendar = standing.duties.own[-1].rule.name
        parts = _parts(Group(calendar, rows, standing, place), resources)
        for number, part in enumerate(parts, start=1):
            detail = _("%(calendar)s, part %(number)d") % {"calendar": calendar, "number": number}
            name = unused_name(_task_name(rows[0], place, detail if len(parts) > 1 else calendar), groups)
            groups[name] = Group(name, part, standing, place)
    return sorted(groups.values(), key=lambda group: group.id)


def _parts(whole: Group, resources: Resources) -> list[list[Instrument]]:
    rows = whole.instruments
    if len(rows) == 1:
        return [rows]
    most = resources.most_in_a_round(Group(whole.id, rows[:1], whole.standing, whole.place).task)
    if not most or len(rows) <= most / (_EVEN_PARTS if resources.problem.rules.even_loads else 1):
        return [rows]
    count = math.ceil(len(rows) / max(1, most // _PARTS_IN_A_SHIFT))
    return [rows[len(rows) * part // count : len(rows) * (part + 1) // count] for part in range(count)]


def _task_name(instrument: Instrument, place: Place, detail: str) -> str:
    wording = _("%(type)s in %(place)s (%(detail)s)") if instrument.gallery else _("%(type)s at %(place)s (%(detail)s)")
    return wording % {"type": instrument.type, "place": place.link or place.node, "detail": detail}
