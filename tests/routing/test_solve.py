"""The promises of `solve`. Runs are limited by steps, so nothing here depends on the clock."""

import subprocess
import sys
import threading
from collections import Counter

import pytest

from routing import Plan, check, solve
from routing.calendars import gaps
from routing.exact.runner import Runner
from routing.preprocessing import Preprocessed
from routing.search.budget import Budget
from routing.search.shared import SharedSearchData
from routing.search.strategy import SearchStrategy
from routing.search.translation import visits_of
from routing.sequences import Service, ServiceSequence
from routing.solve_state import SolveState
from tests.routing.problems import corridor, dam, link, task


def searched(problem, iterations=2_000, **options):
    plan = solve(problem, 600, threads=1, iterations=iterations, **options)
    assert plan.found, plan.reasons
    assert check(problem, plan).faults == []
    return plan


def visits(plan):
    return {(name, route.day, route.reader) for route in plan.routes for name in route.task_ids()}


def test_routing_imports_nothing_of_django():
    code = "import sys, routing.cli; sys.exit(any(m.split('.')[0] in ('django', 'planner') for m in sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_before_its_first_step_the_search_does_not_take_steps_for_free():
    assert Budget(SolveState(dam(), 10), None).share_for(1_000) == 1


def test_short_galleries_are_not_rounded():
    links = [link(f"g{n}", f"n{n}", f"n{(n + 1) % 10}", 0.4) for n in range(10)]
    plan = searched(corridor(office="n0", links=links, tasks=[task(f"t{n}", f"g{n}") for n in range(10)]))
    assert (plan.status, plan.distance) == ("optimal", pytest.approx(4))


def test_parallel_links_are_both_walked():
    links = [link("stairs", "A", "B", 30), link("lift", "A", "B", 5)]
    plan = searched(corridor(links=links, tasks=[task("one", "stairs"), task("other", "lift")]))
    assert sorted(step.link for step in plan.routes[0].steps) == ["lift", "stairs"]


@pytest.mark.parametrize("objective", ["distance", "readers", "coverage"])
def test_no_tasks_give_an_empty_plan(objective):
    plan = searched(corridor(tasks=[], objective=objective))
    assert (plan.status, plan.routes, plan.distance) == ("optimal", (), 0)


def test_a_seed_and_a_limit_on_steps_repeat_exactly():
    problem = dam(weeks=2)
    assert searched(problem, seed=7) == searched(problem, seed=7) != searched(problem, seed=8)


def test_a_valid_start_is_never_made_worse():
    problem = dam()
    good = searched(problem, 10_000)
    assert searched(problem, 10, seed=2, start=good).distance <= good.distance
    assert solve(problem, 0, start=good).routes == good.routes


def test_a_start_that_is_no_longer_valid_is_mended():
    old = searched(dam())
    problem = dam(readers=4)
    problem = problem.replace(readers=problem.readers[1:], tasks=problem.tasks[2:])
    assert not check(problem, old).ok
    searched(problem, start=old)


def test_progress_comes_on_the_calling_thread_and_stopping_keeps_the_best():
    problem, seen = dam(), []

    def note(progress):
        assert threading.current_thread() is threading.main_thread()
        seen.extend([progress.plan] if progress.plan else [])

    plan = solve(problem, 80_000, on_progress=note, should_stop=lambda: bool(seen))
    assert all(check(problem, each).ok for each in [*seen, plan])
    assert plan.distance == min(each.distance for each in seen)


def test_a_callback_that_fails_ends_the_engines():
    def fail(progress):
        raise KeyError("from the caller")

    with pytest.raises(KeyError, match="from the caller"):
        solve(dam(), 80_000, on_progress=fail)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("routing")]


def test_no_time_is_not_called_impossible():
    plan = solve(dam(), 0)
    assert plan.status == "unknown"
    assert "not proven" in plan.reasons[0]


@pytest.mark.parametrize("options", [{"seconds": -1}, {"seconds": float("nan")}, {"threads": 0}])
def test_limits_that_make_no_sense_are_refused(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        solve(corridor(), **options)


def test_long_horizons_are_planned_without_listing_their_sets_of_days():
    problem = dam(weeks=8)
    weeks = [{"days": list(range(first, first + 7)), "at_least": 1} for first in range(1, 56, 7)]
    calendars = {
        "twice": {"visits": 14, "min_gap": 2, "max_gap": 6},
        "weekly": {"periods": weeks},
        "once": {"visits": 3},
    }
    problem = problem.replace(calendars=calendars)
    plan = searched(problem, 500)
    spaced = next(each.id for each in problem.tasks if each.calendar == "twice")
    assert set(gaps(sorted(day for name, day, _ in visits(plan) if name == spaced), 56)) <= set(range(2, 7))


def test_both_rules_hold_in_a_searched_plan():
    searched(dam(rules={"single_departure": True, "same_direction": True}))


def test_fewest_readers_uses_the_first_ones():
    plan = searched(dam(blocks=4, readers=5, objective="readers"))
    busiest = max(Counter(route.day for route in plan.routes).values())
    assert {route.reader for route in plan.routes} == {f"R{n + 1}" for n in range(busiest)} != {"R5"}


@pytest.mark.parametrize("problem", [dam(), dam(blocks=2, levels=1, readers=2)])
def test_fixed_routes_stay_and_little_else_moves(problem):
    old = searched(problem)
    *fixed, lost = old.routes[0], old.routes[-1]
    readers = [
        reader.model_copy(update={"days": tuple(set(reader.days) - {lost.day})}) if reader.id == lost.reader else reader
        for reader in problem.readers
    ]
    usual = {
        each.id: [{"day": d, "reader": r} for name, d, r in visits(old) if name == each.id] for each in problem.tasks
    }
    tasks = [each.model_dump() | {"usual": usual[each.id], "change_penalty": 5_000} for each in problem.tasks]
    new = searched(problem.replace(readers=readers, tasks=tasks, fixed_routes=fixed), start=old)
    assert fixed[0] in new.routes
    assert visits(old) - visits(new) == visits(Plan(routes=(lost,)))


def test_too_few_hands_miss_the_cheapest_visits():
    problem = dam(readers=2)
    tasks = [each.model_dump() | {"miss_penalty": 1e6 if n < 5 else 1e4} for n, each in enumerate(problem.tasks)]
    problem = problem.replace(tasks=tasks, readers=[problem.readers[0].model_dump() | {"shift_seconds": 2400}])
    plan = searched(problem)
    assert plan.missed > 0
    assert plan.penalty == plan.missed * 1e4


def test_recombination_takes_the_best_routes_of_two_plans():
    """Two arms, each with a near and a far pair of tasks. Each plan pairs one arm well and the other badly."""
    links = [link(f"{arm}1", "A", f"{arm}B") for arm in "LR"] + [link(f"{arm}2", f"{arm}B", f"{arm}C") for arm in "LR"]
    tasks = [task(f"{each['id']}{twin}", each["id"], load=1) for each in links for twin in "ab"]
    problem = corridor(links=links, tasks=tasks, readers=[{"id": f"R{n}", "capacity": 2} for n in range(4)])
    state = SolveState(problem, 600)
    shared = SharedSearchData(Preprocessed(problem), state, seed=1, iterations=None, start=None)
    annealer = SearchStrategy(shared, 0).annealer

    def saved(visits):
        annealer.begin(visits, 4, lambda: False)
        return annealer.save(annealer.best)

    def pairing(*pairs):
        sequences = [
            ServiceSequence(1, f"R{n}", [Service(name, 0) for name in pair.split()]) for n, pair in enumerate(pairs)
        ]
        return saved(visits_of(shared.encoding, sequences))

    left, right = (
        pairing("L1a L1b", "L2a L2b", "R1a R2a", "R1b R2b"),
        pairing("L1a L2a", "L1b L2b", "R1a R1b", "R2a R2b"),
    )
    shared.pool.add(right)
    both = saved(shared.pool.recombined(left, 4, Runner.lasting(state, 600, seed=1)))
    assert (left.rank[1], right.rank[1], both.rank[1]) == (140, 140, 120)
