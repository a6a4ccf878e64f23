"""What the engines share while they run: the clock, the best plan and the bounds."""

from __future__ import annotations

import logging
import math
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from routing.check import Verdict, check_routes
from routing.plan import Plan, Route
from routing.problem import Problem

Rank = tuple[float, float]
PROOF = 5e-4  # a plan this close to a bound meets it; half of what the checker forgives
log = logging.getLogger(__name__)


class SolveState:
    """Any thread may offer plans and bounds. A plan counts only once `check_offer` has put it through the checker."""

    def __init__(self, problem: Problem, seconds: float) -> None:
        self.problem, self.seconds = problem, seconds
        self.started = time.monotonic()
        self.reserve = 0.0  # seconds kept back for handing in the plan
        self.stopped = False
        self._interrupts: set[Callable[[], object]] = set()  # of the solvers now running
        self.routes: tuple[Route, ...] = ()
        self.verdict: Verdict | None = None
        self.bound: float | None = None  # on the primary objective
        self.cost_bound = -math.inf  # on the whole cost of plans that reach `bound`
        self.horizon_is_solved = False  # so that its programme need not be solved again
        self.impossible: list[str] = []  # the reasons, once it is proven that there is no plan
        self.obstacles: list[str] = []  # what stood in the way of the search, which proves nothing
        self._offered: tuple[Rank, Callable[[], Iterable[Route]]] | None = None
        self._lock = threading.RLock()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def left(self) -> float:
        return self.seconds - self.reserve - self.elapsed

    @property
    def over(self) -> bool:
        return self.stopped or self.left <= 0 or self.settled or bool(self.impossible)

    @property
    def has_plan(self) -> bool:
        return self.verdict is not None or self._offered is not None

    @property
    def primary_objective_proven(self) -> bool:
        verdict = self.verdict
        if verdict is None or self.bound is None:
            return False
        return abs(verdict.primary_objective(self.problem.objective) - self.bound) <= PROOF

    @property
    def settled(self) -> bool:
        """Whether the best plan is proven to be the best there is."""
        if self.verdict is None or self.verdict.cost > self.cost_bound + PROOF:
            return False
        return self.problem.objective == "distance" or self.primary_objective_proven

    def offer(self, rank: Rank, build: Callable[[], Iterable[Route]]) -> None:
        """Offer a plan that is built only if it is still the engine's best when `check_offer` looks."""
        with self._lock:
            if self._offered is None or rank < self._offered[0]:
                self._offered = rank, build

    def check_offer(self) -> None:
        with self._lock:
            offered = self._offered
        if offered and (faults := self.enter(offered[1]()).faults):
            log.warning("An engine's plan was refused: %s", faults[0])
        with self._lock:
            if self._offered is offered:
                self._offered = None

    def enter(self, routes: Iterable[Route], *, on_tie: bool = False) -> Verdict:
        """Check these routes now, and keep them if they are valid and better."""
        order = {reader.id: number for number, reader in enumerate(self.problem.readers)}
        ordered = tuple(sorted(routes, key=lambda route: (route.day, order.get(route.reader, -1))))
        verdict = check_routes(self.problem, ordered)
        aim, cost = verdict.rank(self.problem.objective)
        with self._lock:
            rank = aim, cost + (-1e-7 if on_tie else 1e-7)
            if verdict.ok and (self.verdict is None or rank < self.verdict.rank(self.problem.objective)):
                self.routes, self.verdict = ordered, verdict
        return verdict

    def bound_primary_objective(self, bound: float) -> None:
        with self._lock:
            tighter = min if self.problem.objective == "coverage" else max
            self.bound = bound if self.bound is None else tighter(self.bound, bound)
            if self.problem.objective == "distance":
                self.bound_cost(bound)

    def bound_cost(self, bound: float) -> None:
        with self._lock:
            self.cost_bound = max(self.cost_bound, bound)

    @contextmanager
    def interruptible(self, interrupt: Callable[[], object]) -> Iterator[None]:
        """While a solver runs that this function would stop."""
        self._interrupts.add(interrupt)
        try:
            yield
        finally:
            self._interrupts.discard(interrupt)

    def interrupt(self) -> None:
        """Call until the engines have returned: CP-SAT forgets a stop that comes before it has started."""
        self.stopped = True
        for interrupt in list(self._interrupts):
            interrupt()

    def plan(self) -> Plan | None:
        with self._lock:
            verdict, bound = self.verdict, self.bound
            if verdict is None:
                return None
            if self.primary_objective_proven:
                bound = verdict.primary_objective(self.problem.objective)
            is_one_aim = self.problem.objective == "distance" and not verdict.change_penalty
            return Plan(
                status="optimal" if (self.settled or is_one_aim) and self.primary_objective_proven else "feasible",
                distance=verdict.distance,
                penalty=verdict.penalty,
                missed=verdict.missed,
                bound=None if bound is None else float(bound),
                routes=self.routes,
            )
