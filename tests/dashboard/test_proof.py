from datetime import timedelta

import pytest

from planner.models import Job
from planner.planning.quality import last_gain, plan_proof, proof
from planner.templatetags.figures import distance, duration
from tests.factories import MONDAY, make_plan


@pytest.mark.parametrize(
    ("aim", "value", "bound", "options", "sentence"),
    [
        ("distance", 1000, 1000, {"optimal": True}, "Proven shortest."),
        ("distance", 1040, 1000, {}, "At most 4 % above the shortest."),
        ("distance", 1000, 960, {}, "At most 5 % above the shortest."),
        ("distance", 1000, 999.99, {}, "At most 1 % above the shortest."),
        ("distance", 1000, 500, {}, ""),
        ("distance", 1000, None, {}, ""),
        ("distance", 0, 0, {}, ""),
        ("readers", 3, 3, {}, "Proven: no plan needs fewer readers."),
        ("readers", 4, 3, {}, "Every plan needs at least 3 readers."),
        ("readers", 4, 1, {}, ""),
        ("readers", 4, None, {}, ""),
        ("coverage", 100, 108, {}, "No plan can read over 8 % more of what matters."),
        ("coverage", 100, 100, {}, "Proven: no plan reads more of what matters."),
        ("coverage", 100, 200, {}, ""),
    ],
)
def test_only_an_informative_bound_is_told_and_never_overstated(aim, value, bound, options, sentence):
    assert proof(aim, value, bound, **options) == sentence


@pytest.mark.parametrize("optimal", [True, False])
def test_a_bound_that_includes_penalties_says_nothing_of_distance_alone(optimal):
    sentence = proof("distance", 1000, 990, optimal=optimal, penalised=True)
    assert "counting" in sentence
    assert "shortest" not in sentence


def test_a_proof_says_what_the_plan_was_tied_to(site):
    first = make_plan(site, published=True)
    revision, following = make_plan(site, revises=first.pk), make_plan(site, MONDAY + timedelta(weeks=1))
    first.status = revision.status = following.status = "optimal"
    assert plan_proof(first) == "Proven shortest. Ways are compared by the time that they take."
    assert "with the fixed rounds kept" in plan_proof(revision)
    assert "follow on from the published one" in plan_proof(following)


def test_with_a_weak_bound_the_last_gain_is_told():
    points = [{"seconds": at, "value": cost, "distance": cost} for at, cost in ((1, 2000), (8, 1001), (40, 1000))]
    assert last_gain(Job(progress=points, seconds_spent=50)) == "The plan last improved 42 s ago."
    assert "42 s before the search ended" in last_gain(Job(progress=points, seconds_spent=50, state="done"))


def test_figures():
    assert [distance(m) for m in (4, 840, 999.7, 51_692.13, 141_280)] == [
        "4.0 m",
        "840 m",
        "1.00 km",
        "51.69 km",
        "141.3 km",
    ]
    assert [duration(s) for s in (45, 59.8, 720, 3599, 11_100)] == [
        "45 s",
        "1 min",
        "12 min",
        "1 h 00 min",
        "3 h 05 min",
    ]
