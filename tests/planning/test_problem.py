"""A site as a Problem, in weeks with nothing unusual."""

import pytest

import routing
from planner.models import Plan
from planner.planning import PlanningError, PlanRequest, Prepared, prepare, store_plan
from routing.problem import Periods, Spacing
from tests.factories import MONDAY, away, day, days_read, first_fit, follow, make_plan


def problem_of(site, **options):
    return prepare(site, PlanRequest(start=MONDAY, **options)).problem


def in_time(calendar):
    """The sets of days that cost less than a metre, cheapest first."""
    return [days for index, days in enumerate(calendar.combinations) if calendar.penalty(index) < 1]


def test_instruments_of_one_type_calendar_and_place_are_one_task(site):
    site.instrument_types.update(sample_kg=0.5)
    site.instruments.filter(tag="PZ-3").update(status="faulty")
    tasks = problem_of(site).task_by_id
    task = tasks["piezometer in Drain 1 (weekly)"]
    assert (task.link, task.device, task.seconds, task.load, task.weight) == ("Drain 1", "dip meter", 300, 1, 6)
    assert tasks["weir at C (twice weekly)"].node == "C"
    assert len(tasks) == 5


def test_climbing_counts_as_level_metres_and_nothing_is_rounded(site):
    site.galleries.filter(name="Crest 1").update(length_m=0.4)
    links = problem_of(site).link_by_id
    assert (links["West stairs"].length, links["West stairs"].back_length) == (50 + 30 * 4, 50 + 30 * 8)
    assert (links["Crest 1"].length, links["Crest 1"].back_length) == (0.4, None)


def test_readers_and_rules_carry_over(site):
    site.readers.filter(name="Reader 2").update(all_devices=False, work_days="Tue Sat", sample_capacity_kg=2)
    site.single_departure = site.same_direction = True
    site.reader_habit = "rotate"
    problem = problem_of(site, even_loads=True, aim="readers")
    second = problem.reader_by_id["Reader 2"]
    assert (second.days, second.devices, second.capacity, second.shift_seconds) == ((2, 6), (), 2, 7 * 3600)
    assert all(dict(problem.rules).values())
    assert problem.objective == "readers"


def test_cycles_of_one_two_and_four_weeks_mix_and_keep_their_rhythm(site):
    follow(site, "PZ-3", cycle_weeks=2, combinations="Mon1 | Tue2")
    follow(site, "PZ-4", cycle_weeks=4, readings=1)
    problem = problem_of(site, weeks=2)
    assert problem.days == 28
    assert len(problem.calendars) == 4
    assert problem.calendars["twice weekly"].combinations == (
        (1, 4, 8, 11, 15, 18, 22, 25),
        (2, 5, 9, 12, 16, 19, 23, 26),
    )
    assert problem.calendars["calendar of PZ-3"].combinations == ((1, 15), (9, 23))
    assert len(problem.calendars["calendar of PZ-4"].combinations) == 20
    assert problem_of(site, weeks=6).days == 42


def test_minimums_are_listed_unless_more_readings_are_the_aim(site):
    follow(site, "PZ-3", at_least="Mon-Wed: 2 | Fri: 1")
    assert problem_of(site).calendars["calendar of PZ-3"].combinations == ((1, 2, 5), (1, 3, 5), (2, 3, 5))
    assert isinstance(problem_of(site, aim="coverage").calendars["calendar of PZ-3"], Periods)


def test_a_rule_with_very_many_sets_of_days_is_never_listed_in_full(site):
    follow(site, "PZ-3", cycle_weeks=4, readings=10)
    assert isinstance(problem_of(site).calendars["calendar of PZ-3"], Spacing)
    sample = problem_of(site, weeks=8).calendars["calendar of PZ-3"].combinations
    assert 5 < len(sample) <= 200
    assert {len(days) for days in sample} == {20}


@pytest.mark.parametrize(("last_read", "allowed"), [(-27, [(3,), (2,), (1,)]), (-24, [(d,) for d in range(5, 0, -1)])])
def test_an_interval_falls_due_from_the_last_reading(site, last_read, allowed):
    follow(site, "PZ-3", day(last_read), max_gap_days=30)
    calendar = problem_of(site).calendars["calendar of PZ-3"]
    assert in_time(calendar) == allowed


def test_an_interval_is_left_out_until_due_and_repeats_in_a_long_plan(site):
    follow(site, "PZ-3", day(-10), max_gap_days=30)
    assert days_read(make_plan(site), "PZ-3") == []
    for days in in_time(problem_of(site, weeks=12).calendars["calendar of PZ-3"]):
        assert all(later - earlier <= 30 for earlier, later in zip((-10, *days), (*days, 85), strict=True))


@pytest.mark.parametrize("last_read", [None, day(-200)])
def test_an_overdue_reading_pays_for_each_day_that_it_waits(site, last_read):
    follow(site, "PZ-3", last_read, max_gap_days=91)
    calendar = problem_of(site).calendars["calendar of PZ-3"]
    assert calendar.combinations == ((1,), (2,), (3,), (4,), (5,))
    assert calendar.penalties[0] == 0
    assert list(calendar.penalties) == sorted(set(calendar.penalties))


def test_the_site_check_comes_first(site):
    site.devices.filter(name="coordinometer").update(weight_kg=30)
    with pytest.raises(PlanningError, match=r"coordinometer.*PD-1"):
        problem_of(site)
    (missed,) = make_plan(site, short_handed=True).snapshot.missed
    assert "what they may carry" in missed.reason


def test_a_site_with_no_instrument_gets_an_empty_plan(site):
    site.instruments.all().delete()
    plan = make_plan(site)
    assert (plan.distance, plan.weeks, plan.rounds.count()) == (0, 1, 0)


def test_a_prepared_plan_survives_json_and_edits_to_the_site(site):
    away(site, 4, 5)
    prepared = prepare(site, PlanRequest(start=MONDAY))
    copy = Prepared.model_validate_json(prepared.model_dump_json())
    site.instruments.all().delete()
    site.readers.all().delete()
    plan = store_plan(site, copy, first_fit(prepared.problem))
    assert (plan.readings, plan.moved) == (9, 2)


def test_a_plan_that_breaks_a_rule_is_not_stored(site):
    with pytest.raises(PlanningError, match="is never read"):
        store_plan(site, prepare(site, PlanRequest(start=MONDAY)), routing.Plan())
    assert not Plan.objects.exists()


def test_queries_do_not_grow_with_the_site(site, django_assert_max_num_queries):
    kind, gallery = site.instrument_types.first(), site.galleries.first()
    for number in range(30):
        site.instruments.create(tag=f"N-{number}", type=kind, gallery=gallery)
    with django_assert_max_num_queries(49):
        problem_of(site)
