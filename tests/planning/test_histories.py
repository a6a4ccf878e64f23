"""Seeded random sites, taken through a plan and a chain of revisions."""

from random import Random

import pytest

from planner.planning import PlanRequest, prepare, store_plan
from routing.check import check_routes
from tests.factories import MONDAY, away, day, follow, make_plan

CALENDARS = [
    {"combinations": "Mon"},
    {"combinations": "Fri"},
    {"combinations": "Mon-Fri"},
    {"combinations": "Mon Wed | Tue Thu | Wed Fri"},
    {"cycle_weeks": 2, "combinations": "Mon1 | Thu2"},
    {"cycle_weeks": 1, "readings": 2, "min_gap_days": 2, "max_gap_days": 5},
    {"cycle_weeks": 2, "readings": 1},
    {"cycle_weeks": 2, "readings": 5},
    {"at_least": "Mon-Wed: 1 | Thu-Sun: 1"},
    {"max_gap_days": 9},
    {"max_gap_days": 30},
]
OUT = [{}, {"reader": "Reader 1"}, {"device": "coordinometer"}, {"gallery": "Drain 2"}]


def unsettle(site, random):
    """Random calendars, absences and perhaps an alert, with room for every reading."""
    site.readers.update(carry_kg=None)
    for tag in ("PZ-1", "PZ-3", "PZ-4", "PD-1", "WE-1"):
        follow(site, tag, random.choice([None, day(-random.randrange(25))]), **random.choice(CALENDARS))
    for _ in range(random.randrange(4)):
        first = random.randint(1, 21)
        away(site, first, first + random.choice([0, 0, 1, 6]), **random.choice(OUT))
    if random.random() < 0.4:
        first, twice = random.randint(-3, 18), site.calendars.get(name="twice weekly")
        alert = site.alert_levels.create(name="Flood", start=day(first), end=day(first + 8), calendar=twice)
        alert.types.set(site.instrument_types.all())


@pytest.mark.parametrize("seed", range(12))
def test_a_revision_with_nothing_new_can_keep_every_round(site, seed):
    random = Random(seed)
    unsettle(site, random)
    plan = original = make_plan(site, weeks=3)
    for first in sorted(random.sample(range(1, 22), 2)):
        prepared = prepare(site, PlanRequest(start=MONDAY, revises=plan.pk, from_date=day(first)))
        verdict = check_routes(prepared.problem, prepared.start.routes)
        assert verdict.faults == []
        plan = store_plan(site, prepared, prepared.start.model_copy(update={"distance": verdict.distance}))
        assert (plan.readings, plan.missed) == (original.readings, original.missed)
