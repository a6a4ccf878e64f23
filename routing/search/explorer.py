"""One thread's way through the time it has: a first plan, then coolings."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING

from routing.search.kernel.state import Array
from routing.search.searcher import Searcher

if TYPE_CHECKING:
    from routing.search.campaign import Campaign

_SLICE_SECONDS = 0.02  # between looks at the clock
_SLICE_STEPS = 100  # the same, where steps are counted instead


class Explorer:
    def __init__(self, campaign: Campaign, searcher: Searcher, number: int) -> None:
        self.campaign, self.searcher, self.race, self.number = campaign, searcher, campaign.race, number
        self.problem = campaign.survey.problem
        self.steps, self.slice, self.submitted = 0, 10, 0
        self.route_cap = len(self.problem.readers)

    @property
    def progress(self) -> float:
        """From 0 to 1."""
        if self.race.over:
            return 1.0
        if self.campaign.iterations is not None:
            return self.steps / max(1, self.campaign.iterations)
        return self.race.elapsed / (self.race.seconds - self.race.reserve)

    def find_first_plan(self) -> None:
        self._begin(self.campaign.start)
        while not self.searcher.found and self.progress < 0.1:
            self._anneal(0.5)

    def improve(self) -> None:
        if self.problem.objective == "readers":
            self._fewer_routes()
        self._cool(1.0, 2.0, 0.05)

    def _fewer_routes(self) -> None:
        while (best := self.campaign.best) and best.rank[0] > (self.race.bound or 0):
            self.route_cap, until = int(best.rank[0]) - 1, self.progress + 0.15
            self._begin(best.visits)
            while not self.searcher.found and self.progress < min(until, 1.0):
                self._anneal(0.5)
            if not self.searcher.found:
                break
        if best:
            self.route_cap = int(best.rank[0])
            self._begin(best.visits)

    def _cool(self, until: float, hot: float, cold: float) -> None:
        since = self.progress
        while (now := self.progress) < until:
            self._anneal(hot * (cold / hot) ** ((now - since) / (until - since)))

    def _begin(self, visits: Array | None) -> None:
        self.submitted = 0
        for _ in self.searcher.begin(visits, self.route_cap):
            if self.race.over:
                break
        self._submit()

    def _anneal(self, temperature: float) -> None:
        steps = self.slice if self.campaign.iterations is None else _SLICE_STEPS
        before = time.monotonic()
        self.searcher.anneal(steps, temperature)
        self.slice = max(1, min(2 * steps, int(steps * _SLICE_SECONDS / (time.monotonic() - before + 1e-6))))
        self.steps += steps
        self._submit()

    def _submit(self) -> None:
        best = self.campaign.best
        if self.searcher.found > self.submitted and (best is None or self.searcher.rank() < best.rank):
            self.campaign.submit(self.searcher.snapshot())
        self.submitted = self.searcher.found
