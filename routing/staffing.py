"""Who walks which route. Routes are handed between the readers of a day, so the plan's cost does not change."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

from routing.check import Verdict, over
from routing.plan import Route
from routing.problem import Problem, Reader

_PASSES = 6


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
            and not over(self.seconds(reader), reader.shift_seconds)
            and not over(self.load, reader.capacity)
            and all(t.change_cost(day, reader.id) <= t.change_cost(day, present) for t in self.tasks if t.usual)
        )


class _Roster:
    def __init__(self, problem: Problem, routes: Sequence[Route], verdict: Verdict) -> None:
        self.problem = problem
        self.work = {(r.day, r.reader): _Work(problem, r, verdict.loads[r.day, r.reader]) for r in routes}
        self.seconds: dict[str, float] = defaultdict(float)
        for (_, name), work in self.work.items():
            self.seconds[name] += work.seconds(problem.reader_by_id[name])
        self.place = {reader.id: number for number, reader in enumerate(problem.readers)}
        self.days = {reader.id: sum(map(reader.works, problem.horizon)) for reader in problem.readers}

    def strain(self, reader: Reader, seconds: float) -> float:
        """Summed over the readers, this is least when all use the same share of their hours."""
        return seconds**2 / (self.days[reader.id] * (reader.shift_seconds or 86_400))

    def swap_if_better(self, day: int, one: Reader, other: Reader) -> bool:
        mine, theirs = self.work.get((day, one.id)), self.work.get((day, other.id))
        moves = (one, mine, theirs), (other, theirs, mine)
        after, gain = {}, 0.0
        for reader, old, new in moves:
            before = self.seconds[reader.id]
            after[reader.id] = before + (new.seconds(reader) if new else 0.0) - (old.seconds(reader) if old else 0.0)
            if self.problem.rules.even_loads:
                gain += self.strain(reader, before) - self.strain(reader, after[reader.id])
            else:
                gain += self.place[reader.id] * ((old is not None) - (new is not None))
        if gain <= 1e-9 or not all(new.suits(reader) for reader, _, new in moves if new):
            return False
        self.seconds |= after
        for reader, _, new in moves:
            self.work.pop((day, reader.id), None)
            if new:
                self.work[day, reader.id] = new
        return True


def reassign(problem: Problem, routes: Sequence[Route], verdict: Verdict) -> list[Route]:
    """Under `even_loads`, level the readers' shares of their hours. Otherwise keep the last readers free."""
    roster = _Roster(problem, routes, verdict)
    fixed = {(route.day, route.reader) for route in problem.fixed_routes}
    for _ in range(_PASSES if problem.rules.even_loads else 1):
        swapped = False
        for day in sorted({route.day for route in routes}):
            free = [reader for reader in problem.readers if reader.works(day) and (day, reader.id) not in fixed]
            for one, other in combinations(free, 2):
                busy = (day, other.id) in roster.work, (day, one.id) in roster.work
                if any(busy) if problem.rules.even_loads else busy == (True, False):
                    swapped |= roster.swap_if_better(day, one, other)
        if not swapped:
            break
    return [work.route.model_copy(update={"reader": name}) for (_, name), work in roster.work.items()]
