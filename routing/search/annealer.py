"""One search's memory, and the way in and out of it for plans."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from routing.language import gettext as _
from routing.search.encoding import Encoding
from routing.search.kernel import arrays
from routing.search.kernel.anneal import advance
from routing.search.kernel.arrays import NONE, Array, Journal, Memory, Scratch, Solution
from routing.search.parameters import set_controls
from routing.words import listed, minutes, number

_NO_VISITS, _NO_TASKS = np.zeros((0, 3), np.int64), np.zeros(0, np.int64)
_TASKS_AT_A_TIME = 500  # so that the clock is looked at while a large first plan is built


class SavedSolution(NamedTuple):
    """A valid solution, small enough to keep many of."""

    rank: tuple[float, float]  # sorts like Verdict.rank
    visits: Array  # rows of (task, spot, route), in walking order
    loads: Array  # of each visit
    lengths: Array  # of each route
    penalties: Array  # of each task's calendar


class Annealer:
    def __init__(self, encoding: Encoding, seed: Sequence[int] | Array) -> None:
        self.encoding, self.tables = encoding, encoding.tables._replace(shifts=encoding.tables.shifts.copy())
        self.random = np.random.default_rng(seed)
        self.current, self.accepted, self.best = (self._solution() for _each in range(3))
        self.scratch = self._scratch()
        self.control = self.scratch.control[0]
        self.temperatures = set_controls(encoding, self.control)
        self._memory = Memory(self.tables, self.current, self.accepted, self.best, self.scratch, self._journal())

    def _solution(self) -> Solution:
        routes, (days, devices), tasks = len(self.tables.shifts), self.tables.stock.shape, len(self.tables.tasks)
        return Solution(
            routes=np.zeros(routes, arrays.ROUTE),
            stops=np.zeros((routes, self.encoding.width), arrays.STOP),
            kits=np.zeros((routes, devices), np.int64),
            out=np.zeros((days, devices + 1), np.int64),
            placements=np.zeros(tasks, arrays.PLACEMENT),
            route_of=np.zeros((tasks, days), np.int64),
            load_of=np.zeros((tasks, days)),
            worked=np.zeros_like(self.tables.hours),
            totals=np.zeros(1, arrays.TOTALS),
        )

    def _journal(self) -> Journal:
        routes, tasks = len(self.tables.shifts), len(self.tables.tasks)
        return Journal(
            np.zeros(routes + 1, np.int64), np.zeros(routes, bool), np.zeros(tasks + 1, np.int64), np.zeros(tasks, bool)
        )

    def _scratch(self) -> Scratch:
        tasks, days = len(self.tables.tasks), len(self.tables.days)
        return Scratch(
            control=np.zeros(1, arrays.CONTROL),
            random=self.random.integers(1, 2**63, size=1, dtype=np.uint64),
            caps=np.zeros(days, np.int64),
            focus=np.arange(tasks),
            queue=np.zeros(tasks, np.int64),
            queue_keys=np.zeros(tasks),
            waiting=np.zeros(tasks, bool),
            offers=np.zeros(days, arrays.OFFER),
            detours=np.zeros(len(self.tables.shifts), arrays.DETOUR),
            picks=np.zeros(days, arrays.PICK),
            draft=np.zeros(days, arrays.PICK),
            needs=np.zeros(len(self.tables.options), np.int64),
            levels=np.zeros(len(self.tables.hours)),
            turns=np.zeros(self.tables.hours.shape[1], np.int64),
            chain_costs=np.zeros((days + 1, days + 1)),
            chain_links=np.zeros((days + 1, days + 1), np.int64),
            changes=self._journal(),
        )

    def begin(self, visits: Array | None, caps: int | Array, give_up: Callable[[], bool], unordered: int = 0) -> None:
        """Start afresh from these visits, and mend or add what is missing. `caps` limits each day's routes.

        The last `unordered` visits go wherever they cost least in their routes.
        """
        self._clear()
        self.restrict(self.encoding.tables.shifts["fixed"] == 0, np.arange(len(self.tables.tasks)))
        self.control["found"], self.scratch.caps[:] = 0, caps
        order = self._building_order()
        if visits is not None:
            self.control["appended"] = len(visits) - unordered
            advance(self._memory, np.ascontiguousarray(visits), _NO_TASKS, 0, 0.0)
        for first in range(0, len(order), _TASKS_AT_A_TIME):
            if give_up():
                return
            advance(self._memory, _NO_VISITS, order[first : first + _TASKS_AT_A_TIME], 0, 0.0)

    def restrict(self, routes: Array, tasks: Array) -> None:
        """Until the next `begin`, change only the routes of this mask, in steps around these tasks."""
        self.tables.shifts["fixed"] = ~routes
        self.scratch.focus[: len(tasks)], self.control["focused"] = tasks, len(tasks)

    def _clear(self) -> None:
        """All tasks absent, and no visits but the fixed ones."""
        encoding = self.encoding
        for solution in self.current, self.accepted, self.best:
            for array in solution.routes, solution.stops[:, :2], solution.kits, solution.out, solution.load_of:
                array[...] = 0
            solution.route_of[:], solution.worked[:] = NONE, 0.0
            solution.placements[:] = solution.totals[:] = 0
            solution.placements["spot"], solution.placements["absent"] = self.tables.tasks["spot"], 1
            solution.totals["absent"] = len(solution.placements)
            for day, _reader in encoding.prepared.fixed:
                solution.out[day - 1, -1] += 1
            for name, visits in encoding.prepared.fixed_visits.items():
                task = encoding.prepared.task_numbers[name]
                for day, (reader, way) in visits.items():
                    solution.route_of[task, day - 1] = encoding.route_numbers[day, reader]
                    solution.placements["spot"][task] = encoding.places.spot_of(task, way)
                solution.placements["visits"][task] = len(visits)

    def _building_order(self) -> Array:
        """The hardest first: bundles, tasks that cannot be missed, heavy devices, frequent visits, far places."""
        tasks, weights = self.tables.tasks, self.tables.weights
        lightest = np.append(weights.min(axis=0, initial=np.inf), 0.0)[tasks["device"]]
        far = tasks["reach"] * self.random.uniform(0.8, 1.2, len(tasks))
        bundles = tasks["depth"], -tasks["bundle_last"]
        return np.lexsort((-far, -tasks["fewest"], -lightest, -tasks["miss_penalty"], *bundles)).astype(np.int64)

    def anneal(self, steps: int, temperature: float) -> None:
        advance(self._memory, _NO_VISITS, _NO_TASKS, steps, temperature)

    @property
    def found(self) -> int:
        """How often the best valid solution has improved since `begin`."""
        return int(self.control["found"])

    @property
    def is_valid(self) -> bool:
        """Whether the present solution is."""
        totals = self.current.totals[0]
        return not (totals["absent"] or totals["overtimes"] or totals["overloads"])

    def rank(self, solution: Solution) -> tuple[float, float]:
        totals = solution.totals[0]
        first = solution.out[:, -1].max() if self.encoding.problem.objective == "readers" else totals["lost"]
        return round(float(first), 5), round(float(totals["distance"] + totals["penalty"] + totals["uneven"]), 5)

    def visits(self, solution: Solution) -> Array:
        sizes = solution.routes["size"]
        used = solution.stops["spot"][:, 1 : 1 + sizes.max(initial=0)]
        routes, positions = np.nonzero(np.arange(used.shape[1]) < sizes[:, None])
        stop_keys = routes * len(self.tables.spots) + used[routes, positions]
        tasks, days = np.nonzero(solution.route_of != NONE)
        visits = np.column_stack((tasks, solution.placements["spot"][tasks], solution.route_of[tasks, days]))
        visits = visits[self.encoding.tables.shifts["fixed"][visits[:, 2]] == 0]
        order = np.argsort(stop_keys)
        stops = order[np.searchsorted(stop_keys[order], visits[:, 2] * len(self.tables.spots) + visits[:, 1])]
        return visits[np.argsort(stops, kind="stable")].astype(np.int64)

    def save(self, solution: Solution) -> SavedSolution:
        visits = self.visits(solution)
        loads = solution.load_of[visits[:, 0], self.tables.shifts["day"][visits[:, 2]]]
        lengths, penalties = solution.routes["length"].copy(), solution.placements["penalty"].copy()
        return SavedSolution(self.rank(solution), visits, loads, lengths, penalties)

    def obstacles(self) -> list[str]:
        """What keeps the present solution from being valid."""
        problem, totals = self.encoding.problem, self.current.totals[0]
        absent = [problem.tasks[task].id for task in np.flatnonzero(self.current.placements["absent"])]
        faults = [_("found no place for %s") % listed(absent)] if absent else []
        faults += [_("overran shifts by %s in all") % minutes(totals["overtime"])] if totals["overtimes"] else []
        faults += [_("overran loads by %s in all") % number(totals["overload"])] if totals["overloads"] else []
        return [_("The last attempt %s.") % _(", and ").join(faults)] if faults else []
