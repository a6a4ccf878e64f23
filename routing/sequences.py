"""A route reduced to its decisions: who reads what, in which order and direction. Shortest walks fill in the rest."""

from __future__ import annotations

from itertools import groupby
from typing import NamedTuple

from routing.network import Network
from routing.plan import Route, Step
from routing.problem import Problem


class Service(NamedTuple):
    task: str
    way: int  # an index into Problem.ways(task)


class ServiceSequence(NamedTuple):
    day: int
    reader: str
    readings: list[Service]


def sequence_of(problem: Problem, route: Route) -> ServiceSequence:
    """The service sequence of a route, without the tasks that the problem does not have."""
    readings = []
    for step in route.steps:
        for task in filter(None, map(problem.task_by_id.get, step.tasks)):
            ways = problem.ways(task)
            readings.append(Service(task.id, int(len(ways) == 2 and step.to == ways[1][1])))
    return ServiceSequence(route.day, route.reader, readings)


def route_of(network: Network, sequence: ServiceSequence) -> Route:
    """Join the readings by shortest walks; neighbours on one link and way share a pass.

    The route is not checked. Raises LookupError where the network has no walk between two readings.
    """
    problem, tasks = network.problem, network.problem.task_by_id
    here, steps = problem.office, []
    passes = groupby(sequence.readings, key=lambda r: (tasks[r.task].link, problem.ways(tasks[r.task])[r.way]))
    for (link, (start, end, _)), readings in passes:
        steps += network.walk(here, start)
        steps.append(Step(link=link, to=end if link else None, tasks=tuple(reading.task for reading in readings)))
        here = end
    steps += network.walk(here, problem.office)
    return Route(day=sequence.day, reader=sequence.reader, devices=kit_for(problem, sequence), steps=tuple(steps))


def kit_for(problem: Problem, sequence: ServiceSequence) -> tuple[str, ...]:
    needed = {problem.task_by_id[reading.task].device for reading in sequence.readings}
    return tuple(device.id for device in problem.devices if device.id in needed)
