"""Bounds that need only counting, so that every problem gets one at once."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import accumulate

from routing.check import SLACK
from routing.preprocessing import Preprocessed
from routing.problem import Combinations, Reader, Task


def primary_objective_bound(prepared: Preprocessed) -> float:
    problem = prepared.problem
    if problem.objective == "readers":
        return fewest_routes(prepared)
    if problem.objective == "coverage":
        visits = (min(prepared.most_visits(task), len(prepared.usable_days(n))) for n, task in enumerate(problem.tasks))
        return sum(task.weight * count for task, count in zip(problem.tasks, visits, strict=True))
    return cost_bound(prepared)


def cost_bound(prepared: Preprocessed) -> float:
    """Every link is walked as often as its tasks need, the farthest needs its round trips, and so do all."""
    tasks = prepared.problem.tasks
    trips = (
        prepared.fewest_visits(task) * float(trip)
        for task, trip in zip(tasks, prepared.round_trips.min(axis=1), strict=True)
        if math.isfinite(trip)
    )
    return max(least_walking(prepared, tasks), max(trips, default=0.0), _shared_trips(prepared)) + least_penalty(
        prepared
    )


def _shared_trips(prepared: Preprocessed) -> float:
    """A visit pays for its round trip in the share that it takes of the reading time that such a trip leaves."""
    problem, total = prepared.problem, 0.0
    limits = {(room(reader.shift_seconds), reader.speed) for reader in problem.readers}
    for task, trip in zip(problem.tasks, prepared.round_trips.min(axis=1).tolist(), strict=True):
        if trip < math.inf and (left := max((shift - trip / speed for shift, speed in limits), default=0.0)) > 0:
            total += prepared.fewest_visits(task) * trip * min(1.0, task.seconds / left)
    return total


def least_penalty(prepared: Preprocessed) -> float:
    calendars = prepared.problem.calendars
    least = {name: min(c.penalties or [0.0]) for name, c in calendars.items() if isinstance(c, Combinations)}
    return sum(least.get(task.calendar, 0.0) for task in prepared.problem.tasks)


def least_walking(prepared: Preprocessed, tasks: Iterable[Task], visits_each: int | None = None) -> float:
    """The length of the passes on which these tasks are read."""
    passes: dict[str, int] = defaultdict(int)
    for task in tasks:
        if task.link is not None:
            passes[task.link] = max(passes[task.link], visits_each or prepared.fewest_visits(task))
    links = prepared.problem.link_by_id
    return sum(count * min(length for _, _, length in links[link].ways) for link, count in passes.items())


def least_seconds(
    prepared: Preprocessed, tasks: list[Task], readers: Iterable[Reader], visits_each: int | None = None
) -> float:
    """The time that these tasks take, at the fastest reader's pace and with no walking between them."""
    fastest = max((reader.speed for reader in readers), default=1.0)
    reading = sum(task.seconds * (visits_each or prepared.fewest_visits(task)) for task in tasks)
    return reading + least_walking(prepared, tasks, visits_each) / fastest


def fewest_routes(prepared: Preprocessed) -> int:
    """The fewest routes on the busiest day that hold all the time and all the load."""
    problem = prepared.problem
    needed = [task for task in problem.tasks if prepared.fewest_visits(task)]
    crews = [[reader for reader in problem.readers if reader.works(day)] for day in problem.horizon]
    demands = (
        (least_seconds(prepared, needed, problem.readers), [[r.shift_seconds for r in crew] for crew in crews]),
        (sum(map(prepared.least_load, needed)), [[r.capacity for r in crew] for crew in crews]),
    )
    fewest = max([int(bool(needed)), *(sum(day == d for d, _ in prepared.fixed) for day in problem.horizon)])
    for demand, limits in demands:
        sums = [[0.0, *accumulate(sorted(map(room, day), reverse=True))] for day in limits]
        while fewest < len(problem.readers) and sum(day[min(fewest, len(day) - 1)] for day in sums) < demand:
            fewest += 1
    return fewest


def room(limit: float | None) -> float:
    """The most that the checker lets into a limit."""
    return math.inf if limit is None else limit + SLACK
