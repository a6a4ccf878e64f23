"""One search's memory, and the way in and out of it for plans."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from routing.search.encoding import Encoding
from routing.search.kernel import state
from routing.search.kernel.anneal import anneal, take_up
from routing.search.kernel.state import NONE, Array, Journal, Scratch, Solution


def P(name, default):
    return float(os.environ.get(name, default))


_TASKS_AT_A_TIME = 500  # so that the clock is looked at while a large first plan is built


class Snapshot(NamedTuple):
    """A valid solution, small enough to keep many of."""

    rank: tuple[float, float]  # sorts like Verdict.rank
    visits: Array  # rows of (task, spot, route), in walking order


class Searcher:
    def __init__(self, encoding: Encoding, seed: Sequence[int]) -> None:
        self.encoding, self.tables = encoding, encoding.tables
        self.random = np.random.default_rng(seed)
        self.now, self.kept, self.best = (self._solution() for _ in range(3))
        self.work, self.unsaved = self._scratch(), self._journal()
        self.control = self.work.control[0]
        lengths = [link.length for link in encoding.problem.links if link.length] or [1.0]
        self.scale = float(np.mean(lengths))  # temperatures and prices are measured in mean link lengths
        self._state = self.tables, self.now, self.kept, self.best, self.work, self.unsaved

    def _solution(self) -> Solution:
        routes, (days, devices), tasks = len(self.tables.shifts), self.tables.stock.shape, len(self.tables.tasks)
        return Solution(
            routes=np.zeros(routes, state.ROUTE),
            stops=np.zeros((routes, self.encoding.width), state.STOP),
            kits=np.zeros((routes, devices), np.int32),
            out=np.zeros((days, devices + 1), np.int32),
            placements=np.zeros(tasks, state.PLACEMENT),
            route_of=np.zeros((tasks, days), np.int32),
            load_of=np.zeros((tasks, days)),
            totals=np.zeros(1, state.TOTALS),
        )

    def _journal(self) -> Journal:
        routes, tasks = len(self.tables.shifts), len(self.tables.tasks)
        return Journal(
            np.zeros(routes + 1, np.int32), np.zeros(routes, bool), np.zeros(tasks + 1, np.int32), np.zeros(tasks, bool)
        )

    def _scratch(self) -> Scratch:
        tasks, days = len(self.tables.tasks), len(self.tables.days)
        return Scratch(
            control=np.zeros(1, state.CONTROL),
            random=self.random.integers(1, 2**63, size=1, dtype=np.uint64),
            queue=np.zeros(tasks, np.int32),
            queue_keys=np.zeros(tasks),
            waiting=np.zeros(tasks, bool),
            offers=np.zeros(days, state.OFFER),
            detours=np.zeros(len(self.tables.shifts), state.DETOUR),
            picks=np.zeros(days, state.PICK),
            draft=np.zeros(days, state.PICK),
            needs=np.zeros(len(self.tables.options), np.int32),
            chain_costs=np.zeros((days + 1, days + 1)),
            chain_links=np.zeros((days + 1, days + 1), np.int32),
            changes=self._journal(),
        )

    def begin(self, visits: Array | None, route_cap: int) -> Iterable[None]:
        """Start afresh from these visits, and mend or add what is missing. Yields now and then."""
        self._clear()
        self._set_controls(route_cap)
        nothing = np.zeros((0, 3), np.int32)
        order = self._building_order()
        take_up(*self._state, nothing if visits is None else np.ascontiguousarray(visits, np.int32), order[:0])
        for first in range(0, len(order), _TASKS_AT_A_TIME):
            take_up(*self._state, nothing, order[first : first + _TASKS_AT_A_TIME])
            yield

    def _clear(self) -> None:
        """All tasks absent, and no visits but the fixed ones."""
        encoding = self.encoding
        for solution in self.now, self.kept, self.best:
            for array in solution.routes, solution.stops[:, :2], solution.kits, solution.out, solution.load_of:
                array[...] = 0
            solution.route_of[:] = NONE
            solution.placements[:] = solution.totals[:] = 0
            solution.placements["spot"], solution.placements["absent"] = self.tables.tasks["spot"], 1
            solution.totals["absent"] = len(solution.placements)
            for day, _ in encoding.survey.fixed:
                solution.out[day - 1, -1] += 1
            for name, visits in encoding.survey.fixed_visits.items():
                task = encoding.survey.task_numbers[name]
                for day, (reader, way) in visits.items():
                    solution.route_of[task, day - 1] = encoding.route_numbers[day, reader]
                    solution.placements["spot"][task] = encoding.places.spot_of(task, way)
                solution.placements["visits"][task] = len(visits)

    def _set_controls(self, route_cap: int) -> None:
        tasks, control = self.tables.tasks, self.control
        reach = tasks["reach"][self.tables.open.any(axis=1)]
        trip = 2 * float(reach.max(initial=0.0)) + self.scale
        worths = tasks["worth"][tasks["worth"] > 0]
        control["found"], control["shunned_day"], control["route_cap"] = 0, NONE, route_cap
        penalties = self.tables.options["penalty"].max(initial=0.0) + tasks["change_penalty"].max(initial=0.0)
        control["worth_price"] = (trip + penalties) / worths.min() if len(worths) else 0.0
        for name, limit in ("time_price", self.encoding.longest_shift), ("load_price", self.encoding.largest_load):
            whole_route = trip / min(max(limit, 1e-6), 1e9)
            control[name], control[f"least_{name}"] = 1000 * whole_route, whole_route / 10
        control["removals"], control["string"] = P("REM", 10), P("STR", 10)
        control["feasible_share"], control["whole_share"] = P("FEAS", 0.3), P("WHOLE", 0.6)

    def _building_order(self) -> Array:
        """The hardest first: tasks that cannot be missed, heavy devices, frequent visits, far places."""
        tasks, weights = self.tables.tasks, self.tables.weights
        lightest = np.append(weights.min(axis=0, initial=np.inf), 0.0)[tasks["device"]]
        far = tasks["reach"] * self.random.uniform(0.8, 1.2, len(tasks))
        return np.lexsort((-far, -tasks["fewest"], -lightest, -tasks["miss_penalty"])).astype(np.int32)

    def anneal(self, steps: int, temperature: float) -> None:
        """`temperature` is in mean link lengths."""
        self.control["stamp"] = 0  # so that it never overflows
        self.work.offers["stamp"] = self.work.detours["stamp"] = 0
        anneal(*self._state, steps, temperature * self.scale)

    @property
    def found(self) -> int:
        """How often the best valid solution has improved since `begin`."""
        return int(self.control["found"])

    def rank(self) -> tuple[float, float]:
        """That of the best valid solution."""
        totals = self.best.totals[0]
        first = self.best.out[:, -1].max() if self.encoding.problem.objective == "readers" else totals["lost"]
        return round(float(first), 5), round(float(totals["distance"] + totals["penalty"]), 5)

    def visits(self, solution: Solution) -> Array:
        sizes = solution.routes["size"]
        used = solution.stops["spot"][:, 1 : 1 + sizes.max(initial=0)]
        routes, positions = np.nonzero(np.arange(used.shape[1]) < sizes[:, None])
        stop_keys = routes * len(self.tables.spots) + used[routes, positions]
        tasks, days = np.nonzero(solution.route_of != NONE)
        visits = np.column_stack((tasks, solution.placements["spot"][tasks], solution.route_of[tasks, days]))
        visits = visits[self.tables.shifts["fixed"][visits[:, 2]] == 0]
        order = np.argsort(stop_keys)
        stops = order[np.searchsorted(stop_keys[order], visits[:, 2] * len(self.tables.spots) + visits[:, 1])]
        return visits[np.argsort(stops, kind="stable")].astype(np.int32)

    def snapshot(self) -> Snapshot:
        return Snapshot(self.rank(), self.visits(self.best))
