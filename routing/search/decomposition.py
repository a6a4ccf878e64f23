"""Annealing a few neighbouring routes of the best solution at a time. Threads take different routes, and merge.

When a large solution is annealed as a whole, a gain in one part is lost among the losses in others.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from routing.search.annealer import Annealer, SavedSolution
from routing.search.budget import Budget
from routing.search.encoding import Encoding
from routing.search.kernel.arrays import Array
from routing.search.parameters import MILD_PRICE, Part, set_prices
from routing.search.partition_crossover import best_of_both

_NEAR_DAYS = 7  # a route so many days away counts as twice as far


class Incumbent:
    """The best solution of one problem, shared by all threads."""

    def __init__(self, encoding: Encoding, on_better: Callable[[SavedSolution], object] | None = None) -> None:
        self.encoding, self._on_better = encoding, on_better
        self.best: SavedSolution | None = None
        self._busy = np.zeros(len(encoding.shifts), bool)
        self._lock = threading.Lock()

    def submit(self, annealer: Annealer) -> None:
        """Keep the annealer's best solution, if it has one and that is better."""
        if annealer.found and (self.best is None or annealer.rank(annealer.best) < self.best.rank):
            saved = annealer.save(annealer.best)
            with self._lock:
                if self.best is None or saved.rank < self.best.rank:
                    self.best = saved
                    if self._on_better:
                        self._on_better(saved)

    def improve_part(self, annealer: Annealer, budget: Budget, until: float, part: Part, route_cap: int) -> None:
        with self._claim(annealer.random, part) as (base, routes):
            set_prices(annealer.control, MILD_PRICE)
            annealer.begin(base.visits, route_cap, budget.is_over)
            tasks = np.unique(base.visits[routes[base.visits[:, 2]], 0])
            if len(tasks):
                annealer.restrict(routes, tasks)
            warm = annealer.temperatures.warm
            budget.anneal_steps(annealer, 1 + part.steps * len(tasks), until, part.hot * warm, part.cold * warm)
            if annealer.found and annealer.rank(annealer.best) < base.rank:
                self.merge(annealer, budget, route_cap)

    def merge(self, annealer: Annealer, budget: Budget, route_cap: int) -> None:
        """Keep the annealer's best solution, or what is best in it and in the one kept so far."""
        known = self.best
        self.submit(annealer)
        if known and annealer.found and (visits := best_of_both(known, annealer.save(annealer.best))) is not None:
            annealer.begin(visits, route_cap, budget.is_over)
            self.submit(annealer)

    @contextmanager
    def _claim(self, random: np.random.Generator, part: Part) -> Iterator[tuple[SavedSolution, Array]]:
        """The best solution, and a mask of its routes that no other thread is changing."""
        with self._lock:
            assert self.best is not None
            base, routes = self.best, self._choose(self.best.visits, random, part)
            self._busy |= routes
        try:
            yield base, routes
        finally:
            with self._lock:
                self._busy &= ~routes

    def _choose(self, visits: Array, random: np.random.Generator, part: Part) -> Array:
        """A route and those that run nearest to it, with half of the empty ones."""
        tables, count = self.encoding.tables, len(self._busy)
        places, routes = tables.spots["mark"][visits[:, 1]], visits[:, 2]
        sizes = np.bincount(routes, minlength=count)
        free = np.flatnonzero((sizes > 0) & ~self._busy)
        chosen = (sizes == 0) & ~self._busy & (tables.shifts["fixed"] == 0) & (random.random(count) < 0.5)
        if len(free):
            seed, days = random.choice(free), tables.shifts["day"]
            to_seed = tables.walks["outward"][0][np.unique(places[routes == seed])].min(axis=0)[places]
            apart = np.bincount(routes, np.minimum(to_seed, 1e12), count)[free] / sizes[free]
            apart = (apart + np.median(apart) / 10) * random.uniform(0.7, 1.3, len(free))
            nearest = free[np.argsort(apart * (1 + (abs(days[free] - days[seed]) / _NEAR_DAYS) ** part.in_time))]
            wanted = min(part.visits, len(visits) / 2)
            chosen[nearest[: 1 + np.searchsorted(np.cumsum(sizes[nearest]), wanted)]] = True
        return np.asarray(chosen)
