"""Even loads, habits and tasks that are read together: they steer the search, and change no proof."""

import random
from collections import Counter, defaultdict

import pytest

from routing import Problem, ProblemError, check, solve
from routing.check import check_routes
from routing.preprocessing import Preprocessed
from routing.search.annealer import Annealer
from routing.search.shared import SharedSearchData
from routing.solve_state import SolveState
from tests.routing.problems import corridor, corridor_data, dam, random_data, task
from tests.routing.test_solve import searched


def with_tasks(problem, **changes):
    return problem.replace(tasks=[one.model_dump() | changes for one in problem.tasks])


def readers_of(plan):
    found = defaultdict(list)
    for route in plan.routes:
        for name in route.task_ids():
            found[name].append(route.reader)
    return found


def spread(problem, plan):
    worked = Counter()
    for route in plan.routes:
        worked[route.reader] += problem.route_seconds(route)
    shares = [worked[reader.id] / (5 * reader.shift_seconds) for reader in problem.readers]
    return max(shares) - min(shares)


def test_even_loads_split_rounds_that_no_swap_could_level():
    plain, even = dam(readers=5), dam(readers=5, rules={"even_loads": True})
    assert spread(even, searched(even, 8_000)) <= 0.12 < spread(plain, searched(plain))


@pytest.mark.parametrize("rotate", [False, True])
def test_a_weekly_task_keeps_its_reader_or_its_turn(rotate):
    problem = with_tasks(dam(weeks=3, rules={"even_loads": True, "rotate_readers": rotate}), reader_penalty=200)
    readers = readers_of(searched(problem, 8_000))
    weekly = [one.id for one in problem.tasks if one.calendar == "weekly"]
    assert {len(set(readers[name])) for name in weekly} == {3 if rotate else 1}


def test_named_usual_readers_get_their_tasks():
    problem = with_tasks(dam(blocks=4, levels=2), usual_readers=["R3"], reader_penalty=500)
    assert {route.reader for route in searched(problem).routes} == {"R3"}


def test_a_tiny_problem_is_still_proven_shortest_where_a_habit_cannot_be_kept():
    problem = corridor(
        days=2,
        readers=[{"id": "R1", "days": [1]}, {"id": "R2", "days": [2]}],
        calendars={"once": {"combinations": [[1, 2]]}},
        tasks=[task("P1", "far", reader_penalty=7)],
    )
    plan = solve(problem, 600)
    assert (plan.status, plan.distance, plan.penalty, check(problem, plan).preference_cost) == ("optimal", 80, 0, 7)


def test_a_fixed_route_is_free_of_the_limit_on_new_ones():
    old = searched(corridor())
    readers = [{"id": "R1", "shift_seconds": 50, "new_route_seconds": 30}]
    assert check_routes(corridor(readers=readers, fixed_routes=old.routes), old.routes).ok
    assert "the shift is 0.5 minutes" in check_routes(corridor(readers=readers), old.routes).faults[0]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"read_with": "P1"}, "leads round a ring"),
        ({"read_with": "P9"}, "no task"),
        ({"usual_readers": ["X"]}, "no reader"),
    ],
)
def test_a_bad_preference_is_refused(fields, words):
    with pytest.raises(ProblemError, match=f"tasks 'P1', .*{words}"):
        Problem.from_dict(corridor_data(tasks=[task("P1", "far", **fields)]))


def with_random_preferences(problem, seed):
    chance, tasks = random.Random(seed), []
    for one in problem.tasks:
        fields = {"reader_penalty": chance.choice([0, 3, 40]), "most_readers": chance.choice([1, 1, 2])}
        if chance.random() < 0.3:
            fields["usual_readers"] = [chance.choice(problem.readers).id]
        if tasks and chance.random() < 0.3:
            fields |= {"read_with": chance.choice(tasks)["id"], "apart_penalty": chance.choice([0, 5, 500])}
        tasks.append(one.model_dump() | fields)
    rules = problem.rules.model_dump() | {name: chance.random() < 0.6 for name in ("even_loads", "rotate_readers")}
    return problem.replace(tasks=tasks, rules=rules)


@pytest.mark.parametrize("seed", range(40))
def test_the_search_and_the_checker_agree_on_what_preferences_cost(seed):
    problem = dam(blocks=4, weeks=2, seed=seed) if seed % 2 else Problem.from_dict(random_data(seed))
    if seed % 4 == 1:
        problem = problem.replace(fixed_routes=searched(problem, 100).routes[:2])
    problem = with_random_preferences(problem, seed)
    shared = SharedSearchData(Preprocessed(problem), state := SolveState(problem, 600), seed, None, None)
    annealer = Annealer(shared.encoding, [seed])
    annealer.begin(None, len(problem.readers), lambda: False)
    annealer.anneal(1_500, annealer.temperatures.warm)
    assert annealer.found or not seed % 2
    if annealer.found:
        shared.whole.submit(annealer)
        best = shared.best
        state.check_offer()
        fixed = check_routes(problem, problem.fixed_routes).distance
        assert state.verdict.cost - fixed == pytest.approx(best.rank[1], abs=0.05)
