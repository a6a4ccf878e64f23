"""The three aims. Each is a number to minimise, with the way back from it to a bound in the problem's terms."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from ortools.sat.python.cp_model import LinearExpr

from routing.check import check_routes
from routing.exact.rules import walked
from routing.exact.scaling import scaled
from routing.exact.variables import Model


class Aim(NamedTuple):
    expression: LinearExpr
    scale: float = 1.0
    constant: float = 0.0

    def value(self, raw: float) -> float:
        return raw / self.scale + self.constant


def cost(model: Model) -> Aim:
    """Equation 30: the distance walked, and the penalties."""
    problem, terms = model.problem, list(model.penalties)
    for layer in model.layers:
        terms += walked(layer)
        tasks = ((problem.task_by_id[name], read) for name, read in layer.reads.items())
        terms += [(task.change_cost(layer.day, layer.reader.id), read) for task, read in tasks if task.change_penalty]
    total, fixed = scaled(terms), check_routes(problem, problem.fixed_routes)
    return Aim(total.expression, total.scale, fixed.distance + fixed.change_penalty)


def readers(model: Model) -> Aim:
    """The routes on the busiest day."""
    busiest, fixed = model.count(len(model.problem.readers)), Counter(day for day, _ in model.prepared.fixed)
    for day in model.problem.horizon:
        model.cp.add(busiest >= fixed[day] + sum(layer.walks for layer in model.layers if layer.day == day))
    return Aim(busiest)


def coverage(model: Model) -> Aim:
    """Equation 24: the weight of all visits. It is to be large, so its sign is turned."""
    terms = [(task.weight, visit) for task in model.problem.tasks for visit in model.visited[task.id].values()]
    total = scaled(terms, upwards=True)
    return Aim(-total.expression, -total.scale)


def primary_objective(model: Model) -> Aim:
    return {"distance": cost, "readers": readers, "coverage": coverage}[model.problem.objective](model)
