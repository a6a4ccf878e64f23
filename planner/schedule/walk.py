"""Follows one route with a clock: which instrument comes when."""

from __future__ import annotations

import datetime as dt
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo

from planner.formats.natural import natural_key
from planner.models.snapshot import InstrumentInfo
from planner.schedule.geometry import point_along
from planner.schedule.measures import Measurer, Way
from planner.schedule.types import Break, Leg, Point, Reading, Round, Stop
from routing import Route


class _Due(NamedTuple):
    share: float  # of the way along the leg, in the direction walked
    task: str
    instrument: InstrumentInfo


@dataclass(eq=False)
class _Pass:
    """Links in a row in one gallery, and what is read on them. With no links, a halt at a junction."""

    start: str
    end: str
    ways: list[Way] = field(default_factory=list)
    tasks: list[str] = field(default_factory=list)


class Walk:
    def __init__(
        self, measurer: Measurer, route: Route, moved: Collection[str], left_out: Collection[int] = ()
    ) -> None:
        """On this route's day, the tasks in `moved` are off their calendar, and the instruments `left_out` unread."""
        self.measurer, self.snapshot, self.route, self.moved, self.left_out = (
            measurer,
            measurer.snapshot,
            route,
            moved,
            left_out,
        )
        self.date = self.snapshot.date_of(route.day)
        self.reader = self.snapshot.readers[route.reader]
        self.zone = ZoneInfo(self.snapshot.time_zone)
        self.start = dt.datetime.combine(self.date, self.snapshot.day_start, self.zone).astimezone(dt.UTC)
        self.walking = self.driving = self.reading = 0.0
        self.count = 0
        self.now = self.snapshot.day_start
        self.legs: list[Leg] = []
        self.stops: list[Stop] = []
        self.rest: Break | None = None
        self.rest_after = self.rest_seconds = 0.0  # the number of the reading that the break follows, and its length

    def round(self, *, locked: bool) -> Round:
        passes = [(one, self._in_order(one)) for one in self._passes()]
        self._place_the_break(passes)
        for one, due in passes:
            (self._travel if one.ways else self._halt)(one, due)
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
            driven_m=sum(leg.length_m for leg in self.legs if leg.driven),
            driving_seconds=self.driving,
            rest=self.rest,
        )

    def _passes(self) -> list[_Pass]:
        passes: list[_Pass] = []
        here, junctions = self.snapshot.office, self.snapshot.junctions
        for step in self.route.steps:
            if step.link is not None:
                way = self.measurer.way(step.link, here)
                if here in junctions or passes[-1].ways[-1].forwards != way.forwards:
                    passes.append(_Pass(here, here))
                passes[-1].ways.append(way)
                here = passes[-1].end = step.to or here
            at_junction = [task for task in step.tasks if self.snapshot.tasks[task].gallery is None]
            if len(at_junction) < len(step.tasks):
                passes[-1].tasks += [task for task in step.tasks if task not in at_junction]
            if at_junction:
                passes.append(_Pass(here, here, tasks=at_junction))
        return passes if self.measurer.problem.rules.same_direction else self._tidied(passes)

    def _tidied(self, passes: list[_Pass]) -> list[_Pass]:
        """The solver may leave readings for the way back, or step in and out for one at chainage 0.

        That is as short, but makes two stops of one. So they go to the first real pass that comes by.
        """
        turns = [pair for pair in pairwise(passes) if pair[0].end not in self.snapshot.junctions]
        real = [one for one in passes if any(way.length_m for way in one.ways)]
        for inward, back in turns:
            self._hand_over(back, [inward])
            if inward not in real and back not in real:
                self._hand_over(inward, real)
                passes = passes if inward.tasks or back.tasks else [one for one in passes if one not in (inward, back)]
        return passes

    def _hand_over(self, giver: _Pass, takers: list[_Pass]) -> None:
        for taker in (one for one in takers if one.ways[0].gallery == giver.ways[0].gallery):
            length = self.snapshot.galleries[taker.ways[0].gallery].length
            low, high = sorted((taker.ways[0].from_m, taker.ways[-1].to_m))
            for task in list(giver.tasks):
                if all(
                    low <= min(one.chainage_m or 0.0, length) <= high for one in self.snapshot.tasks[task].instruments
                ):
                    giver.tasks.remove(task)
                    taker.tasks.append(task)

    def _seconds(self, one: _Pass) -> float:
        return sum(way.seconds(self.reader.speed) for way in one.ways)

    def _place_the_break(self, passes: list[tuple[_Pass, list[_Due]]]) -> None:
        """After the reading nearest to half way, but if possible before the hours that call for a break have passed."""
        worked, ends = 0.0, []
        for one, readings in passes if self.snapshot.break_seconds else ():
            travel = self._seconds(one)
            for due in readings:
                worked += self.snapshot.tasks[due.task].reading_seconds
                ends.append(worked + due.share * travel)
            worked += travel
        if ends and (seconds := self.snapshot.break_in(worked)):
            latest = self.snapshot.break_after_seconds or worked
            lateness = [(max(0.0, end - latest), abs(end - worked / 2)) for end in ends]
            self.rest_after, self.rest_seconds = 1 + lateness.index(min(lateness)), seconds

    def _clock(self, ahead: float = 0.0) -> dt.time:
        seconds = self.walking + self.driving + self.reading + (self.rest.seconds if self.rest else 0.0) + ahead
        return (self.start + dt.timedelta(seconds=round(seconds))).astimezone(self.zone).time()

    def _travel(self, one: _Pass, due: list[_Due]) -> None:
        first, last, junctions = one.ways[0], one.ways[-1], self.snapshot.junctions
        path = (first.path[0], *(point for way in one.ways for point in way.path[1:]))
        leaves, seconds, driven = self.now, self._seconds(one), first.driving_seconds is not None
        turn = None if one.end in junctions else last.to_m
        readings = tuple(self._read(each, point_along(path, each.share), each.share * seconds) for each in due)
        if readings:
            point = point_along(path, 0.5 if turn is None else due[-1].share)
            self.stops.append(
                Stop(len(self.stops) + 1, len(self.legs), first.gallery, "", point, readings[0].at, readings, turn)
            )
        self.driving, self.walking = self.driving + seconds * driven, self.walking + seconds * (not driven)
        self.now = self._clock()
        self.legs.append(
            Leg(
                gallery=first.gallery,
                kind=self.snapshot.galleries[first.gallery].kind,
                start=one.start,
                end=one.end,
                forwards=first.forwards,
                path=path,
                length_m=abs(last.to_m - first.from_m),
                distance_m=sum(way.effort_m for way in one.ways),
                climb_m=sum(way.climb_m for way in one.ways),
                descent_m=sum(way.descent_m for way in one.ways),
                leaves=leaves,
                arrives=self.now,
                stop=len(self.stops) if readings else None,
                driven=driven,
                turn_at_m=turn,
                is_part=turn is not None or one.start not in junctions,
            )
        )

    def _halt(self, one: _Pass, due: list[_Due]) -> None:
        point = self.measurer.map.junctions[one.end]
        if readings := tuple(self._read(each, point, 0.0) for each in due):
            number, leg = len(self.stops) + 1, len(self.legs) - 1
            self.stops.append(Stop(number, leg, "", one.end, point, readings[0].at, readings))
        self.now = self._clock()

    def _in_order(self, one: _Pass) -> list[_Due]:
        """The instruments of all the tasks as the reader meets them."""
        way = -1 if one.ways and not one.ways[0].forwards else 1
        due = self._met(one)
        return sorted(due, key=lambda d: (d.share, way * (d.instrument.chainage_m or 0), natural_key(d.instrument.tag)))

    def _met(self, one: _Pass) -> Iterator[_Due]:
        """One with no chainage is taken to be half way."""
        first, last = (one.ways[0].from_m, one.ways[-1].to_m) if one.ways else (0.0, 0.0)
        for task in one.tasks:
            for instrument in self.snapshot.tasks[task].instruments:
                chainage = instrument.chainage_m
                share = 0.5 if chainage is None or first == last else (chainage - first) / (last - first)
                if instrument.pk not in self.left_out:
                    yield _Due(min(max(share, 0.0), 1.0), task, instrument)

    def _read(self, due: _Due, point: Point, ahead: float) -> Reading:
        task, at = self.snapshot.tasks[due.task], self._clock(ahead)
        self.count += 1
        self.reading += task.reading_seconds
        reading = Reading(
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
            round=task.round,
        )
        if self.count != self.rest_after:
            return reading
        self.rest = Break(self._clock(ahead), self._clock(ahead + self.rest_seconds), self.rest_seconds)
        return replace(reading, break_after=self.rest)
