"""What all the searches of one solve share."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from functools import cache, cached_property, partial

from routing.outline import outline_of, route_of
from routing.plan import Plan, Route
from routing.problem import Problem
from routing.race import Race
from routing.search.encoding import Encoding
from routing.search.explorer import Explorer
from routing.search.folding import Fold
from routing.search.pool import Pool
from routing.search.population import Population
from routing.search.searcher import Searcher, Snapshot
from routing.search.translation import outlines_of, visits_of
from routing.survey import Survey


class Campaign:
    def __init__(self, survey: Survey, race: Race, seed: int, iterations: int | None, start: Plan | None) -> None:
        self.survey, self.race, self.seed, self.iterations = survey, race, seed, iterations
        self.encoding = Encoding(survey)
        routes = start.routes if start else ()
        self.start = (
            visits_of(self.encoding, (outline_of(survey.problem, route) for route in routes)) if routes else None
        )
        self.best: Snapshot | None = None
        self.pool = Pool(self.encoding)
        self.population = Population(self.encoding.tables)
        self._lock = threading.Lock()

    @cached_property
    def fold(self) -> Fold | None:
        return Fold.of(self.survey)

    @cached_property
    def fold_encoding(self) -> Encoding:
        assert self.fold is not None
        return Encoding(Survey(self.fold.problem), like=self.encoding)

    def can_recombine(self) -> bool:
        """CP-SAT works by the clock, so a run that must repeat does without it."""
        return self.iterations is None and self.best is not None and self.pool.worthwhile(self.best)

    def explorer(self, number: int) -> Explorer:
        return Explorer(self, number)

    def submit(self, snapshot: Snapshot) -> None:
        with self._lock:
            if self.best is None or snapshot.rank < self.best.rank:
                self.best = snapshot
                self.race.offer(snapshot.rank, partial(self._routes, snapshot))

    def _routes(self, snapshot: Snapshot) -> Iterator[Route]:
        yield from self.survey.problem.fixed_routes
        for outline in outlines_of(self.encoding, snapshot.visits):
            yield route_of(self.survey.networks[outline.day - 1], outline)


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
    searcher = Searcher(Encoding(Survey(problem)), [0])
    searcher.begin(None, 1, lambda: False)
    searcher.anneal(1, 1.0)
