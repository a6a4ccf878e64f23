"""One thread's way through its budget: a first plan, then breeding or fresh coolings, then reheatings of the best."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from routing.exact.running import Runner
from routing.search.controls import SHORT, set_stride
from routing.search.cooling import Budget
from routing.search.crowding import few_days
from routing.search.kernel.state import NONE, Array
from routing.search.searcher import Searcher
from routing.search.translation import outlines_of, visits_of

if TYPE_CHECKING:
    from routing.search.campaign import Campaign

# Shares of the budget.
_FIRST_PLAN = 0.1  # at most, before the provers look for a reason
_FIRST_COOLING = 0.05  # short, so that a planner who stops early has a fair plan
_FEWER_ROUTES = 0.1  # for each try at one route less
_FRESH = 0.7
_BRED = 0.97
_RECOMBINING = 0.06
_LAST_RECOMBINING = 1 - 2 * _RECOMBINING

# Steps for each task. Past these, starting again gains more than cooling more slowly.
_FRESH_STEPS = 1_500
_REHEATING_STEPS = 400
_FOLDED = 0.6  # the share of a fresh cooling that is spent on the weekly pattern

# Breeding. Steps are again for each task.
_BREEDING_STEPS = 3_000  # the least budget for it
_FOUNDER_STEPS, _CHILD_STEPS = 200, 100
_CHILD_HEAT = 0.1  # of hot
_CHILD_PRICE = 0.7  # of overloads, over the fair one


class Explorer:
    def __init__(self, campaign: Campaign, number: int) -> None:
        self.campaign, self.number, self.problem = campaign, number, campaign.survey.problem
        self.budget = Budget(campaign.race, campaign.iterations)
        self.searcher = Searcher(campaign.encoding, [campaign.seed % 2**63, number])
        self.folded: Searcher | None = None
        self.heat, self.chance = self.searcher.heat, self.searcher.random.random
        self.route_cap = len(self.problem.readers)
        # Where changes are paid for, a fresh plan would be far from the usual one.
        self.may_stray = not campaign.survey.changes_cost
        self._submitted = 0

    def find_first_plan(self) -> None:
        self._begin(self.campaign.start)
        self._until_valid(_FIRST_PLAN)

    def first_cooling(self) -> None:
        until = self.budget.spent + _FIRST_COOLING
        if until < 1 and self.campaign.start is None and self.campaign.fold is not None:
            self._begin(self._weekly_pattern(until, crowded=False))
        self._cool(until, self.heat.warm)

    def improve(self) -> None:
        if self.problem.objective == "readers":
            self._fewer_routes()
        if self._can_breed():
            self._breed()
        else:
            self._start_afresh()
        self._polish()

    def _start_afresh(self) -> None:
        turn = self.number
        while self.budget.spent < _FRESH and self.may_stray:
            self._fresh_cooling(self._next_end(_FRESH, _FRESH_STEPS), crowded=turn % 2 == 1)
            turn += 1

    def _polish(self) -> None:
        recombinations = [_FRESH, _LAST_RECOMBINING] if self._recombines() else []
        while self.budget.spent < 1:
            if recombinations and self.budget.spent >= recombinations[0]:
                recombinations = [share for share in recombinations if share > self.budget.spent]
                self._recombine()
            self._reheat(self._next_end([*recombinations, 1.0][0], _REHEATING_STEPS))

    def _recombines(self) -> bool:
        return self.number == 0 and self.campaign.can_recombine()

    def _can_breed(self) -> bool:
        campaign = self.campaign
        if campaign.best is None or not self.may_stray or self.problem.days == 1 or campaign.fold is not None:
            return False
        return self._share_for(_BREEDING_STEPS) < 1 - self.budget.spent

    def _breed(self) -> None:
        """Found a population by quick coolings, and then cool its children."""
        budget, searcher, population = self.budget, self.searcher, self.campaign.population
        since, turn = budget.spent, self.number
        until = _LAST_RECOMBINING if self._recombines() else _BRED
        set_stride(searcher.control, SHORT)
        assert self.campaign.best is not None
        population.add(self.campaign.best, 0.0)
        while (spent := budget.spent) < until:
            progress = (spent - since) / (until - since)
            if (child := population.child(searcher.random, progress)) is None:
                self._fresh_cooling(spent + self._share_for(_FOUNDER_STEPS), crowded=turn % 2 == 1)
                turn += 1
            else:
                self._raise_child(child, spent + self._share_for(_CHILD_STEPS))
            if searcher.found:
                population.add(searcher.snapshot(searcher.best), progress)

    def _raise_child(self, visits: Array, until: float) -> None:
        control, self.route_cap = self.searcher.control, self._cap_of_best()
        control["load_price"] = _CHILD_PRICE * control["fair_load_price"]
        self._begin(visits)
        self._cool(until, _CHILD_HEAT * self.heat.hot)

    def _share_for(self, steps_per_task: int) -> float:
        return max(self.budget.share_for(steps_per_task * len(self.problem.tasks)), 1e-6)

    def _next_end(self, until: float, steps_per_task: int) -> float:
        """Split what is left before `until` into equal coolings."""
        left = until - (spent := self.budget.spent)
        coolings = int(left / self._share_for(steps_per_task))
        return spent + left / coolings if coolings > 1 else until

    def _fresh_cooling(self, until: float, *, crowded: bool) -> None:
        """The fold cannot see gains from weeks that differ, so where there is time it is used only now and then."""
        hurried = self._share_for(_FRESH_STEPS) > until - self.budget.spent
        if self.campaign.fold is not None and (hurried or self.chance() < 0.5):
            self._begin(self._weekly_pattern(until, crowded=crowded))
            self._cool(until, self.heat.warm)
            return
        self.route_cap = self._cap_of_best()
        if self.problem.objective == "readers" and self.route_cap > (self.campaign.race.bound or 0):
            self.route_cap -= self.campaign.best is not None and self.chance() < 0.3
        self._begin(None, self._caps(self.searcher, crowded))
        self._cool(until, self.heat.hot)

    def _weekly_pattern(self, until: float, *, crowded: bool) -> Array | None:
        assert self.campaign.fold is not None
        fold, encoding, spent = self.campaign.fold, self.campaign.fold_encoding, self.budget.spent
        searcher = self.folded = self.folded or Searcher(encoding, self.searcher.random.integers(2**63, size=1))
        searcher.begin(None, self._caps(searcher, crowded), lambda: self.campaign.race.over)
        for _ in self.budget.cool(searcher, spent + _FOLDED * (until - spent), self.heat.hot, self.heat.warm / 4):
            pass
        if self.campaign.race.over:
            return None
        outlines = outlines_of(encoding, searcher.visits(searcher.best if searcher.found else searcher.now))
        return visits_of(self.campaign.encoding, fold.unfold(outlines))

    def _caps(self, searcher: Searcher, crowded: bool) -> Array:
        days, best = len(searcher.tables.days), self.campaign.best
        if not crowded or best is None:
            return np.full(days, self.route_cap)
        routes = np.count_nonzero(best.lengths) * days / self.problem.days
        return self.route_cap * few_days(searcher.tables, routes, self.route_cap, searcher.random)

    def _reheat(self, until: float) -> None:
        """Cool the best plan again. Where there is time to recover, first empty one route onto other days."""
        searcher, best = self.searcher, self.campaign.best
        visits, heat = best.visits if best else searcher.visits(searcher.now), self.heat.warm
        if self.may_stray and len(visits) and self._share_for(_REHEATING_STEPS) < until - self.budget.spent:
            heat *= 2 ** self.chance()
            if self.chance() < 0.6:
                route = searcher.random.choice(np.unique(visits[:, 2]))
                searcher.control["shunned_day"] = searcher.tables.shifts["day"][route]
                visits = visits[~np.isin(visits[:, 0], visits[visits[:, 2] == route, 0])]
        self.route_cap = self._cap_of_best()
        self._begin(visits)
        searcher.control["shunned_day"] = NONE
        self._cool(until, heat)

    def _cap_of_best(self) -> int:
        best = self.campaign.best
        return int(best.rank[0]) if best and self.problem.objective == "readers" else len(self.problem.readers)

    def _fewer_routes(self) -> None:
        while (best := self.campaign.best) and best.rank[0] > (self.campaign.race.bound or 0) and self.budget.spent < 1:
            self.route_cap = int(best.rank[0]) - 1
            self._begin(best.visits)
            if not self._until_valid(self.budget.spent + _FEWER_ROUTES):
                return

    def _recombine(self) -> None:
        campaign, self.route_cap = self.campaign, self._cap_of_best()
        runner = Runner.lasting(campaign.race, _RECOMBINING * campaign.race.seconds, campaign.seed)
        if campaign.best and (visits := campaign.pool.recombined(campaign.best, self.route_cap, runner)) is not None:
            self._begin(visits)

    def _begin(self, visits: Array | None, caps: Array | None = None) -> None:
        self._submitted = 0
        self.searcher.begin(visits, self.route_cap if caps is None else caps, lambda: self.campaign.race.over)
        self._submit()

    def _until_valid(self, until: float) -> bool:
        slices = self.budget.cool(self.searcher, until, self.heat.warm, self.heat.warm)
        while not self.searcher.found and next(slices, None):
            self._submit()
        return bool(self.searcher.found)

    def _cool(self, until: float, hot: float) -> None:
        searcher, campaign, sampling = self.searcher, self.campaign, self.campaign.can_recombine()
        for temperature in self.budget.cool(searcher, until, hot, self.heat.cold):
            self._submit()
            if temperature < self.heat.warm:
                searcher.work.caps[:] = self.route_cap  # a crowded start has done its part
                if sampling and searcher.is_valid:
                    campaign.pool.add(searcher.snapshot(searcher.now))
            if campaign.best is None:
                campaign.race.obstacles = searcher.obstacles()
        if sampling and searcher.found:
            campaign.pool.add(searcher.snapshot(searcher.best))

    def _submit(self) -> None:
        searcher, best = self.searcher, self.campaign.best
        if searcher.found > self._submitted and (best is None or searcher.rank(searcher.best) < best.rank):
            self.campaign.submit(searcher.snapshot(searcher.best))
        self._submitted = searcher.found
