"""No bound may pass a valid plan's cost. BOUND_SEEDS=3000 tries more problems."""

import os

import pytest

from routing import Problem, check, counting, solve
from routing.bounds.cutting_planes import bound_over_horizon
from routing.bounds.directions import bound_by_directions
from routing.exact.runner import Runner
from routing.preprocessing import Preprocessed
from routing.solve_state import SolveState
from tests.routing.brute_force import best_rank
from tests.routing.problems import corridor, dam, link, random_corridors, task

SEEDS = range(int(os.environ.get("BOUND_SEEDS", "40")))


def bound(problem):
    prepared, state = Preprocessed(problem), SolveState(problem, 600)
    state.bound_primary_objective(counting.cost_bound(prepared))
    bound_over_horizon(prepared, Runner.lasting(state, 600, seed=1))
    if problem.rules.same_direction:
        bound_by_directions(prepared, Runner.lasting(state, 600, seed=1))
    return state.bound


def test_against_trying_everything():
    cases = [(data, best[1]) for data in map(random_corridors, SEEDS) if (best := best_rank(data))]
    gaps = [best - bound(Problem.from_dict(data)) for data, best in cases]
    assert min(gaps) > -1e-6
    assert sum(gap < 1e-3 for gap in gaps) > len(SEEDS) / 4


def test_against_the_search_with_the_rules_for_rounds():
    found = 0
    for seed in SEEDS:
        data = random_corridors(seed, links=16, tasks=12)
        data["rules"]["even_loads"] = seed % 4 == 0
        data["tasks"][0] |= {"reader_penalty": 5, "read_with": "t1", "apart_penalty": 9} if seed % 3 == 0 else {}
        data["readers"][0] |= {"new_route_seconds": 60} if seed % 5 == 0 else {}
        problem = Problem.from_dict(data)
        if (plan := solve(problem, 600, threads=1, iterations=1_500)).found:
            found += 1
            assert bound(problem) <= check(problem, plan).primary_objective("distance") + 1e-6, seed
    assert found > len(SEEDS) / 4


def test_a_dams_bound_is_near_its_plan():
    problem = dam(weeks=2)
    plan = solve(problem, 600, threads=1, iterations=30_000)
    assert 0.85 * plan.distance < bound(problem) <= plan.distance


def test_each_week_pays_for_the_parity_of_three_ways_between_two_places():
    """Summed over two weeks, each way could be walked once forth and once back."""
    problem = corridor(
        days=14,
        links=[link(f"g{n}", "A", "B") for n in range(3)],
        calendars={"once": {"combinations": [[1, 8], [2, 9]]}},
        tasks=[task(f"P{n}", f"g{n}") for n in range(3)],
    )
    assert bound(problem) == 2 * 40


@pytest.mark.parametrize(("same_direction", "least"), [(False, 60), (True, 80)])
def test_keeping_one_direction_costs_the_way_back(same_direction, least):
    problem = corridor(
        days=2,
        rules={"same_direction": same_direction},
        links=[link(f"g{n}", "A", "B") for n in range(3)],
        calendars={"once": {"combinations": [[1, 2]]}},
        tasks=[task(f"P{n}", f"g{n}") for n in range(3)],
    )
    prepared, state = Preprocessed(problem), SolveState(problem, 600)
    state.bound_primary_objective(counting.cost_bound(prepared))
    if same_direction:
        bound_by_directions(prepared, Runner.lasting(state, 600, seed=1))
    assert state.bound == least


def test_counting_alone_charges_a_far_place_for_every_shift_that_it_fills():
    tasks = [task(f"P{n}", "far", seconds=30) for n in range(6)]
    problem = corridor(tasks=tasks, readers=[{"id": f"R{n}", "shift_seconds": 100} for n in range(3)])
    assert counting.cost_bound(Preprocessed(problem)) == pytest.approx(3 * 40)


def test_a_dead_end_of_two_thousand_links():
    ends = ["A", *(f"N{n}" for n in range(2_000))]
    links = [link(f"g{n}", ends[n], ends[n + 1], 1) for n in range(2_000)]
    assert bound(corridor(links=links, tasks=[task(one["id"], one["id"]) for one in links])) == 4_000
