"""The part of a Problem that has no readings yet: galleries, devices and readers, day by day."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count

from django.utils.translation import gettext as _

from planner import models
from planner.models.crew import MAX_COUNT
from planner.models.snapshot import GalleryInfo, JunctionInfo, ReaderInfo
from planner.planning.dates import Horizon, Outages, outages_of
from planner.planning.request import PlanningError, PlanRequest, WhatIf
from routing.check import over
from routing.network import Network, daily_networks
from routing.problem import Device, Link, Problem, Reader, Rules, Task

_LOOK_AHEAD = 21


@dataclass
class Ground:
    """`problem` has no tasks. The dictionaries go into the snapshot."""

    horizon: Horizon
    outages: Outages
    problem: Problem
    junctions: dict[str, JunctionInfo]
    galleries: dict[str, GalleryInfo]
    readers: dict[str, ReaderInfo]
    weekdays: dict[str, tuple[int, ...]]
    later_holidays: set[int]  # counted from the plan's last day

    @cached_property
    def network(self) -> Network:
        """With every gallery open."""
        return Network(self.problem)

    @cached_property
    def networks(self) -> list[Network]:
        return daily_networks(self.problem)

    def round_trip(self, task: Task, network: Network) -> float:
        return network.round_trip(task) if task.link or task.node in self.problem.nodes else math.inf

    def able_readers(self, task: Task, network: Network) -> list[Reader]:
        """Those who could make this reading on a round of its own."""
        device = self.problem.device_by_id.get(task.device or "")
        walk = self.round_trip(task, network)
        return [
            reader
            for reader in self.problem.readers
            if (device is None or (reader.may_use(device.id) and not over(device.weight, reader.carry)))
            and not over(task.load, reader.capacity)
            and not over(walk / reader.speed + task.seconds, reader.shift_seconds)
        ]

    def usual_weekdays(self, task: Task) -> frozenset[int]:
        return frozenset(day for reader in self.able_readers(task, self.network) for day in self.weekdays[reader.id])

    def pause(self, weekdays: frozenset[int]) -> int:
        """How many days pass after the plan before one of these weekdays that is no holiday."""
        days = (day for day in range(_LOOK_AHEAD) if day % 7 + 1 in weekdays and day + 1 not in self.later_holidays)
        return next(days, _LOOK_AHEAD)

    def workable_days(self, task: Task) -> frozenset[int]:
        """The open days on which the place can be reached, the device is there, and an able reader is at work."""
        device = self.problem.device_by_id.get(task.device or "")
        staffed = {
            network: {day for reader in self.able_readers(task, network) for day in reader.days or ()}
            for network in set(self.networks)
        }
        days = (day for day in self.horizon.open_days if day in staffed[self.networks[day - 1]])
        return frozenset(day for day in days if device is None or device.stock(day) > 0)

    def obstacle(self, task: Task, day: int) -> str:
        """Why a reading cannot be made on a day."""
        device = self.problem.device_by_id.get(task.device or "")
        network = self.networks[day - 1]
        if task.link in network.closed:
            return _("%(gallery)s is closed") % {"gallery": task.link}
        if math.isinf(self.round_trip(task, network)):
            return _("a closed gallery cuts the way there") if network.closed else _("there is no way there and back")
        if device and not device.stock(day):
            return _("there is no %(device)s") % {"device": device.id}
        if self.horizon.date_of(day) in self.outages.holidays:
            return _("it is a holiday")
        if not self.able_readers(task, network):
            return _("no reader can make it within their shift and what they may carry")
        return _("no reader who can make it is at work")


def ground_of(site: models.Site, horizon: Horizon, request: PlanRequest) -> Ground:
    outages, what_if = outages_of(site, horizon), request.what_if or WhatIf()
    what_if.check_names(site)
    junctions = list(site.junctions.all())
    office = next((junction.name for junction in junctions if junction.office), None)
    if office is None:
        raise PlanningError(_("No junction is marked as the office, where every round starts and ends."))
    galleries = {gallery.name: _gallery_info(gallery) for gallery in site.galleries.select_related("start", "end")}
    links = [_link(site, name, info, outages) for name, info in galleries.items()]
    crew = _crew(site, what_if)
    problem = Problem(
        name=site.name,
        days=horizon.days,
        day_names=tuple(horizon.name(day) for day in range(1, horizon.days + 1)),
        office=office,
        objective=request.aim,
        rules=Rules(
            single_departure=site.single_departure, same_direction=site.same_direction, even_loads=request.even_loads
        ),
        links=tuple(links if any(office in (link.source, link.target) for link in links) else ()),
        devices=tuple(_devices(site, horizon, outages, what_if)),
        readers=tuple(_reader(name, row, horizon, outages) for name, row in crew.items()),
        calendars={},
        tasks=(),
    )
    readers = {
        name: ReaderInfo(
            pk=row.pk if name == row.name else None,
            speed=row.speed_m_s,
            shift_seconds=row.shift_hours * 3600,
            away=tuple(map(horizon.date_of, sorted(outages.readers[row.pk]))) if name == row.name else (),
        )
        for name, row in crew.items()
    }
    places = {row.name: JunctionInfo(pk=row.pk, x=row.x, y=row.y, elevation=row.elevation) for row in junctions}
    weekdays = {name: row.weekdays for name, row in crew.items()}
    after = Horizon(horizon.date_of(horizon.days + 1), _LOOK_AHEAD)
    later_holidays = set(map(after.day_of, outages_of(site, after).holidays))
    return Ground(horizon, outages, problem, places, galleries, readers, weekdays, later_holidays)


def _gallery_info(gallery: models.Gallery) -> GalleryInfo:
    length = gallery.length
    if length is None:
        message = _("Gallery %(name)s has no length. Give it one, or give both of its junctions coordinates.")
        raise PlanningError(message % {"name": gallery.name})
    up, down = gallery.climb
    return GalleryInfo(
        pk=gallery.pk,
        start=gallery.start.name,
        end=gallery.end.name,
        length=length,
        kind=gallery.kind,
        one_way=gallery.one_way,
        up=up,
        down=down,
        bends=tuple(gallery.bend_points),
    )


def _link(site: models.Site, name: str, gallery: GalleryInfo, outages: Outages) -> Link:
    there = site.level_metres(gallery.length, gallery.up, gallery.down)
    back = site.level_metres(gallery.length, gallery.down, gallery.up)
    return Link.model_validate(
        {
            "id": name,
            "from": gallery.start,
            "to": gallery.end,
            "length": there,
            "back_length": None if back == there or gallery.one_way else back,
            "one_way": gallery.one_way,
            "closed_days": sorted(outages.galleries.get(gallery.pk or 0, ())),
        }
    )


def _devices(site: models.Site, horizon: Horizon, outages: Outages, what_if: WhatIf) -> Iterator[Device]:
    rows = {row.name: row for row in site.devices.all()}
    for name, row in rows.items():
        stock = None if row.count is None else max(0, row.count + what_if.devices.get(name, 0))
        away = outages.devices.get(row.pk, Counter())
        day_counts = tuple(
            (0 if away[day] else MAX_COUNT) if stock is None else max(0, stock - away[day])
            for day in range(1, horizon.days + 1)
        )
        yield Device(id=name, count=stock, weight=row.weight_kg, day_counts=day_counts if away else None)


def _crew(site: models.Site, what_if: WhatIf) -> dict[str, models.Reader]:
    """Readers by name. An extra reader copies the one who works most hours."""
    everyone = {row.name: row for row in site.readers.prefetch_related("devices")}
    crew = {name: row for name, row in everyone.items() if name not in what_if.without_readers}
    names = (_("Extra reader %(number)d") % {"number": number} for number in count(1))
    for _extra in range(what_if.extra_readers if everyone else 0):
        model = max(everyone.values(), key=lambda row: (row.shift_hours * len(row.weekdays), row.all_devices))
        crew[next(name for name in names if name not in everyone)] = model
    return crew


def _reader(name: str, row: models.Reader, horizon: Horizon, outages: Outages) -> Reader:
    off = set(map(horizon.day_of, outages.holidays)) | (outages.readers[row.pk] if name == row.name else set())
    weekdays = row.weekdays
    return Reader(
        id=name,
        speed=row.speed_m_s,
        shift_seconds=row.shift_hours * 3600,
        carry=row.carry_kg,
        devices=None if row.all_devices else tuple(device.name for device in row.devices.all()),
        days=tuple(day for day in horizon.open_days if (day - 1) % 7 + 1 in weekdays and day not in off),
        capacity=row.sample_capacity_kg,
    )
