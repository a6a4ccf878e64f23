"""Good solutions seen on the way, kept so that CP-SAT can combine their routes."""

from __future__ import annotations

import threading
from collections import Counter, defaultdict
from collections.abc import Hashable

import numpy as np

from routing.exact.recombine import RouteColumn, recombine
from routing.exact.runner import Runner
from routing.search.annealer import SavedSolution
from routing.search.encoding import Encoding
from routing.search.kernel.arrays import NONE, Array

_FEWEST_ROUTES = 5  # on a day
_LONGEST_ROUTES = 25  # visits, on average
_MOST_VISITS = 1_000_000  # in all the solutions kept
_MOST_ENTRIES = 40_000  # visits in all the routes handed to CP-SAT


class RoutePool:
    def __init__(self, encoding: Encoding) -> None:
        self.encoding, problem = encoding, encoding.problem
        # A route's column carries neither coverage nor who reads a task, and assumes that no route is fixed.
        plain = not (problem.fixed_routes or encoding.prepared.changes_cost or encoding.prepared.has_preferences)
        self._usable = plain and problem.objective != "coverage"
        self._solutions: dict[tuple[float, float, int], SavedSolution] = {}
        self._lock = threading.Lock()
        kinds: dict[Hashable, int] = {}
        self._crews = [  # readers of one day who differ only in name are one crew
            kinds.setdefault((day, reader.model_dump_json(exclude={"id", "days"})), len(kinds))
            for day, reader in encoding.shifts
        ]

    def worthwhile(self, best: SavedSolution) -> bool:
        """Routes of different plans seldom fit together unless they are many and short."""
        routes = int(np.count_nonzero(best.lengths))
        days = len(np.unique(self.encoding.tables.shifts["day"][best.lengths > 0]))
        return self._usable and routes >= _FEWEST_ROUTES * max(1, days) and len(best.visits) <= _LONGEST_ROUTES * routes

    def add(self, saved: SavedSolution) -> None:
        with self._lock:
            self._solutions[(*saved.rank, hash(np.sort(saved.lengths).tobytes()))] = saved
            if len(self._solutions) * len(saved.visits) > _MOST_VISITS:
                self._solutions = dict(sorted(self._solutions.items())[: len(self._solutions) // 2])

    def recombined(self, best: SavedSolution, route_cap: int, runner: Runner) -> Array | None:
        """The visits of the best plan that the pool's routes make up."""
        with self._lock:
            solutions = [best, *(saved for _, saved in sorted(self._solutions.items()))]
        routes: dict[Hashable, tuple[RouteColumn, Array]] = {}
        patterns: dict[Hashable, RouteColumn] = {}
        for saved in solutions:
            if sum(len(rows) for _, rows in routes.values()) > _MOST_ENTRIES or runner.left <= 0:
                break
            self._add_columns(saved, routes, patterns, in_best=saved is best)
        columns = list(routes.values())
        taken = recombine([column for column, _ in columns], list(patterns.values()), self._limits(route_cap), runner)
        return self._staffed([columns[number][1] for number in taken]) if taken else None

    def _add_columns(
        self,
        saved: SavedSolution,
        routes: dict[Hashable, tuple[RouteColumn, Array]],
        patterns: dict[Hashable, RouteColumn],
        *,
        in_best: bool,
    ) -> None:
        """A visit is known by its task, spot, day and load, so a route that fitted still fits."""
        tables, rows = self.encoding.tables, saved.visits
        days = tables.shifts["day"][rows[:, 2]]
        visits = list(zip(*rows[:, :2].T.tolist(), days.tolist(), saved.loads.tolist(), strict=True))
        by_task = defaultdict(list)
        for visit in visits:
            by_task[visit[0]].append(visit)
        for task, penalty in enumerate(saved.penalties.tolist()):
            asked = frozenset(by_task[task])
            patterns.setdefault((task, asked), RouteColumn(penalty, asked, (task,), in_best))
        firsts = np.flatnonzero(np.diff(rows[:, 2], prepend=NONE)).tolist()
        for first, last in zip(firsts, [*firsts[1:], len(rows)], strict=False):
            route, day, made = rows[first, 2], int(days[first]), frozenset(visits[first:last])
            known, length = routes.get((self._crews[route], made)), float(saved.lengths[route])
            if known is None or length < known[0].cost:
                kit = set(tables.tasks["device"][rows[first:last, 0]].tolist()) - {NONE}
                uses = ("crew", self._crews[route]), ("day", day), *(("stock", day, device) for device in kit)
                column = RouteColumn(length, made, uses, known[0].in_best if known else in_best)
                routes[self._crews[route], made] = column, rows[first:last]

    def _limits(self, route_cap: int) -> dict[Hashable, int]:
        stock = self.encoding.tables.stock
        limits: dict[Hashable, int] = {("crew", crew): size for crew, size in Counter(self._crews).items()}
        limits |= {("day", day): route_cap for day in range(len(stock))}
        return limits | {("stock", *where): int(count) for where, count in np.ndenumerate(stock)}

    def _staffed(self, routes: list[Array]) -> Array:
        """Give each route a reader of its crew."""
        free = defaultdict(list)
        for route, crew in enumerate(self._crews):
            free[crew].append(route)
        staffed = [rows.copy() for rows in routes]
        for rows in staffed:
            rows[:, 2] = free[self._crews[rows[0, 2]]].pop()
        return np.concatenate(staffed)
