"""The merged week, parts of the best plan, sharing between solves, and ending when the plan has settled."""

import numpy as np
import pytest

from routing import check, solve, solver
from routing.preprocessing import Preprocessed
from routing.search import folding, strategy
from routing.search.annealer import Annealer
from routing.search.encoding import Encoding
from routing.search.folding import Fold
from routing.search.partition_crossover import best_of_both
from tests.routing.problems import corridor, dam, link, task


@pytest.fixture
def all_large(monkeypatch):
    for module in folding, strategy:
        monkeypatch.setattr(module, "LARGE", 1)


def annealed(encoding, steps, seed=1):
    annealer = Annealer(encoding, [seed])
    annealer.begin(None, 99, lambda: False)
    annealer.anneal(steps, annealer.temperatures.warm)
    return annealer


@pytest.mark.usefixtures("all_large")
def test_the_merged_week_has_fewer_tasks_and_all_the_work_and_unfolds_to_every_visit():
    problem = dam(blocks=12, weeks=4)
    problem = problem.replace(tasks=[one.model_copy(update={"seconds": 60.0}) for one in problem.tasks])
    encoding = Encoding(prepared := Preprocessed(problem))
    fold, due = Fold.of(encoding), [prepared.fewest_visits(one) for one in problem.tasks]
    week = fold.encoding
    assert len(week.problem.tasks) < 0.8 * len(problem.tasks)
    assert 4 * week.tables.tasks["seconds"] @ week.tables.tasks["fewest"] == pytest.approx(60 * sum(due))
    annealer = annealed(week, 500)
    visits, _unordered = fold.unfold(annealer.visits(annealer.best))
    assert np.bincount(visits[:, 0]).tolist() == due


@pytest.mark.usefixtures("all_large")
@pytest.mark.parametrize("weeks", [1, 3])
@pytest.mark.parametrize("rules", [{}, {"even_loads": True}, {"same_direction": True, "single_departure": True}])
def test_the_way_for_large_problems_repeats_and_beats_a_first_plan(weeks, rules, caplog):
    problem = dam(blocks=14, weeks=weeks, readers=4, rules=rules)
    first, plan, again = (solve(problem, 600, threads=1, iterations=steps) for steps in (100, 12_000, 12_000))
    assert plan == again
    assert check(problem, plan).cost < check(problem, first).cost
    assert not caplog.records


def test_a_restricted_search_leaves_the_other_routes_alone():
    annealer = annealed(Encoding(Preprocessed(dam(weeks=2))), 200)
    before = annealer.visits(annealer.best)
    annealer.begin(before, 99, lambda: False)
    free = annealer.tables.shifts["day"] >= 7
    annealer.restrict(free, np.unique(before[:, 0]))
    annealer.anneal(2_000, annealer.temperatures.hot)
    after = annealer.visits(annealer.current)
    assert np.array_equal(before[~free[before[:, 2]]], after[~free[after[:, 2]]])
    assert not np.array_equal(before, after)


def test_crossover_takes_each_day_from_the_plan_that_does_it_better():
    problem = corridor(
        days=2,
        links=[link("near", "A", "B"), link("far", "B", "C")],
        readers=[{"id": "R1"}, {"id": "R2"}],
        calendars={"first": {"combinations": [[1]]}, "second": {"combinations": [[2]]}},
        tasks=[task(f"{day} {on}", on, day) for day in ("first", "second") for on in ("near", "far")],
    )
    annealer, saved = Annealer(Encoding(Preprocessed(problem)), [1]), []
    for routes in [0, 0, 2, 3], [0, 1, 2, 2]:
        annealer.begin(np.column_stack((range(4), annealer.tables.tasks["spot"], routes)), 2, lambda: False)
        saved.append(annealer.save(annealer.best))
    annealer.begin(best_of_both(*saved), 2, lambda: False)
    assert [one.rank[1] for one in (*saved, annealer.save(annealer.best))] == [100, 100, 80]
    assert best_of_both(saved[0], annealer.save(annealer.best)) is None


def test_an_offered_plan_is_kept_if_it_is_valid():
    problem = dam(weeks=2)
    good = solve(problem, 600, threads=1, iterations=20_000)
    offers = iter([good.model_copy(update={"routes": good.routes[1:]}), good, "stop"])
    last = []

    def offer():
        last.append(next(offers, "stop"))
        return None if last[-1] == "stop" else last[-1]

    plan = solve(problem, 600, iterations=10**9, offers=offer, should_stop=lambda: "stop" in last)
    assert check(problem, plan).ok
    assert plan.distance <= good.distance


def test_a_search_that_has_settled_ends_long_before_its_limit(monkeypatch):
    monkeypatch.setattr(solver, "_FIRST_ROUND", 0.1)
    monkeypatch.setattr(solver, "_ROUND_PER_TASK", 0.0)
    monkeypatch.setattr(solver.selection, "prove", lambda *_arguments: None)  # a proof would end it too
    rounds, improve = [], strategy.SearchStrategy.improve
    monkeypatch.setattr(
        strategy.SearchStrategy, "improve", lambda own: (rounds.append(own.budget.seconds), improve(own))
    )
    plan = solve(dam(weeks=2, rules={"even_loads": True}), 3_600, threads=1, until_settled=True)
    assert plan.found
    assert 2 <= len(rounds) < 10
