"""Annealing in slices, against a budget of time or of steps."""

from __future__ import annotations

import time
from collections.abc import Iterator

from routing.search.annealer import Annealer
from routing.solve_state import SolveState

_SLICE_SECONDS = 0.02  # between looks at the clock
_SLICE_STEPS = 100  # the same, where steps are counted instead


class Budget:
    """One thread's. `spent` goes from 0 to 1: by steps if `iterations` is given, else by the clock."""

    def __init__(self, state: SolveState, iterations: int | None) -> None:
        self.state, self.iterations = state, iterations
        self.steps, self._slice = 0, 10
        self._seconds = 0.0

    @property
    def spent(self) -> float:
        if self.state.over:
            return 1.0
        if self.iterations is not None:
            return self.steps / self.iterations if self.iterations else 1.0
        return self.state.elapsed / (self.state.seconds - self.state.reserve)

    def share_for(self, steps: float) -> float:
        """The share of the whole budget that so many steps take, at the pace so far."""
        if self.iterations is not None:
            return steps / max(1, self.iterations)
        if not self.steps:
            return 1.0  # no pace is known yet, and with a share of 0 no run would make a step
        return steps * self._seconds / self.steps / max(self.state.seconds, 1e-3)

    def anneal(self, annealer: Annealer, until: float, hot: float, cold: float) -> Iterator[float]:
        """Anneal until that much is spent. Yields the temperature after each slice."""
        since, until = self.spent, min(until, 1.0)
        while (spent := self.spent) < until:
            temperature = hot * (cold / hot) ** ((spent - since) / (until - since))
            steps = self._slice if self.iterations is None else min(_SLICE_STEPS, self.iterations - self.steps)
            before = time.monotonic()
            annealer.anneal(steps, temperature)
            seconds = time.monotonic() - before + 1e-6
            self.steps, self._seconds = self.steps + steps, self._seconds + seconds
            wanted = min(_SLICE_SECONDS, (until - since) * self.state.seconds / 20)
            self._slice = max(10, min(2 * steps, int(steps * wanted / seconds)))
            yield temperature
