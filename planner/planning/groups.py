"""Instruments gathered into tasks: those in one place with one type, calendar and standing are read together."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import count

from django.utils.translation import gettext as _

from planner.calendars.rule import Rule
from planner.models import Instrument
from planner.models.snapshot import InstrumentInfo, TaskInfo
from planner.planning.standing import Standing
from routing.problem import Task


@dataclass
class Group:
    """A task that has no days yet."""

    id: str
    instruments: list[Instrument]
    standing: Standing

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


def unused_name(name: str, taken: Container[str]) -> str:
    return next(free for n in count(1) if (free := name if n == 1 else f"{name} #{n}") not in taken)


def groups_of(instruments: Iterable[tuple[Instrument, Standing]]) -> list[Group]:
    """With the instruments of each in chainage order. Of several in one place, the largest has the plain name."""
    gathered: dict[tuple[object, Standing], list[Instrument]] = defaultdict(list)
    for row, standing in instruments:
        gathered[row.task_key, standing].append(row)
    groups: dict[str, Group] = {}
    for (_key, standing), rows in sorted(gathered.items(), key=lambda item: -len(item[1])):
        rows.sort(key=lambda row: (row.chainage_m or 0.0, row.tag))
        name = unused_name(_task_name(rows[0], standing.duties.own[-1].rule.name), groups)
        groups[name] = Group(name, rows, standing)
    return sorted(groups.values(), key=lambda group: group.id)


def _task_name(instrument: Instrument, detail: str) -> str:
    """The solver quotes this in its reasons, so it reads as words."""
    wording = _("%(type)s in %(place)s (%(detail)s)") if instrument.gallery else _("%(type)s at %(place)s (%(detail)s)")
    return wording % {"type": instrument.type, "place": instrument.gallery or instrument.junction, "detail": detail}
