"""The population of plans. Runs are limited by steps, so nothing here depends on the clock."""

import numpy as np
import pytest

from routing import check
from routing.preprocessing import Preprocessed
from routing.search.shared import SharedSearchData
from routing.search.strategy import SearchStrategy
from routing.solve_state import SolveState
from tests.routing.problems import dam


def campaign_of(problem, iterations):
    return SharedSearchData(Preprocessed(problem), SolveState(problem, 600), seed=1, iterations=iterations, start=None)


def searched(problem, steps_per_task):
    shared = campaign_of(problem, steps_per_task * len(problem.tasks))
    strategy = SearchStrategy(shared, 0)
    strategy.find_first_plan()
    strategy.first_run()
    strategy.improve()
    shared.state.check_offer()
    assert check(problem, shared.state.plan()).faults == []
    return shared


def first_plans(shared, count):
    annealers = [SearchStrategy(shared, number).annealer for number in range(count)]
    for annealer in annealers:
        annealer.begin(None, 3, lambda: False)
        annealer.anneal(20, annealer.temperatures.hot)
    return [annealer.save(annealer.best) for annealer in annealers]


def by_day(shared, visits):
    days = shared.encoding.tables.shifts["day"][visits[:, 2]]
    return {day: visits[days == day].tolist() for day in range(7)}


def test_a_run_that_breeds_repeats_exactly():
    one, other = (searched(dam(), 4_000) for _ in range(2))
    assert len(one.population) > 1
    assert one.state.plan() == other.state.plan()


@pytest.mark.parametrize(("weeks", "steps_per_task"), [(1, 500), (2, 4_000)])
def test_a_short_run_or_a_folded_horizon_does_not_breed(weeks, steps_per_task):
    assert len(searched(dam(blocks=4, weeks=weeks), steps_per_task).population) == 0


def test_fixed_routes_outlast_breeding(caplog):
    fixed = searched(dam(), 10).state.plan().routes[:2]
    shared = searched(dam().replace(fixed_routes=fixed), 4_000)
    assert len(shared.population) > 1
    assert set(fixed) <= set(shared.state.plan().routes)
    assert not caplog.records


def test_a_child_takes_each_day_whole_from_one_parent():
    shared, random = campaign_of(dam(), 0), np.random.default_rng(1)
    parents = first_plans(shared, 2)
    for parent in parents:
        shared.population.add(parent, 0.0)
    one, other = (by_day(shared, parent.visits) for parent in parents)
    children = [by_day(shared, shared.population.child(random, 1.0)) for _ in range(20)]
    assert all(child[day] in (one[day], other[day]) for child in children for day in child)
    assert any(child not in (one, other) for child in children)


def test_copies_of_the_best_plan_do_not_crowd_out_the_others():
    shared, random = campaign_of(dam(), 0), np.random.default_rng(1)
    best, worst = sorted(first_plans(shared, 2), key=lambda plan: plan.rank)
    for plan in [worst] + [best] * 30:
        shared.population.add(plan, 0.0)
    assert len(shared.population) == 12
    children = [by_day(shared, shared.population.child(random, 1.0)) for _ in range(100)]
    assert any(child != by_day(shared, best.visits) for child in children)


@pytest.mark.parametrize(("progress", "founded_anew"), [(0.5, True), (0.9, False)])
def test_a_stalled_population_is_founded_anew_while_there_is_time(progress, founded_anew):
    shared, random = campaign_of(dam(), 0), np.random.default_rng(1)
    [plan], wanted = first_plans(shared, 1), []
    for _ in range(100):
        shared.population.add(plan, progress)
        wanted.append(shared.population.child(random, progress) is None)
    assert any(wanted[12:]) == founded_anew
