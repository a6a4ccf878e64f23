"""The one entry: `solve` runs the search and the lower bounds side by side, and returns the best checked plan."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import partial

from routing import counting, diagnose, limits, staffing
from routing.bounds import selection
from routing.plan import Plan
from routing.preprocessing import Preprocessed
from routing.problem import Problem
from routing.search.shared import SharedSearchData, warm_up
from routing.search.strategy import SearchStrategy
from routing.solve_state import SolveState
from routing.words import counted

__all__ = ["Progress", "solve", "warm_up"]

_LOOK_SECONDS = 0.05
_REPORT_SECONDS = 0.5
_LOADING_SECONDS = 3.0  # the kernel loads from its cache in less; anything longer was a compilation
_PREFERENCE_STEPS = 4_000  # for each task of a tiny problem in which all else is proven


@dataclass(frozen=True)
class Progress:
    """`plan` is the best so far, already checked; None until there is one."""

    seconds: float
    plan: Plan | None
    bound: float | None


def solve(
    problem: Problem,
    seconds: float = 10.0,
    *,
    seed: int = 1,
    threads: int = 2,
    iterations: int | None = None,
    start: Plan | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    should_stop: Callable[[], object] | None = None,
) -> Plan:
    """The best plan found within `seconds`, or sooner once it is proven; with no plan, the reasons.

    `iterations` also limits the steps of each search, and paces it in place of the clock: with one thread the run
    then repeats exactly. `start` is mended if it is not valid, and never made worse if it is. Both callbacks run on
    the calling thread. When `should_stop` returns true, the best plan so far is returned.
    """
    if not 0 <= seconds <= limits.SECONDS:
        raise ValueError(f"seconds must be from 0 to {limits.SECONDS}, not {seconds}")
    if not 1 <= threads <= limits.THREADS:
        raise ValueError(f"threads must be from 1 to {limits.THREADS}, not {threads}")
    state, prepared = SolveState(problem, seconds), Preprocessed(problem)
    monitor = _Monitor(state, on_progress, should_stop)
    if start is not None:
        state.enter(start.routes)
    given = state.routes
    state.impossible = [] if state.has_plan else diagnose.reasons(prepared)
    if not state.impossible:
        state.enter(problem.fixed_routes)  # enough, where nothing else must be read
        state.bound_primary_objective(counting.primary_objective_bound(prepared))
        if problem.objective != "distance":
            state.bound_cost(counting.cost_bound(prepared))
    if not state.over and selection.is_tiny(prepared):
        (is_proven,) = monitor.run(
            [partial(selection.prove_tiny, prepared, state, seed, threads, repeatable=iterations is not None)]
        )
        if is_proven and iterations is None and prepared.has_preferences:
            iterations = _PREFERENCE_STEPS * len(problem.tasks)
    if not state.over and problem.tasks:
        _compile_off_the_clock(monitor)
    if not state.over and problem.tasks:
        shared = SharedSearchData(prepared, state, seed, iterations, start)
        monitor.run([partial(_work, shared, number, threads) for number in range(threads)])
    if state.verdict is not None and state.routes is not given:
        state.enter(staffing.reassign(problem, state.routes, state.verdict), on_tie=True)
    monitor.report()
    return state.plan() or _no_plan(state)


def _work(shared: SharedSearchData, number: int, threads: int) -> None:
    """Every thread searches. The last one first spends a share of the time on bounds and proofs."""
    strategy = SearchStrategy(shared, number)
    strategy.find_first_plan()
    strategy.first_run()
    if number == threads - 1 and shared.iterations is None:
        selection.prove(shared.prepared, shared.state, shared.seed, alone=threads == 1)
    strategy.improve()


def _compile_off_the_clock(monitor: _Monitor) -> None:
    """Loading the kernel from its cache counts against the limit only where it hardly matters."""
    before = time.monotonic()
    warm_up()
    if (spent := time.monotonic() - before) > min(_LOADING_SECONDS, monitor.state.seconds / 10):
        monitor.state.started += spent


def _no_plan(state: SolveState) -> Plan:
    if state.impossible:
        return Plan(status="infeasible", reasons=tuple(state.impossible))
    spent = counted(round(state.elapsed, 1), "second")
    reason = f"No plan was found in {spent}, but it is not proven that there is none. More time may find one."
    return Plan(status="unknown", bound=state.bound, reasons=(reason, *state.obstacles))


class _Monitor:
    """The calling thread's part: it checks what the engines offer, reports, and ends the solve."""

    def __init__(
        self,
        state: SolveState,
        on_progress: Callable[[Progress], object] | None,
        should_stop: Callable[[], object] | None,
    ) -> None:
        self.state, self.on_progress, self.should_stop = state, on_progress, should_stop
        self.next_report = 0.0

    def run(self, engines: Sequence[Callable[[], object]]) -> list[object]:
        state = self.state
        with ThreadPoolExecutor(len(engines), thread_name_prefix="routing") as pool:
            futures = [pool.submit(engine) for engine in engines]
            try:
                self._look()
                while not state.over:
                    done, running = wait(futures, _LOOK_SECONDS, FIRST_EXCEPTION)
                    if not running or any(future.exception() for future in done):
                        break
                    self._look()
            finally:
                while not all(future.done() for future in futures):
                    state.interrupt()
                    wait(futures, 0.005)
        results = [future.result() for future in futures]
        state.check_offer()
        return results

    def _look(self) -> None:
        state = self.state
        first_plan = state.has_plan and state.verdict is None
        if first_plan or (state.elapsed >= self.next_report and state.left > state.reserve):
            before = state.elapsed
            state.check_offer()
            checking = state.elapsed - before
            state.reserve = max(state.reserve, min(3 * checking, state.seconds / 4))
            self.report()
            self.next_report = state.elapsed + max(_REPORT_SECONDS, 30 * checking)
        if self.should_stop is not None and self.should_stop():
            state.stopped = True

    def report(self) -> None:
        if self.on_progress is not None:
            plan = self.state.plan()
            self.on_progress(Progress(self.state.elapsed, plan, plan.bound if plan else self.state.bound))
