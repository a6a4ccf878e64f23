"""How one thread spends its budget: a first plan, then crossover or fresh runs, then restarts from the best."""

from __future__ import annotations

import numpy as np

from routing.exact.runner import Runner
from routing.preferences import WEEK
from routing.search.annealer import Annealer
from routing.search.budget import Budget
from routing.search.day_packing import few_days
from routing.search.folding import LARGE
from routing.search.kernel.arrays import NONE, Array
from routing.search.parameters import (
    MILD_PRICE,
    SHORT,
    UNFOLDED,
    USUAL,
    WEEKLY,
    WEEKLY_PART,
    WHOLE_PART,
    set_moves,
    set_prices,
)
from routing.search.shared import SharedSearchData

# Shares of the budget.
_FIRST_PLAN = 0.1  # at most, before the lower bounds look for a reason
_FIRST_RUN = 0.05  # short, so that a planner who stops early has a fair plan
_FEWER_ROUTES = 0.1  # for each try at one route less
_FRESH = 0.7
_EVOLUTION = 0.97
_RECOMBINING = 0.06
_LAST_RECOMBINING = 1 - 2 * _RECOMBINING

# On a large problem. What is left after these goes to parts of the whole.
_WEEKLY = 0.6  # of the budget, for four weeks; more weeks leave more to mend
_WEEKLY_RUNS = 0.5  # of that, before parts of the best pattern are annealed
_UNFOLDING = 0.3  # of the rest
_WEEKLY_STEPS = 800  # for each merged task

# Over the warm temperature. A weekly task's move changes a route in every week, so the second counts for each week.
_WEEKLY_COLD, _UNFOLDED_HOT = 0.4, 0.075

# Steps for each task. Past these, starting again gains more than annealing more slowly.
_FRESH_STEPS = 1_500
_RESTART_STEPS = 400
_FOLDED_STEPS = 400  # for a fresh run that starts from a weekly pattern
_FOLDED = 0.4  # the share of a fresh annealing run that is spent on the weekly pattern

# Crossover. Steps are again for each task.
_EVOLUTION_STEPS = 3_000  # the least budget for it
_INITIAL_STEPS, _CHILD_STEPS = 200, 100
_CHILD_TEMPERATURE = 0.1  # of hot
_CHILD_PRICE = 0.7  # of overloads, over the fair one


class SearchStrategy:
    def __init__(self, shared: SharedSearchData, number: int) -> None:
        self.shared, self.number, self.problem = shared, number, shared.prepared.problem
        self.budget = Budget(shared.state, shared.iterations)
        self.annealer = Annealer(shared.encoding, [shared.seed % 2**63, number])
        self.folded: Annealer | None = None
        self.temperatures, self.chance = self.annealer.temperatures, self.annealer.random.random
        self.route_cap = len(self.problem.readers)
        # Where changes are paid for, a fresh plan would be far from the usual one.
        self.may_start_afresh = not shared.prepared.changes_cost

    def find_first_plan(self) -> None:
        self._begin(self.shared.start)
        self._until_valid(_FIRST_PLAN)

    def first_run(self) -> None:
        is_fresh = self.budget.spent < 1 - _FIRST_RUN and self.shared.start is None and self.may_start_afresh
        folds = is_fresh and self.shared.weekly is not None
        until = self.budget.spent + _FIRST_RUN
        if folds:
            self._weekly_run(until, packed=False)
        else:
            self._anneal(until, self.temperatures.warm)

    def improve(self) -> None:
        if self.problem.objective == "readers":
            self._fewer_routes()
        is_large = len(self.problem.tasks) >= LARGE and self.problem.days > 1
        if is_large and self.may_start_afresh and self.shared.weekly is not None:
            self._week_then_weeks()
        elif self._can_evolve():
            self._evolve()
        else:
            self._multi_start()
        part = WHOLE_PART._replace(hot=self._weeks_heat())
        while is_large and self.shared.best is not None and self.budget.spent < 1:
            self._take_up_offer()
            self.shared.whole.improve_part(self.annealer, self.budget, 1.0, part, self._cap_of_best())
        self._polish()

    def _week_then_weeks(self) -> None:
        """All threads seek one weekly pattern: first apart, then on parts of the best. Each then unfolds it."""
        assert self.shared.weekly is not None
        (fold, weekly), budget, annealer = self.shared.weekly, self.budget, self._weekly_annealer()
        since, share = budget.spent, min(0.8, _WEEKLY * (4 / fold.turns) ** 0.6)
        shares = _WEEKLY_RUNS * share, share, share + _UNFOLDING * (1 - share)
        runs, parts, unfolded = (since + each * (1 - since) for each in shares)
        steps, (hot, warm, _) = _WEEKLY_STEPS * len(fold.encoding.problem.tasks), self.temperatures
        while budget.spent < runs:
            annealer.begin(None, self.route_cap, budget.is_over)
            budget.anneal_steps(annealer, steps, runs, hot, _WEEKLY_COLD * warm)
            weekly.submit(annealer)
            if budget.spent + budget.share_for(steps / 2) > runs:
                break
        while weekly.best is not None and budget.spent < parts:
            weekly.improve_part(annealer, budget, parts, WEEKLY_PART, self.route_cap)
        if budget.spent < 1:
            self._unfold(weekly.best.visits if weekly.best else annealer.visits(annealer.current), unfolded)

    def _multi_start(self) -> None:
        turn = self.number
        while self.budget.spent < _FRESH and self.may_start_afresh:
            # The fold cannot see gains from weeks that differ, so where there is time some runs do without it.
            has_time = self._share_for(_FRESH_STEPS) < _FRESH / 8
            if self.shared.weekly is not None and not (has_time and self.chance() < 0.2):
                self._weekly_run(self._next_end(_FRESH, _FOLDED_STEPS), packed=turn % 2 == 1)
            else:
                self._fresh_run(self._next_end(_FRESH, _FRESH_STEPS), packed=turn % 2 == 1)
            turn += 1

    def _polish(self) -> None:
        recombinations = [_FRESH, _LAST_RECOMBINING] if self._recombines() else []
        while self.budget.spent < 1:
            self._take_up_offer()
            if recombinations and self.budget.spent >= recombinations[0]:
                recombinations = [share for share in recombinations if share > self.budget.spent]
                self._recombine()
            self._restart_from_best(self._next_end([*recombinations, 1.0][0], _RESTART_STEPS))

    def _take_up_offer(self) -> None:
        if (visits := self.shared.take_offer()) is not None:
            self.annealer.begin(visits, len(self.problem.readers), self.budget.is_over)
            self.shared.whole.merge(self.annealer, self.budget, self._cap_of_best())

    def _recombines(self) -> bool:
        return self.number == 0 and self.shared.can_recombine()

    def _can_evolve(self) -> bool:
        shared = self.shared
        if shared.best is None or not self.may_start_afresh or self.problem.days == 1 or shared.weekly is not None:
            return False
        return self._share_for(_EVOLUTION_STEPS) < 1 - self.budget.spent

    def _evolve(self) -> None:
        """Fill a population by quick annealing runs, and then anneal its children."""
        budget, annealer, population = self.budget, self.annealer, self.shared.population
        since, turn = budget.spent, self.number
        until = _LAST_RECOMBINING if self._recombines() else _EVOLUTION
        set_moves(annealer.control, SHORT)
        assert self.shared.best is not None
        population.add(self.shared.best, 0.0)
        while (spent := budget.spent) < until:
            progress = (spent - since) / (until - since)
            if (child := population.child(annealer.random, progress)) is None:
                self._fresh_run(spent + self._share_for(_INITIAL_STEPS), packed=turn % 2 == 1)
                turn += 1
            else:
                self._improve_child(child, spent + self._share_for(_CHILD_STEPS))
            if annealer.found:
                population.add(annealer.save(annealer.best), progress)

    def _improve_child(self, visits: Array, until: float) -> None:
        control, self.route_cap = self.annealer.control, self._cap_of_best()
        control["load_price"] = _CHILD_PRICE * control["fair_load_price"]
        self._begin(visits)
        self._anneal(until, _CHILD_TEMPERATURE * self.temperatures.hot)

    def _share_for(self, steps_per_task: int) -> float:
        return max(self.budget.share_for(steps_per_task * len(self.problem.tasks)), 1e-6)

    def _next_end(self, until: float, steps_per_task: int) -> float:
        """Split what is left before `until` into equal annealing runs."""
        left = until - (spent := self.budget.spent)
        runs = int(left / self._share_for(steps_per_task))
        return spent + left / runs if runs > 1 else until

    def _fresh_run(self, until: float, *, packed: bool) -> None:
        self.route_cap = self._cap_of_best()
        if self.problem.objective == "readers" and self.route_cap > (self.shared.state.bound or 0):
            self.route_cap -= self.shared.best is not None and self.chance() < 0.3
        self._begin(None, self._caps(self.annealer, packed))
        self._anneal(until, self.temperatures.hot)

    def _weeks_heat(self) -> float:
        return min(1.5, _UNFOLDED_HOT * max(4, self.problem.days / WEEK))

    def _weekly_annealer(self) -> Annealer:
        assert self.shared.weekly is not None
        if self.folded is None:
            self.folded = Annealer(self.shared.weekly[0].encoding, self.annealer.random.integers(2**63, size=1))
            set_moves(self.folded.control, WEEKLY)
        return self.folded

    def _weekly_run(self, until: float, *, packed: bool) -> None:
        annealer, spent, temperatures = self._weekly_annealer(), self.budget.spent, self.temperatures
        annealer.begin(None, self._caps(annealer, packed), self.budget.is_over)
        folded_until = spent + _FOLDED * (until - spent)
        for _ in self.budget.anneal(annealer, folded_until, temperatures.hot, _WEEKLY_COLD * temperatures.warm):
            pass
        self._unfold(annealer.visits(annealer.best if annealer.found else annealer.current), until)

    def _unfold(self, weekly_visits: Array, until: float) -> None:
        assert self.shared.weekly is not None
        if not self.budget.is_over():
            fold, is_large = self.shared.weekly[0], len(self.problem.tasks) >= LARGE
            visits, unordered = fold.unfold(weekly_visits)
            set_prices(self.annealer.control, MILD_PRICE if self.shared.best else 1000)
            set_moves(self.annealer.control, UNFOLDED if is_large else USUAL)
            self._begin(visits, None, unordered)
            self._anneal(until, self.temperatures.warm * (self._weeks_heat() if is_large else 1.0))
            if not self.annealer.found:
                set_prices(self.annealer.control, 1000)
                self._until_valid(self.budget.spent + _FIRST_RUN)

    def _caps(self, annealer: Annealer, packed: bool) -> Array:
        days, best = len(annealer.tables.days), self.shared.best
        if not packed or best is None:
            return np.full(days, self.route_cap)
        routes = np.count_nonzero(best.lengths) * days / self.problem.days
        return self.route_cap * few_days(annealer.tables, routes, self.route_cap, annealer.random)

    def _restart_from_best(self, until: float) -> None:
        """Anneal the best plan again. Where there is time to recover, first empty one route onto other days."""
        annealer, best = self.annealer, self.shared.best
        visits, hot = best.visits if best else annealer.visits(annealer.current), self.temperatures.warm
        if self.may_start_afresh and len(visits) and self._share_for(_RESTART_STEPS) < until - self.budget.spent:
            hot *= 2 ** self.chance()
            if self.chance() < 0.6:
                route = annealer.random.choice(np.unique(visits[:, 2]))
                annealer.control["forbidden_day"] = annealer.tables.shifts["day"][route]
                visits = visits[~np.isin(visits[:, 0], visits[visits[:, 2] == route, 0])]
        self.route_cap = self._cap_of_best()
        self._begin(visits)
        annealer.control["forbidden_day"] = NONE
        self._anneal(until, hot)

    def _cap_of_best(self) -> int:
        best = self.shared.best
        return int(best.rank[0]) if best and self.problem.objective == "readers" else len(self.problem.readers)

    def _fewer_routes(self) -> None:
        while (best := self.shared.best) and best.rank[0] > (self.shared.state.bound or 0) and self.budget.spent < 1:
            self.route_cap = int(best.rank[0]) - 1
            self._begin(best.visits)
            if not self._until_valid(self.budget.spent + _FEWER_ROUTES):
                return

    def _recombine(self) -> None:
        shared, self.route_cap = self.shared, self._cap_of_best()
        runner = Runner.lasting(shared.state, _RECOMBINING * self.budget.seconds, shared.seed)
        if shared.best and (visits := shared.pool.recombined(shared.best, self.route_cap, runner)) is not None:
            self._begin(visits)

    def _begin(self, visits: Array | None, caps: Array | None = None, unordered: int = 0) -> None:
        self.annealer.begin(visits, self.route_cap if caps is None else caps, self.budget.is_over, unordered)
        self._submit()

    def _until_valid(self, until: float) -> bool:
        slices = self.budget.anneal(self.annealer, until, self.temperatures.warm, self.temperatures.warm)
        while not self.annealer.found and next(slices, None):
            self._submit()
        return bool(self.annealer.found)

    def _anneal(self, until: float, hot: float) -> None:
        annealer, shared, sampling = self.annealer, self.shared, self.shared.can_recombine()
        for temperature in self.budget.anneal(annealer, until, hot, self.temperatures.cold):
            self._submit()
            if temperature < self.temperatures.warm:
                annealer.scratch.caps[:] = self.route_cap  # a packed start has done its part
                if sampling and annealer.is_valid:
                    shared.pool.add(annealer.save(annealer.current))
            if shared.best is None:
                shared.state.obstacles = annealer.obstacles()
        if sampling and annealer.found:
            shared.pool.add(annealer.save(annealer.best))

    def _submit(self) -> None:
        self.shared.whole.submit(self.annealer)
