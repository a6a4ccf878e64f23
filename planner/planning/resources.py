"""The part of a Problem that has no readings yet: galleries, devices and readers, day by day."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Container, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import count

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from planner import models
from planner.calendars.days import Day, Days, date_of, weekday
from planner.fieldwork.absences import Outages, outages_between
from planner.formats.languages import Phrase, phrase
from planner.models.crew import MAX_COUNT
from planner.models.snapshot import GalleryInfo, JunctionInfo, Piece, ReaderInfo
from planner.planning.dates import Horizon
from planner.planning.places import Places, Stretch
from planner.planning.request import MOST_EXTRA_READERS, PlanningError, PlanRequest, WhatIf
from routing.check import SLACK, can_take, over
from routing.network import Network
from routing.problem import Device, Link, Problem, Rules, Task

LOOK_AHEAD = 371
"""Days past the plan whose absences and closures it allows for: enough for the longest period."""


@dataclass
class Resources:
    """`problem` has no tasks. The dictionaries go into the snapshot. `outages` and `at_work` reach past the plan."""

    horizon: Horizon
    outages: Outages
    problem: Problem
    junctions: dict[str, JunctionInfo]
    galleries: dict[str, GalleryInfo]
    readers: dict[str, ReaderInfo]
    devices: dict[str, int]
    at_work: dict[str, frozenset[Day]]
    places: Places
    pieces: dict[str, Piece]

    @cached_property
    def network(self) -> Network:
        """With every gallery open."""
        return Network(self.problem)

    @cached_property
    def networks(self) -> dict[Day, Network]:
        """Of the days on which some gallery is closed."""
        closed = defaultdict(set)
        for name, stretch in self.places.stretches.items():
            for day in self.outages.galleries.get(self.galleries[stretch.piece.gallery].pk or 0, ()):
                closed[day].add(name)
        networks = {links: Network(self.problem, links) for links in set(map(frozenset, closed.values()))}
        return {day: networks[frozenset(links)] for day, links in closed.items()}

    def round_trip(self, task: Task, network: Network) -> float:
        known = task.link in self.problem.link_by_id or task.node in self.problem.nodes
        return network.round_trip(task) if known else math.inf

    def able_readers(self, task: Task, network: Network) -> tuple[str, ...]:
        """Those who could make this reading on a round of its own."""
        device = self.problem.device_by_id.get(task.device or "")
        walk = self.round_trip(task, network)
        return tuple(
            reader.id
            for reader in self.problem.readers
            if can_take(reader, device)
            and not over(task.load, reader.capacity)
            and not over(walk / reader.speed + task.seconds, reader.shift_seconds)
        )

    def most_in_a_round(self, reading: Task) -> float:
        """How many such readings in one place the ablest reader could make on one round."""
        walk, counts = self.round_trip(reading, self.network), [0.0]
        for reader in map(self.problem.reader_by_id.__getitem__, self.able_readers(reading, self.network)):
            rooms = (
                ((reader.shift_seconds or 0.0) - walk / reader.speed, reading.seconds),
                (reader.capacity, reading.load),
            )
            fits = ((room + SLACK) // each for room, each in rooms if each and room is not None)
            counts.append(min(fits, default=math.inf))
        return max(counts)

    def workable_days(self, task: Task) -> Days:
        """From the first open day to well past the plan: those with a way there, the device and an able reader."""
        able = tuple(self.able_readers(task, network) for network in self._all_networks)
        if (able, task.device) not in self._workable:
            readers = dict(zip(self._all_networks, able, strict=True))
            self._workable[able, task.device] = tuple(
                day
                for day in days_ahead(self.horizon)
                if any(day in self.at_work[name] for name in readers[self.networks.get(day, self.network)])
                and self._has(task.device, day)
            )
        return self._workable[able, task.device]

    def obstacle(self, task: Task, day: Day) -> Phrase:
        """Why a reading cannot be made on a day."""
        network = self.networks.get(day, self.network)
        for name in network.closed:
            stretch = self.places.stretches[name]
            if name == task.link or (task.node == stretch.end and task.node not in self.junctions):
                return phrase(gettext_noop("%(name)s is closed"), stretch.piece.gallery)
        if math.isinf(self.round_trip(task, network)):
            cut, none = (
                gettext_noop("a closed gallery cuts the way there"),
                gettext_noop("there is no way there and back"),
            )
            return phrase(cut if network.closed else none)
        if not self._has(task.device, day):
            return phrase(gettext_noop("there is no %(name)s"), task.device)
        if day in self.outages.holidays:
            return phrase(gettext_noop("it is a holiday"))
        if not self.able_readers(task, network):
            return phrase(gettext_noop("no reader can make it within their shift and what they may carry"))
        return phrase(gettext_noop("no reader who can make it is at work"))

    @cached_property
    def _all_networks(self) -> list[Network]:
        return [self.network, *dict.fromkeys(self.networks.values())]

    @cached_property
    def _workable(self) -> dict[tuple[tuple[tuple[str, ...], ...], str | None], Days]:
        return {}

    def _has(self, device: str | None, day: Day) -> bool:
        if device is None:
            return True
        away = self.outages.devices.get(self.devices[device], Counter())
        return _stock(self.problem.device_by_id[device].count, away[day]) > 0


def days_ahead(horizon: Horizon) -> range:
    return range(horizon.ordinal(horizon.first), horizon.ordinal(horizon.days) + LOOK_AHEAD + 1)


def resources_of(
    site: models.Site, horizon: Horizon, request: PlanRequest, instruments: Iterable[models.Instrument]
) -> Resources:
    days, what_if = days_ahead(horizon), request.what_if or WhatIf()
    outages = outages_between(site, horizon.start, date_of(days[-1]))
    if request.study == "crew":
        what_if = WhatIf(extra_readers=MOST_EXTRA_READERS)
        outages.readers.clear()
    what_if.check_names(site)
    junctions = list(site.junctions.all())
    office = next((junction.name for junction in junctions if junction.office), None)
    if office is None:
        raise PlanningError(_("No junction is marked as the office, where every round starts and ends."))
    rows = {gallery.name: gallery for gallery in site.galleries.select_related("start", "end")}
    galleries = {name: _gallery_info(site, gallery) for name, gallery in rows.items()}
    places = Places(site, list(rows.values()), instruments)
    fastest = max(site.readers.values_list("speed_m_s", flat=True), default=1.0)
    efforts = {name: site.effort(gallery, fastest) for name, gallery in rows.items()}
    closed = {name: _open(horizon, outages.galleries.get(gallery.pk, ())) for name, gallery in rows.items()}
    links = [
        _link(name, stretch, galleries[gallery], efforts[gallery], closed[gallery])
        for name, stretch in places.stretches.items()
        for gallery in [stretch.piece.gallery]
    ]
    crew, devices = _crew(site, what_if), list(site.devices.all())
    away = {name: outages.readers[row.pk] if name == row.name else set() for name, row in crew.items()}
    at_work = {name: _days_at_work(row, days, away[name].union(outages.holidays)) for name, row in crew.items()}
    problem = Problem(
        name=site.name,
        days=horizon.days,
        day_names=tuple(horizon.name(day) for day in range(1, horizon.days + 1)),
        office=office,
        objective=request.aim,
        rules=Rules(
            single_departure=site.single_departure,
            same_direction=site.same_direction,
            even_loads=request.has_preferences and request.even_loads,
            rotate_readers=request.has_preferences and site.reader_habit == site.Habit.ROTATE,
        ),
        links=tuple(links if any(office in (link.source, link.target) for link in links) else ()),
        devices=tuple(_device(row, horizon, outages, what_if) for row in devices),
        readers=tuple(
            row.for_routing.model_copy(
                update={
                    "id": name,
                    "days": _open(horizon, at_work[name]),
                    "shift_seconds": site.work_seconds(row.shift_hours),
                }
            )
            for name, row in crew.items()
        ),
        calendars={},
        tasks=(),
    )
    readers = {
        name: ReaderInfo(
            pk=row.pk if name == row.name else None,
            speed=row.speed_m_s,
            shift_seconds=row.shift_hours * 3600,
            away=tuple(map(horizon.date_of, _open(horizon, away[name]))),
            weekdays=row.weekdays,
        )
        for name, row in crew.items()
    }
    points = {row.name: JunctionInfo(pk=row.pk, x=row.x, y=row.y, elevation=row.elevation) for row in junctions}
    keys = {row.name: row.pk for row in devices}
    return Resources(horizon, outages, problem, points, galleries, readers, keys, at_work, places, places.pieces)


def _open(horizon: Horizon, days: Container[Day]) -> tuple[int, ...]:
    """The plan's open days among these."""
    return tuple(day for day in horizon.open_days if horizon.ordinal(day) in days)


def _days_at_work(reader: models.Reader, days: range, off: set[Day]) -> frozenset[Day]:
    weekdays = reader.weekdays
    return frozenset(day for day in days if weekday(day) in weekdays and day not in off)


def _gallery_info(site: models.Site, gallery: models.Gallery) -> GalleryInfo:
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
        driving_speed=site.driving_speed(gallery.kind),
    )


def _link(
    name: str, stretch: Stretch, gallery: GalleryInfo, effort: tuple[float, float], closed_days: tuple[int, ...]
) -> Link:
    share = (stretch.piece.to_m - stretch.piece.from_m) / gallery.length if gallery.length else 1.0
    there, back = (share * metres for metres in effort)
    return Link.model_validate(
        {
            "id": name,
            "from": stretch.start,
            "to": stretch.end,
            "length": there,
            "back_length": None if back == there or gallery.one_way else back,
            "one_way": gallery.one_way,
            "closed_days": closed_days,
        }
    )


def _device(row: models.Device, horizon: Horizon, outages: Outages, what_if: WhatIf) -> Device:
    count = None if row.count is None else max(0, row.count + what_if.devices.get(row.name, 0))
    gone = outages.devices.get(row.pk, Counter())
    away = [gone[horizon.ordinal(day)] if day >= horizon.first else 0 for day in range(1, horizon.days + 1)]
    day_counts = tuple(_stock(count, missing) for missing in away) if any(away) else None
    return Device(id=row.name, count=count, weight=row.weight_kg, day_counts=day_counts)


def _stock(count: int | None, away: int) -> int:
    """A device with no count is away altogether."""
    return (0 if away else MAX_COUNT) if count is None else max(0, count - away)


def _crew(site: models.Site, what_if: WhatIf) -> dict[str, models.Reader]:
    """Readers by name. An extra reader copies the one who works most hours."""
    everyone = {row.name: row for row in site.readers.prefetch_related("devices")}
    crew = {name: row for name, row in everyone.items() if name not in what_if.without_readers}
    names = (_("Extra reader %(number)d") % {"number": number} for number in count(1))
    for _extra in range(what_if.extra_readers if everyone else 0):
        model = max(everyone.values(), key=lambda row: (row.shift_hours * len(row.weekdays), row.all_devices))
        crew[next(name for name in names if name not in everyone)] = model
    return crew
