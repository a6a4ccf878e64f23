"""Keeping the last readers free. Routes are handed between the readers of a day, so the cost does not change."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations

from routing.check import Verdict, over
from routing.plan import Route
from routing.problem import Problem, Reader


class _Work:
    """What a route asks of whoever walks it."""

    def __init__(self, problem: Problem, route: Route, load: float) -> None:
        self.route, self.load = route, load
        self.tasks = [problem.task_by_id[name] for name in route.task_ids()]
        self.devices = [problem.device_by_id[name] for name in route.devices]
        self.reading = sum(task.seconds for task in self.tasks)
        self.length = problem.route_length(route)

    def seconds(self, reader: Reader) -> float:
        return self.length / reader.speed + self.reading

    def suits(self, reader: Reader) -> bool:
        day, present = self.route.day, self.route.reader
        return (
            all(reader.may_use(device.id) for device in self.devices)
            and not over(sum(map(reader.weight_of, self.devices)), reader.carry)
            and not over(self.seconds(reader), reader.route_seconds)
            and not over(self.load, reader.capacity)
            and all(t.change_cost(day, reader.id) <= t.change_cost(day, present) for t in self.tasks if t.usual)
            and all(reader.id in t.usual_readers for t in self.tasks if present in t.usual_readers)
        )


def reassign(problem: Problem, routes: Sequence[Route], verdict: Verdict) -> list[Route]:
    """The first readers in the list get the routes, unless a rule says who is to work."""
    if problem.rules.even_loads or problem.rules.rotate_readers:
        return list(routes)
    roster: dict[str, dict[int, _Work]] = {reader.id: {} for reader in problem.readers}
    for route in routes:
        roster[route.reader][route.day] = _Work(problem, route, verdict.loads[route.day, route.reader])
    fixed = {(route.day, route.reader) for route in problem.fixed_routes}
    for one, other in combinations(problem.readers, 2):
        first, later = roster[one.id], roster[other.id]
        for days in _linked_days([*first.values(), *later.values()]) if later.keys() - first.keys() else ():
            up, down = ({day: work[day] for day in days if day in work} for work in (later, first))
            free = all(r.works(day) and (day, r.id) not in fixed for r in (one, other) for day in days)
            moves = (one, first, down, up), (other, later, up, down)
            if free and len(up) > len(down) and all(w.suits(r) for r, _, _, new in moves for w in new.values()):
                for _, work, old, new in moves:
                    for day in old:
                        del work[day]
                    work.update(new)
    return [w.route.model_copy(update={"reader": name}) for name, work in roster.items() for w in work.values()]


def _linked_days(rounds: Iterable[_Work]) -> list[set[int]]:
    """The days in groups that must change hands together, so that tasks keep one reader."""
    days_of: dict[object, set[int]] = {}
    for work in rounds:
        for key in work.route.day, *(task.id for task in work.tasks if task.reader_penalty):
            days_of.setdefault(key, set()).add(work.route.day)
    groups: list[set[int]] = []
    for days in days_of.values():
        groups = [group for group in groups if not group & days] + [days.union(*(g for g in groups if g & days))]
    return groups
