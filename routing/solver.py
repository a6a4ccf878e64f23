"""The one entry: `solve` runs the search and the lower bounds side by side, and returns the best checked plan."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import partial

from routing import counting, diagnose, limits, staffing
from routing.bounds import selection
from routing.check import Verdict
from routing.language import in_this_language, ngettext
from routing.plan import Plan
from routing.preprocessing import Preprocessed
from routing.problem import Problem
from routing.search.shared import SharedSearchData, warm_up
from routing.search.strategy import SearchStrategy
from routing.solve_state import SolveState
from routing.words import number

__all__ = ["Progress", "solve", "warm_up"]

_LOOK_SECONDS = 0.05
_REPORT_SECONDS = 0.5
_FIRST_ROUND, _ROUND_PER_TASK = 2.0, 0.012  # seconds, under `until_settled`
_WITHOUT_PLAN = 40.0  # seconds, after which no further round begins while there is no plan
_SETTLED = 0.005  # of the cost: a gain not worth another round
_STOPPING_SECONDS = 0.5  # where the last steps would take longer, a stop leaves the rounds with the readers they have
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
    until_settled: bool = False,
    offers: Callable[[], Plan | None] | None = None,
) -> Plan:
    """The best plan found within `seconds`, or sooner once it is proven; with no plan, the reasons.

    `iterations` also limits the steps of each search, and paces it in place of the clock: with one thread the run
    then repeats exactly. `start` is mended if it is not valid, and never made worse if it is. With
    `until_settled`, it also ends when a search twice as long as the last has gained next to nothing.

    The callbacks run on the calling thread. When `should_stop` returns true, the best plan so far is returned.
    `offers` may give a plan that another solve of this problem has found, which is then merged with this one's.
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
    if monitor.goes_on() and selection.is_tiny(prepared):
        (is_proven,) = monitor.run(
            [partial(selection.prove_tiny, prepared, state, seed, threads, repeatable=iterations is not None)]
        )
        if is_proven and iterations is None and prepared.has_preferences:
            iterations = _PREFERENCE_STEPS * len(problem.tasks)
    if not state.over and problem.tasks:
        _compile_off_the_clock(monitor)
    if monitor.goes_on() and problem.tasks:
        shared = SharedSearchData(prepared, state, seed, iterations, start)
        monitor.take_offers = partial(_take_offer, shared, offers) if offers else None
        _search(shared, monitor, threads, until_settled and iterations is None)
    is_hurried = state.stopped and state.reserve > _STOPPING_SECONDS
    if state.verdict is not None and state.routes is not given and not is_hurried:
        state.enter(staffing.reassign(problem, state.routes, state.verdict), on_tie=True)
    monitor.report()
    return state.plan() or _no_plan(state)


def _search(shared: SharedSearchData, monitor: _Monitor, threads: int, until_settled: bool) -> None:
    """In one round, or in rounds that double in length until one gains too little."""
    state, strategies = shared.state, [SearchStrategy(shared, index) for index in range(threads)]
    length = _FIRST_ROUND + _ROUND_PER_TASK * len(state.problem.tasks) if until_settled else state.seconds
    work, since = _first_round, 0.0
    while monitor.goes_on():
        before, is_last = state.verdict, state.left < 2 * length
        for strategy in strategies:
            strategy.budget.allot(since, state.seconds if is_last else state.elapsed + length)
        monitor.run([partial(work, strategy, threads) for strategy in strategies])
        if is_last or (work is not _first_round and _has_settled(state, before)):
            return
        work, since, length = _round, state.elapsed, 2 * length


def _first_round(strategy: SearchStrategy, threads: int) -> None:
    state = strategy.shared.state
    strategy.find_first_plan()
    while state.has_plan and state.verdict is None and not state.over:
        time.sleep(0.002)  # folding would hold the GIL against the first plan's check
    if not state.over:
        strategy.first_run()
        _round(strategy, threads)


def _round(strategy: SearchStrategy, threads: int) -> None:
    """Every thread searches. The last one first spends a share of the time on bounds and proofs."""
    shared, budget = strategy.shared, strategy.budget
    if strategy.number == threads - 1 and shared.iterations is None:
        seconds = budget.seconds * (1 - budget.spent) * (0.5 if threads == 1 else 1.0)
        selection.prove(shared.prepared, shared.state, shared.seed, seconds)
    if not shared.state.over:
        strategy.improve()


def _has_settled(state: SolveState, before: Verdict | None) -> bool:
    if before is None or state.verdict is None:
        return state.verdict is None and state.elapsed > _WITHOUT_PLAN
    (old_aim, old_cost), (aim, cost) = (one.rank(state.problem.objective) for one in (before, state.verdict))
    return old_aim - aim <= _SETTLED * abs(aim) and old_cost - cost <= _SETTLED * state.verdict.distance


def _take_offer(shared: SharedSearchData, offers: Callable[[], Plan | None]) -> None:
    if (plan := offers()) is not None and shared.state.enter(plan.routes).ok:
        shared.offer = plan


def _compile_off_the_clock(monitor: _Monitor) -> None:
    """Loading the kernel from its cache counts against the limit only where it hardly matters."""
    before = time.monotonic()
    warm_up()
    if (spent := time.monotonic() - before) > min(_LOADING_SECONDS, monitor.state.seconds / 10):
        monitor.state.started += spent


def _no_plan(state: SolveState) -> Plan:
    if state.impossible:
        return Plan(status="infeasible", reasons=tuple(state.impossible))
    spent = round(state.elapsed, 1)
    reason = ngettext(
        "No plan was found in %s second, but it is not proven that there is none. More time may find one.",
        "No plan was found in %s seconds, but it is not proven that there is none. More time may find one.",
        spent,
    ) % number(spent)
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
        self.take_offers: Callable[[], None] | None = None

    def goes_on(self) -> bool:
        if self.should_stop is not None and self.should_stop():
            self.state.stopped = True
        return not self.state.over

    def run(self, engines: Sequence[Callable[[], object]]) -> list[object]:
        state = self.state
        with ThreadPoolExecutor(len(engines), thread_name_prefix="routing") as pool:
            futures = [pool.submit(in_this_language(engine)) for engine in engines]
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
            before, known = time.thread_time(), state.verdict
            state.check_offer()
            checking = time.thread_time() - before
            if state.verdict is not known:
                state.reserve = min(state.reserve or math.inf, 3 * checking + _LOOK_SECONDS, state.seconds / 4)
            self.report()
            self.next_report = state.elapsed + max(_REPORT_SECONDS, 5 * checking, min(30 * checking, state.elapsed / 2))
        if self.goes_on() and self.take_offers is not None:
            self.take_offers()

    def report(self) -> None:
        if self.on_progress is not None:
            plan = self.state.plan()
            self.on_progress(Progress(self.state.elapsed, plan, plan.bound if plan else self.state.bound))
