"""Follows one route with a clock: which instrument comes when."""

from __future__ import annotations

import datetime as dt
from collections.abc import Collection
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo

from planner.models.snapshot import GalleryInfo, InstrumentInfo, Snapshot
from planner.natural import natural_key
from planner.schedule.geometry import point_along
from planner.schedule.types import Leg, Point, Reading, Round, SiteMap, Stop
from routing import Problem, Route, Step


class _Due(NamedTuple):
    share: float  # of the way along the leg, in the direction walked
    task: str
    instrument: InstrumentInfo


def _climb(gallery: GalleryInfo, path: tuple[Point, ...], forwards: bool) -> tuple[float, float]:
    """Metres up and down on foot. A sloping gallery is climbed too, though only stairs and ladders cost extra."""
    if gallery.kind in ("stairs", "ladder", "lift"):
        return (gallery.up, gallery.down) if forwards else (gallery.down, gallery.up)
    rises = [b[2] - a[2] for a, b in pairwise(path)]
    return sum(max(0.0, rise) for rise in rises), sum(max(0.0, -rise) for rise in rises)


class Walk:
    def __init__(
        self,
        problem: Problem,
        snapshot: Snapshot,
        site_map: SiteMap,
        route: Route,
        moved: Collection[str],
        left_out: Collection[int] = (),
    ) -> None:
        """On this route's day, the tasks in `moved` are off their calendar, and the instruments `left_out` unread."""
        self.left_out = left_out
        self.problem, self.snapshot, self.map, self.route, self.moved = problem, snapshot, site_map, route, moved
        self.date = snapshot.date_of(route.day)
        self.reader = snapshot.readers[route.reader]
        self.zone = ZoneInfo(snapshot.time_zone)
        self.start = dt.datetime.combine(self.date, snapshot.day_start, self.zone).astimezone(dt.UTC)
        self.here = snapshot.office
        self.walking = self.reading = 0.0
        self.count = 0
        self.now = snapshot.day_start
        self.legs: list[Leg] = []
        self.stops: list[Stop] = []

    def round(self, *, locked: bool) -> Round:
        for step in self.route.steps:
            at_junction = [task for task in step.tasks if self.snapshot.tasks[task].gallery is None]
            if step.link is not None:
                self._walk(step, [task for task in step.tasks if task not in at_junction])
            if at_junction:
                self._halt(at_junction)
        return Round(
            date=self.date,
            reader=self.route.reader,
            reader_id=self.reader.pk,
            devices=self.route.devices,
            legs=tuple(self.legs),
            stops=tuple(self.stops),
            starts=self.snapshot.day_start,
            ends=self.now,
            length_m=sum(leg.length_m for leg in self.legs),
            distance_m=sum(leg.distance_m for leg in self.legs),
            climb_m=sum(leg.climb_m for leg in self.legs),
            walking_seconds=self.walking,
            reading_seconds=self.reading,
            shift_seconds=self.reader.shift_seconds,
            locked=locked,
        )

    def _clock(self, ahead: float = 0.0) -> dt.time:
        return (
            (self.start + dt.timedelta(seconds=round(self.walking + self.reading + ahead))).astimezone(self.zone).time()
        )

    def _walk(self, step: Step, tasks: list[str]) -> None:
        name = step.link or ""
        gallery, path = self.snapshot.galleries[name], self.map.galleries[name].path
        forwards = gallery.start == self.here
        start, end, distance = self.problem.link_by_id[name].ways[0 if forwards else 1]
        path = path if forwards else path[::-1]
        up, down = _climb(gallery, path, forwards)
        leaves, seconds = self.now, distance / self.reader.speed
        readings = tuple(
            self._read(due, point_along(path, due.share), due.share * seconds)
            for due in (self._in_order(tasks, gallery.length, forwards) if tasks else ())
        )
        if readings:
            self._stop(len(self.legs), name, "", point_along(path, 0.5), readings)
        self.walking += seconds
        self.here, self.now = end, self._clock()
        self.legs.append(
            Leg(
                gallery=name,
                kind=gallery.kind,
                start=start,
                end=end,
                forwards=forwards,
                path=path,
                length_m=gallery.length,
                distance_m=distance,
                climb_m=up,
                descent_m=down,
                leaves=leaves,
                arrives=self.now,
                stop=len(self.stops) if readings else None,
            )
        )

    def _halt(self, tasks: list[str]) -> None:
        point = self.map.junctions[self.here]
        readings = tuple(self._read(due, point, 0.0) for due in self._in_order(tasks, 0.0, True))
        if readings:
            self._stop(len(self.legs) - 1, "", self.here, point, readings)
        self.now = self._clock()

    def _stop(self, leg: int, gallery: str, junction: str, point: Point, readings: tuple[Reading, ...]) -> None:
        self.stops.append(Stop(len(self.stops) + 1, leg, gallery, junction, point, readings[0].at, readings))

    def _in_order(self, tasks: list[str], length: float, forwards: bool) -> list[_Due]:
        """The instruments of all the tasks as the reader meets them. One with no chainage is taken to be half way."""
        due = []
        for task in tasks:
            for instrument in (one for one in self.snapshot.tasks[task].instruments if one.pk not in self.left_out):
                share = 0.5 if instrument.chainage_m is None or not length else min(instrument.chainage_m / length, 1.0)
                due.append(_Due(share if forwards else 1 - share, task, instrument))
        way = 1 if forwards else -1
        return sorted(due, key=lambda d: (d.share, way * (d.instrument.chainage_m or 0), natural_key(d.instrument.tag)))

    def _read(self, due: _Due, point: Point, ahead: float) -> Reading:
        task, at = self.snapshot.tasks[due.task], self._clock(ahead)
        self.count += 1
        self.reading += task.reading_seconds
        return Reading(
            order=self.count,
            instrument_id=due.instrument.pk,
            tag=due.instrument.tag,
            type=task.type,
            device=task.device or "",
            task=due.task,
            gallery=task.gallery or "",
            junction=task.junction or "",
            chainage_m=due.instrument.chainage_m if task.gallery else None,
            point=point,
            at=at,
            seconds=task.reading_seconds,
            moved=due.task in self.moved,
        )
