"""What all the searches of one solve share."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from functools import cache, partial

from routing.plan import Plan, Route
from routing.preprocessing import Preprocessed
from routing.problem import Problem
from routing.search.annealer import Annealer, SavedSolution
from routing.search.decomposition import Incumbent
from routing.search.encoding import Encoding
from routing.search.folding import Fold
from routing.search.kernel.arrays import Array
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
        self.start = self._visits(start) if start and start.routes else None
        self.whole = Incumbent(self.encoding, lambda saved: state.offer(saved.rank, partial(self._routes, saved)))
        self.offer: Plan | None = None
        self.pool = RoutePool(self.encoding)
        self.population = Population(self.encoding.tables)
        self._weekly: tuple[Fold, Incumbent] | None = None
        self._is_folded = False
        self._lock = threading.Lock()

    @property
    def best(self) -> SavedSolution | None:
        return self.whole.best

    @property
    def weekly(self) -> tuple[Fold, Incumbent] | None:
        """The fold and its best solution. The first thread to ask makes it."""
        with self._lock:
            if not self._is_folded and (fold := Fold.of(self.encoding)):
                self._weekly = fold, Incumbent(fold.encoding)
            self._is_folded = True
        return self._weekly

    def take_offer(self) -> Array | None:
        """The visits of a plan from outside, for one thread."""
        with self._lock:
            plan, self.offer = self.offer, None
        return self._visits(plan) if plan else None

    def _visits(self, plan: Plan) -> Array:
        return visits_of(self.encoding, (sequence_of(self.prepared.problem, route) for route in plan.routes))

    def can_recombine(self) -> bool:
        """CP-SAT works by the clock, so a run that must repeat does without it."""
        return self.iterations is None and self.best is not None and self.pool.worthwhile(self.best)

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
