"""A site's tables in memory, and the facts that several checks need."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from planner.calendars.days import Weekdays
from planner.calendars.workdays import working_weekdays
from planner.models import Calendar, Device, Gallery, Instrument, InstrumentType, Reader, Site
from routing.check import can_take
from routing.network import Network
from routing.problem import Link, Problem, Task


@dataclass(frozen=True)
class InstrumentGroup:
    """Instruments of one type and calendar in one place."""

    type: InstrumentType
    calendar: Calendar
    instruments: list[Instrument]


class SiteData:
    def __init__(self, site: Site) -> None:
        self.site = site
        self.junctions = site.junctions.in_bulk()
        self.galleries = site.galleries.in_bulk()
        self.readers = list(site.readers.prefetch_related("devices"))
        self._crew = {row: row.for_routing for row in self.readers}
        self._fastest = max((row.speed_m_s for row in self.readers), default=1.0)
        self.instruments = list(site.instruments.filter(status=Instrument.Status.ACTIVE))
        self.office = next((junction for junction in self.junctions.values() if junction.office), None)
        types = site.instrument_types.select_related("device", "calendar").in_bulk()
        _join(self.galleries.values(), start=self.junctions, end=self.junctions)
        _join(
            self.instruments,
            type=types,
            gallery=self.galleries,
            junction=self.junctions,
            calendar=site.calendars.in_bulk(),
        )

    @cached_property
    def stops(self) -> list[InstrumentGroup]:
        groups = defaultdict(list)
        for one in self.instruments:
            groups[one.task_key].append(one)
        return [InstrumentGroup(group[0].type, group[0].effective_calendar, group) for group in groups.values()]

    def allowed(self, device: Device | None) -> list[Reader]:
        """The readers who may use this device."""
        return [row for row in self.readers if device is None or self._crew[row].may_use(device.name)]

    def able(self, device: Device | None) -> list[Reader]:
        """The readers who may use this device and can carry it."""
        return [row for row in self.readers if can_take(self._crew[row], device.for_routing if device else None)]

    def weekdays(self, device: Device | None) -> Weekdays:
        return working_weekdays(self._crew.values(), device.for_routing if device else None)

    @cached_property
    def network(self) -> Network | None:
        """Shortest walks, with records' keys for ids. An unknown length counts as nought."""
        if self.office is None:
            return None
        links = tuple(map(self._link, self.galleries.values()))
        # Not validated: a site past the solver's limits can still be checked.
        office = str(self.office.pk)
        return Network(Problem.model_construct(days=1, office=office, links=links, readers=(), calendars={}, tasks=()))

    def round_trip(self, instrument: Instrument) -> float:
        """Level metres of the shortest round that reads it; infinite where there is none."""
        link, node = (str(pk) if pk else None for pk in (instrument.gallery_id, instrument.junction_id))
        if self.network is None or (node and node not in self.network.problem.nodes):
            return math.inf
        through = self.network.round_trip(Task.model_construct(id="", calendar="", link=link, node=node))
        gallery = instrument.gallery
        if gallery is None or gallery in self.without_chainages or not self.site.may_turn_in(gallery):
            return through
        share = min(1.0, (instrument.chainage_m or 0.0) / (gallery.length or 1.0))
        in_and_out, network = sum(self.site.effort(gallery, self._fastest)), self.network
        ends = (
            (network.problem.nodes[str(pk)], part)
            for pk, part in ((gallery.start_id, share), (gallery.end_id, 1 - share))
        )
        return float(
            min(through, *(network.outward[end] + part * in_and_out + network.homeward[end] for end, part in ends))
        )

    @cached_property
    def without_chainages(self) -> dict[Gallery, list[Instrument]]:
        """Galleries that would not be walked end to end, but for these instruments, which may stand anywhere."""
        found = defaultdict(list)
        for one in self.instruments:
            if one.gallery and one.chainage_m is None and self.site.may_turn_in(one.gallery):
                found[one.gallery].append(one)
        return found

    def work_seconds(self, reader: Reader) -> float:
        return self.site.work_seconds(reader.shift_hours)

    def _link(self, gallery: Gallery) -> Link:
        there, back = self.site.effort(gallery, self._fastest)
        return Link.model_construct(
            id=str(gallery.pk),
            source=str(gallery.start_id),
            target=str(gallery.end_id),
            length=there,
            back_length=back,
            one_way=gallery.one_way,
        )


def _join(records: Any, **tables: dict[int, Any]) -> None:
    """Point foreign keys at rows that are already loaded."""
    for record in records:
        for field, table in tables.items():
            if row := table.get(getattr(record, f"{field}_id")):
                setattr(record, field, row)
