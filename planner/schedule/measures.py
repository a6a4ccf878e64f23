"""Routes in true metres, climb and hours: the one place that turns the solver's effort back into them."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

from planner.models import Plan
from planner.models.snapshot import Measures, Snapshot
from planner.schedule.geometry import part_of, site_map
from planner.schedule.types import Point, SiteMap
from routing import Problem, Route

_PLANS_KEPT = 256


class Way(NamedTuple):
    """One link in one direction. Chainages run in the order in which they are passed."""

    gallery: str
    forwards: bool
    from_m: float
    to_m: float
    path: tuple[Point, ...]
    effort_m: float
    climb_m: float
    descent_m: float
    driving_seconds: float | None

    @property
    def length_m(self) -> float:
        return abs(self.to_m - self.from_m)

    def seconds(self, speed: float) -> float:
        return self.effort_m / speed if self.driving_seconds is None else self.driving_seconds


class Measurer:
    def __init__(self, problem: Problem, snapshot: Snapshot) -> None:
        self.problem, self.snapshot = problem, snapshot
        self._ways: dict[tuple[str, bool], Way] = {}

    @cached_property
    def map(self) -> SiteMap:
        return site_map(self.snapshot)

    def way(self, link: str, start: str) -> Way:
        key = link, self.problem.link_by_id[link].source == start
        if key not in self._ways:
            self._ways[key] = self._way(*key)
        return self._ways[key]

    def _way(self, link: str, forwards: bool) -> Way:
        piece = self.snapshot.piece(link)
        gallery, whole = self.snapshot.galleries[piece.gallery], self.map.galleries[piece.gallery].path
        first, last = (piece.from_m / gallery.length, piece.to_m / gallery.length) if gallery.length else (0.0, 1.0)
        path = part_of(whole, first, last)
        if gallery.driving_speed:
            up = down = 0.0
        elif gallery.kind in ("stairs", "ladder", "lift"):
            up, down = (last - first) * gallery.up, (last - first) * gallery.down
        else:  # a sloping gallery is climbed too, though only stairs and ladders cost extra
            rises = [b[2] - a[2] for a, b in pairwise(path)]
            up, down = sum(max(0.0, rise) for rise in rises), sum(max(0.0, -rise) for rise in rises)
        effort = self.problem.link_by_id[link].ways[0 if forwards else 1][2]
        driving = (piece.to_m - piece.from_m) / gallery.driving_speed if gallery.driving_speed else None
        if forwards:
            return Way(piece.gallery, True, piece.from_m, piece.to_m, path, effort, up, down, driving)
        return Way(piece.gallery, False, piece.to_m, piece.from_m, path[::-1], effort, down, up, driving)

    def ways(self, route: Route) -> Iterator[Way]:
        here = self.problem.office
        for step in route.steps:
            if step.link is not None:
                yield self.way(step.link, here)
                here = step.to or here

    def journey(self, route: Route, speed: float, reading_seconds: float = 0.0, readings: int = 0) -> Measures:
        """A round by anyone, with any work on it."""
        ways = list(self.ways(route))
        return Measures(
            rounds=1,
            readings=readings,
            walked_m=sum(way.length_m for way in ways if way.driving_seconds is None),
            driven_m=sum(way.length_m for way in ways if way.driving_seconds is not None),
            climb_m=sum(way.climb_m for way in ways),
            seconds=sum(way.seconds(speed) for way in ways) + reading_seconds,
            effort_m=sum(way.effort_m for way in ways),
        )

    def round(self, route: Route) -> Measures:
        snapshot, reader = self.snapshot, self.snapshot.readers[route.reader]
        tasks = [snapshot.tasks[name] for name in route.task_ids()]
        reading = sum(task.reading_seconds * len(task.instruments) for task in tasks)
        found = self.journey(route, reader.speed, reading, sum(len(task.instruments) for task in tasks))
        share = (found.seconds + snapshot.break_in(found.seconds)) / reader.shift_seconds
        return found.model_copy(update={"fullest": share})

    def total(self, routes: Iterable[Route]) -> Measures:
        return added([self.round(route) for route in routes])

    def whole(self, routes: Iterable[Route], first: dt.date = dt.date.min, last: dt.date = dt.date.max) -> Measures:
        """The plan between two dates, with the readings that its snapshot moves and misses."""
        snapshot = self.snapshot
        counts = {
            name: snapshot.count_readings(one.task for one in getattr(snapshot, name) if first <= one.date <= last)
            for name in ("moved", "missed")
        }
        inside = [route for route in routes if first <= snapshot.date_of(route.day) <= last]
        counts["readers"] = max(Counter(route.day for route in inside).values(), default=0)
        return self.total(inside).model_copy(update=counts)

    def shares(self, routes: Iterable[Route], monday: dt.date) -> dict[str, float]:
        """The share of their hours that each reader works in a week. One who is away all week has none."""
        days = range(first := self.snapshot.day_of(monday), first + 7)
        worked: Counter[str] = Counter()
        for route in (route for route in routes if route.day in days):
            worked.update({route.reader: self.round(route).seconds})
        shifts = {name: sum(self._could_work(name, day) for day in days) for name in self.snapshot.readers}
        return {name: worked[name] / (n * self.snapshot.readers[name].shift_seconds) for name, n in shifts.items() if n}

    def _could_work(self, name: str, day: int) -> bool:
        """The Problem offers no past day to a reader who had no round on it."""
        snapshot, reader, date = self.snapshot, self.snapshot.readers[name], self.snapshot.date_of(day)
        is_off = date in reader.away or date in snapshot.holidays or date < (snapshot.planned_from or date)
        return self.problem.reader_by_id[name].works(day) or (
            date.isoweekday() in (reader.weekdays or ()) and not is_off
        )


def added(parts: Sequence[Measures], weight: float = 1.0) -> Measures:
    sums = {name: weight * sum(getattr(part, name) for part in parts) for name in Measures.model_fields}
    most = {name: max((getattr(part, name) for part in parts), default=0) for name in ("fullest", "readers")}
    return Measures.model_validate(sums | most)


def plan_measures(plan: Plan) -> Measures:
    return plan.figures.own or _measured(plan.pk, plan.created_at)


@lru_cache(maxsize=_PLANS_KEPT)
def _measured(pk: int, _made: dt.datetime) -> Measures:
    """A plan of release 1.0.0 has no measures of its own. A restored database can hand out an id again."""
    plan = Plan.objects.get(pk=pk)
    return Measurer(plan.problem, plan.snapshot).whole(plan.solution.routes)
