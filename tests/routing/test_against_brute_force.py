"""Each engine alone, on seeded random problems, against trying everything."""

from functools import cache

import pytest

from routing import Problem, check, counting, diagnose, solve
from routing.bounds.cutting_planes import bound_over_horizon
from routing.bounds.directions import bound_by_directions
from routing.bounds.merged import bound_by_merging
from routing.bounds.selection import share_out
from routing.exact.runner import Runner
from routing.preprocessing import Preprocessed
from routing.search.shared import SharedSearchData
from routing.search.strategy import SearchStrategy
from routing.solve_state import SolveState
from tests.routing.brute_force import best_rank
from tests.routing.problems import random_data

SEEDS = range(80)


@cache
def case(seed):
    data = random_data(seed)
    return Problem.from_dict(data), best_rank(data)


def test_the_cases_hold_both_outcomes():
    assert {case(seed)[1] is None for seed in SEEDS[:20]} == {True, False}


@pytest.mark.parametrize("seed", SEEDS)
def test_solve_proves_the_best_plan_or_that_there_is_none(seed):
    problem, best = case(seed)
    plan = solve(problem, 600, threads=1, iterations=0)
    if best is None:
        assert plan.status == "infeasible"
        assert plan.reasons
    else:
        verdict = check(problem, plan)
        assert (plan.status, verdict.faults) == ("optimal", [])
        assert verdict.rank(problem.objective) == pytest.approx(best)


@pytest.mark.parametrize("iterations", [pytest.param(4_000, id="annealing"), pytest.param(25_000, id="crossover")])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_search_alone_finds_the_best_plan(seed, iterations, caplog):
    problem, best = case(seed)
    state = SolveState(problem, 600)
    strategy = SearchStrategy(
        SharedSearchData(Preprocessed(problem), state, seed=1, iterations=iterations, start=None), 0
    )
    strategy.find_first_plan()
    strategy.first_run()
    strategy.improve()
    state.check_offer()
    assert not caplog.records
    assert (state.verdict and state.verdict.rank(problem.objective)) == (best and pytest.approx(best))


@pytest.mark.parametrize("seed", SEEDS)
def test_no_bound_or_count_cuts_off_the_best_plan(seed):
    problem, best = case(seed)
    if best is None:
        return
    prepared, state = Preprocessed(problem), SolveState(problem, 600)
    runner = Runner.lasting(state, 600, seed=1)
    state.bound_primary_objective(counting.primary_objective_bound(prepared))
    share_out(prepared, runner)
    if problem.objective == "distance":
        bound_over_horizon(prepared, runner)
        bound_by_merging(prepared, runner)
        if problem.rules.same_direction:
            bound_by_directions(prepared, runner)
    assert diagnose.reasons(prepared) == state.impossible == []
    assert counting.cost_bound(prepared) <= best[1] + 1e-6
    signed = -state.bound if problem.objective == "coverage" else state.bound
    assert signed <= best[problem.objective == "distance"] + 1e-6
