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
        self._since, self._until = 0.0, state.seconds

    def allot(self, since: float, until: float) -> None:
        """From here on, `spent` counts this stretch of the solve's seconds."""
        self._since, self._until = since, until

    @property
    def seconds(self) -> float:
        return max(min(self._until, self.state.seconds - self.state.reserve) - self._since, 1e-3)

    @property
    def spent(self) -> float:
        if self.state.over:
            return 1.0
        if self.iterations is not None:
            return self.steps / self.iterations if self.iterations else 1.0
        return (self.state.elapsed - self._since) / self.seconds

    def is_over(self) -> bool:
        return self.state.over

    def share_for(self, steps: float) -> float:
        """The share of the whole budget that so many steps take, at the pace so far."""
        if self.iterations is not None:
            return steps / max(1, self.iterations)
        if not self.steps:
            return 1.0  # no pace is known yet, and with a share of 0 no run would make a step
        return steps * self._seconds / self.steps / self.seconds

    def anneal(self, annealer: Annealer, until: float, hot: float, cold: float) -> Iterator[float]:
        """Anneal until that much is spent. Yields the temperature after each slice."""
        since, until = self.spent, min(until, 1.0)
        while (spent := self.spent) < until:
            done = (spent - since) / (until - since)
            temperature = hot * (cold / hot) ** done
            self._run_slice(annealer, temperature, (until - since) * self.seconds / 20)
            yield temperature

    def anneal_steps(self, annealer: Annealer, steps: int, until: float, hot: float, cold: float) -> None:
        """Anneal for so many steps, or faster if `until` would come first."""
        since, first, until = self.spent, self.steps, min(until, 1.0)
        while (spent := self.spent) < until:
            if (done := max((self.steps - first) / steps, (spent - since) / (until - since))) >= 1:
                return
            self._slice = min(self._slice, 1 + steps // 10)
            self._run_slice(annealer, hot * (cold / hot) ** done, _SLICE_SECONDS)

    def _run_slice(self, annealer: Annealer, temperature: float, most_seconds: float) -> None:
        steps = self._slice if self.iterations is None else min(_SLICE_STEPS, self.iterations - self.steps)
        before = time.monotonic()
        annealer.anneal(steps, temperature)
        seconds = time.monotonic() - before + 1e-6
        self.steps, self._seconds = self.steps + steps, self._seconds + seconds
        self._slice = max(10, min(2 * steps, int(steps * min(_SLICE_SECONDS, most_seconds) / seconds)))
