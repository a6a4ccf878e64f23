"""From the model's passes to routes: each layer is an Euler tour."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping

from ortools.sat.python.cp_model import IntVar

from routing.exact.variables import Arc, Layer, Model
from routing.plan import Route, Step


def routes_of(model: Model, value: Callable[[IntVar], int]) -> list[Route]:
    busy = (layer for layer in model.layers if any(map(value, layer.reads.values())))
    return [*model.problem.fixed_routes, *(_route(model, layer, value) for layer in busy)]


def euler_tour(passes: Mapping[Arc, int], office: str) -> list[Arc]:
    """Hierholzer's tour of the passes that are joined to the office."""
    leaving: dict[str, list[Arc]] = defaultdict(list)
    for arc, count in passes.items():
        leaving[arc.start] += [arc] * count
    trail: list[Arc] = []
    tour: list[Arc] = []
    while trail or leaving[office]:
        here = trail[-1].end if trail else office
        if leaving[here]:
            trail.append(leaving[here].pop())
        else:
            tour.append(trail.pop())
    return tour[::-1]


def _route(model: Model, layer: Layer, value: Callable[[IntVar], int]) -> Route:
    problem = model.problem
    waiting = [problem.task_by_id[name] for name, read in layer.reads.items() if value(read)]
    kit = tuple(device.id for device in problem.devices if any(task.device == device.id for task in waiting))
    at_office = tuple(task.id for task in waiting if task.node == problem.office)
    steps, done = [Step(tasks=at_office)] if at_office else [], set(at_office)
    ways = {name: value(backwards) for name, backwards in model.backwards.items()}
    for arc in euler_tour({arc: value(passes) for arc, passes in layer.passes.items()}, problem.office):
        on_link = [task.id for task in waiting if task.link == arc.link and ways.get(task.id, arc.way) == arc.way]
        at_end = [task.id for task in waiting if task.node == arc.end]
        steps.append(
            Step(link=arc.link, to=arc.end, tasks=tuple(name for name in on_link + at_end if name not in done))
        )
        done.update(steps[-1].tasks)
    return Route(day=layer.day, reader=layer.reader.id, devices=kit, steps=tuple(steps))
