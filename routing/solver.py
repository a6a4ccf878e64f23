"""The one entry: `solve` runs the search and the provers side by side, and returns the best checked plan."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import partial

from routing import counting, diagnose, limits, staffing
from routing.exact import proving
from routing.plan import Plan
from routing.problem import Problem
from routing.race import Race
from routing.search.campaign import Campaign, warm_up
from routing.survey import Survey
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
    race, survey = Race(problem, seconds), Survey(problem)
    watch = _Watch(race, on_progress, should_stop)
    if start is not None:
        race.enter(start.routes)
    given = race.routes
    race.impossible = [] if race.has_plan else diagnose.reasons(survey)
    if not race.impossible:
        race.enter(problem.fixed_routes)  # enough, where nothing else must be read
        race.limit_first_aim(counting.first_aim_bound(survey))
        if problem.objective != "distance":
            race.limit_cost(counting.cost_bound(survey))
    if not race.over and proving.is_tiny(survey):
        (is_proven,) = watch.run(
            [partial(proving.prove_tiny, survey, race, seed, threads, repeatable=iterations is not None)]
        )
        if is_proven and iterations is None and survey.has_preferences:
            iterations = _PREFERENCE_STEPS * len(problem.tasks)
    if not race.over and problem.tasks:
        _compile_off_the_clock(watch)
    if not race.over and problem.tasks:
        campaign = Campaign(survey, race, seed, iterations, start)
        watch.run([partial(_work, campaign, number, threads) for number in range(threads)])
    if race.verdict is not None and race.routes is not given:
        race.enter(staffing.reassign(problem, race.routes, race.verdict), on_tie=True)
    watch.report()
    return race.plan() or _no_plan(race)


def _work(campaign: Campaign, number: int, threads: int) -> None:
    """Every thread searches. The last one first spends a share of the time on bounds and proofs."""
    explorer = campaign.explorer(number)
    explorer.find_first_plan()
    explorer.first_cooling()
    if number == threads - 1 and campaign.iterations is None:
        proving.prove(campaign.survey, campaign.race, campaign.seed, alone=threads == 1)
    explorer.improve()


def _compile_off_the_clock(watch: _Watch) -> None:
    """Loading the kernel from its cache counts against the limit only where it hardly matters."""
    before = time.monotonic()
    warm_up()
    if (spent := time.monotonic() - before) > min(_LOADING_SECONDS, watch.race.seconds / 10):
        watch.race.started += spent


def _no_plan(race: Race) -> Plan:
    if race.impossible:
        return Plan(status="infeasible", reasons=tuple(race.impossible))
    spent = counted(round(race.elapsed, 1), "second")
    reason = f"No plan was found in {spent}, but it is not proven that there is none. More time may find one."
    return Plan(status="unknown", bound=race.bound, reasons=(reason, *race.obstacles))


class _Watch:
    """The calling thread's part: it checks what the engines offer, reports, and ends the race."""

    def __init__(
        self, race: Race, on_progress: Callable[[Progress], object] | None, should_stop: Callable[[], object] | None
    ) -> None:
        self.race, self.on_progress, self.should_stop = race, on_progress, should_stop
        self.next_report = 0.0

    def run(self, engines: Sequence[Callable[[], object]]) -> list[object]:
        race = self.race
        with ThreadPoolExecutor(len(engines), thread_name_prefix="routing") as pool:
            futures = [pool.submit(engine) for engine in engines]
            try:
                self._look()
                while not race.over:
                    done, running = wait(futures, _LOOK_SECONDS, FIRST_EXCEPTION)
                    if not running or any(future.exception() for future in done):
                        break
                    self._look()
            finally:
                while not all(future.done() for future in futures):
                    race.interrupt()
                    wait(futures, 0.005)
        results = [future.result() for future in futures]
        race.referee()
        return results

    def _look(self) -> None:
        race = self.race
        first_plan = race.has_plan and race.verdict is None
        if first_plan or (race.elapsed >= self.next_report and race.left > race.reserve):
            before = race.elapsed
            race.referee()
            checking = race.elapsed - before
            race.reserve = max(race.reserve, min(3 * checking, race.seconds / 4))
            self.report()
            self.next_report = race.elapsed + max(_REPORT_SECONDS, 30 * checking)
        if self.should_stop is not None and self.should_stop():
            race.stopped = True

    def report(self) -> None:
        if self.on_progress is not None:
            plan = self.race.plan()
            self.on_progress(Progress(self.race.elapsed, plan, plan.bound if plan else self.race.bound))
