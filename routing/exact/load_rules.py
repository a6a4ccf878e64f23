"""The rules on what a route collects."""

from __future__ import annotations

from ortools.sat.python.cp_model import IntVar, LinearExpr, LinearExprT

from routing.check import SLACK
from routing.exact.scaling import scale_for, whole
from routing.exact.variables import Model
from routing.problem import Combinations, Task


def capacity(model: Model) -> None:
    """Equations 7 and 19: the loads of a route's visits fit its reader's capacity. Fixed routes count too."""
    problem = model.problem
    if all(reader.capacity is None for reader in problem.readers):
        return
    values = {
        task.id: [task.load, *task.daily_loads(problem.days), *sum(task.loads or (), ())] for task in problem.tasks
    }
    scale = scale_for((value for each in values.values() for value in each), sum(map(sum, values.values())))
    most = {name: sum(whole(value, scale) for value in each) for name, each in values.items()}
    waiting = {task.id: _waiting(model, task, scale, most[task.id]) for task in problem.tasks if most[task.id]}
    routes = [(layer.day, layer.reader, layer.reads) for layer in model.layers]
    for (day, name), route in model.prepared.fixed.items():
        routes.append((day, problem.reader_by_id[name], {task: model.visited[task][day] for task in route.task_ids()}))
    for day, reader, reads in routes:
        if reader.capacity is not None and (reader.capacity + SLACK) * scale < sum(most.values()):
            loads = [_collected(model, waiting[t][day], read, most[t]) for t, read in reads.items() if t in waiting]
            limit = whole(reader.capacity + SLACK, scale)
            model.cp.add(sum(loads) <= limit).only_enforce_if(model.guard("capacity", reader.id))


def _collected(model: Model, waiting: LinearExprT, read: IntVar, most: int) -> LinearExprT:
    if isinstance(waiting, int):
        return waiting * read
    collected = model.count(most)
    model.cp.add(collected >= waiting).only_enforce_if(read)
    return collected


def _waiting(model: Model, task: Task, scale: float, most: int) -> dict[int, LinearExprT]:
    """What a visit on each day would collect."""
    calendar, horizon = model.problem.calendars[task.calendar], model.problem.horizon
    if task.loads is not None and isinstance(calendar, Combinations):
        terms: dict[int, list[LinearExpr]] = {day: [] for day in horizon}
        for taken, days, loads in zip(model.chosen[task.id], calendar.combinations, task.loads, strict=True):
            for day, load in zip(days, loads, strict=True):
                terms[day].append(whole(load, scale) * taken)
        return {day: sum(each) for day, each in terms.items()}
    if not task.daily_load:
        return dict.fromkeys(horizon, whole(task.load, scale))
    return {day: whole(task.load, scale) + pile for day, pile in piling_up(model, task, scale, most).items()}


def piling_up(model: Model, task: Task, scale: float, most: int) -> dict[int, IntVar]:
    """Equations 15 to 18: each day adds to the pile, which starts afresh after a visit."""
    problem, visited = model.problem, model.visited[task.id]
    piles = {day: model.count(most) for day in problem.horizon}
    ever = model.boolean()  # a pile that is never collected goes round for ever, and weighs on nobody
    for visit in visited.values():
        model.cp.add_implication(visit, ever)
    for day, made in zip(problem.horizon, task.daily_loads(problem.days), strict=True):
        before = day - 1 or problem.days
        model.cp.add(piles[day] >= whole(made, scale))
        unvisited = [~visited[before]] if before in visited else []
        model.cp.add(piles[day] >= whole(made, scale) + piles[before]).only_enforce_if([ever, *unvisited])
    return piles
