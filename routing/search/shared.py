"""What all the searches of one solve share."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from functools import cache, cached_property, partial

from routing.plan import Plan, Route
from routing.preprocessing import Preprocessed
from routing.problem import Problem
from routing.search.annealer import Annealer, SavedSolution
from routing.search.encoding import Encoding
from routing.search.folding import Fold
from routing.search.population import Population
from routing.search.route_pool import RoutePool
from routing.search.translation import sequences_of, visits_of
from routing.sequences import route_of, sequence_of
from routing.solve_state import SolveState


class SharedSearchData:
    def __init__(
        self, prepared: Preprocessed, state: SolveState, seed: int, iterations: int | None, start: Plan | None
    ) -> None:
        self.prepared, self.state, self.seed, self.iterations = prepared, state, seed, iterations
        self.encoding = Encoding(prepared)
        routes = start.routes if start else ()
        self.start = (
            visits_of(self.encoding, (sequence_of(prepared.problem, route) for route in routes)) if routes else None
        )
        self.best: SavedSolution | None = None
        self.pool = RoutePool(self.encoding)
        self.population = Population(self.encoding.tables)
        self._lock = threading.Lock()

    @cached_property
    def fold(self) -> Fold | None:
        return Fold.of(self.prepared)

    @cached_property
    def fold_encoding(self) -> Encoding:
        assert self.fold is not None
        return Encoding(Preprocessed(self.fold.problem), like=self.encoding)

    def can_recombine(self) -> bool:
        """CP-SAT works by the clock, so a run that must repeat does without it."""
        return self.iterations is None and self.best is not None and self.pool.worthwhile(self.best)

    def submit(self, saved: SavedSolution) -> None:
        with self._lock:
            if self.best is None or saved.rank < self.best.rank:
                self.best = saved
                self.state.offer(saved.rank, partial(self._routes, saved))

    def _routes(self, saved: SavedSolution) -> Iterator[Route]:
        yield from self.prepared.problem.fixed_routes
        for sequence in sequences_of(self.encoding, saved.visits):
            yield route_of(self.prepared.networks[sequence.day - 1], sequence)


@cache
def warm_up() -> None:
    """Compile the search, or load it from its cache on disk. `solve` does this itself, off the clock."""
    problem = Problem.from_dict(
        {
            "days": 1,
            "office": "A",
            "links": [{"id": "gallery", "from": "A", "to": "B", "length": 1}],
            "readers": [{"id": "reader"}],
            "calendars": {"once": {"combinations": [[1]]}},
            "tasks": [{"id": "task", "link": "gallery", "calendar": "once"}],
        }
    )
    annealer = Annealer(Encoding(Preprocessed(problem)), [0])
    annealer.begin(None, 1, lambda: False)
    annealer.anneal(1, 1.0)
