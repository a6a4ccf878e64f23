"""The population of plans. Runs are limited by steps, so nothing here depends on the clock."""

import numpy as np
import pytest

from routing import check
from routing.race import Race
from routing.search.campaign import Campaign
from routing.survey import Survey
from tests.routing.problems import dam


def campaign_of(problem, iterations):
    return Campaign(Survey(problem), Race(problem, 600), seed=1, iterations=iterations, start=None)


def searched(problem, steps_per_task):
    campaign = campaign_of(problem, steps_per_task * len(problem.tasks))
    explorer = campaign.explorer(0)
    explorer.find_first_plan()
    explorer.first_cooling()
    explorer.improve()
    campaign.race.referee()
    assert check(problem, campaign.race.plan()).faults == []
    return campaign


def first_plans(campaign, count):
    searchers = [campaign.explorer(number).searcher for number in range(count)]
    for searcher in searchers:
        searcher.begin(None, 3, lambda: False)
        searcher.anneal(20, searcher.heat.hot)
    return [searcher.snapshot(searcher.best) for searcher in searchers]


def by_day(campaign, visits):
    days = campaign.encoding.tables.shifts["day"][visits[:, 2]]
    return {day: visits[days == day].tolist() for day in range(7)}


def test_a_run_that_breeds_repeats_exactly():
    one, other = (searched(dam(), 4_000) for _ in range(2))
    assert len(one.population) > 1
    assert one.race.plan() == other.race.plan()


@pytest.mark.parametrize(("weeks", "steps_per_task"), [(1, 500), (2, 4_000)])
def test_a_short_run_or_a_folded_horizon_does_not_breed(weeks, steps_per_task):
    assert len(searched(dam(blocks=4, weeks=weeks), steps_per_task).population) == 0


def test_fixed_routes_outlast_breeding(caplog):
    fixed = searched(dam(), 10).race.plan().routes[:2]
    campaign = searched(dam().replace(fixed_routes=fixed), 4_000)
    assert len(campaign.population) > 1
    assert set(fixed) <= set(campaign.race.plan().routes)
    assert not caplog.records


def test_a_child_takes_each_day_whole_from_one_parent():
    campaign, random = campaign_of(dam(), 0), np.random.default_rng(1)
    parents = first_plans(campaign, 2)
    for parent in parents:
        campaign.population.add(parent, 0.0)
    one, other = (by_day(campaign, parent.visits) for parent in parents)
    children = [by_day(campaign, campaign.population.child(random, 1.0)) for _ in range(20)]
    assert all(child[day] in (one[day], other[day]) for child in children for day in child)
    assert any(child not in (one, other) for child in children)


def test_copies_of_the_best_plan_do_not_crowd_out_the_others():
    campaign, random = campaign_of(dam(), 0), np.random.default_rng(1)
    best, worst = sorted(first_plans(campaign, 2), key=lambda plan: plan.rank)
    for plan in [worst] + [best] * 30:
        campaign.population.add(plan, 0.0)
    assert len(campaign.population) == 12
    children = [by_day(campaign, campaign.population.child(random, 1.0)) for _ in range(100)]
    assert any(child != by_day(campaign, best.visits) for child in children)


@pytest.mark.parametrize(("progress", "founded_anew"), [(0.5, True), (0.9, False)])
def test_a_stalled_population_is_founded_anew_while_there_is_time(progress, founded_anew):
    campaign, random = campaign_of(dam(), 0), np.random.default_rng(1)
    [plan], wanted = first_plans(campaign, 1), []
    for _ in range(100):
        campaign.population.add(plan, progress)
        wanted.append(campaign.population.child(random, progress) is None)
    assert any(wanted[12:]) == founded_anew
