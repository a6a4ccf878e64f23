from datetime import time, timedelta

import pytest

from planner.formats.natural import natural_key
from planner.models import Instrument
from planner.schedule import ScheduleError, week_schedule
from planner.schedule.geometry import point_along
from tests.factories import MONDAY, make_site
from tests.schedule.handmade import THURSDAY, handmade_plan


@pytest.fixture
def site(db):
    return make_site()


def first_round(site):
    return week_schedule(handmade_plan(site), MONDAY).rounds[0]


def test_instruments_come_by_chainage_in_the_direction_walked(site):
    readings = first_round(site).readings
    # Both drains are walked against their chainage, and the weir in Drain 2 is of another task than the piezometer.
    assert [reading.tag for reading in readings] == ["PZ-4", "WE-1", "PZ-3", "PZ-2", "PZ-1", "WE-2"]
    assert [reading.order for reading in readings] == [1, 2, 3, 4, 5, 6]
    assert readings[1].point == pytest.approx((190, 40, 70))


def test_instruments_with_no_chainage_are_half_way_in_the_order_of_their_tags(site):
    like = site.instruments.get(tag="PZ-1")
    for tag in ("PZ-10", "PZ-9"):
        Instrument.objects.create(site=site, tag=tag, type=like.type, gallery=like.gallery)
    stop = next(stop for stop in first_round(site).stops if stop.gallery == "Drain 1")
    assert [reading.tag for reading in stop.readings] == ["PZ-2", "PZ-9", "PZ-10", "PZ-1"]


def test_times_follow_speed_climbing_and_reading(site):
    site.readers.update(speed_m_s=1)
    site.day_start = time(7, 30)
    site.save()
    round_ = first_round(site)
    assert round_.readings[0].at == time(7, 30, 30)
    # 200 m of crest, 50 m of stairs with 4 x 30 m for going down, 10 m of drain, and one reading of 150 s.
    assert round_.readings[1].at == time(7, 38, 50)
    assert (round_.length_m, round_.distance_m, round_.climb_m) == (500, 500 + 4 * 30 + 8 * 30, 30)
    assert (round_.walking_seconds, round_.reading_seconds, round_.ends) == (860, 800, time(7, 57, 40))
    assert round_.shift_share == pytest.approx(1660 / (7 * 3600))


def test_a_slope_is_climbed_and_a_lift_is_not(site):
    site.junctions.filter(name="A").update(elevation=107)
    site.galleries.filter(name="West stairs").update(kind="lift")
    round_ = first_round(site)
    assert (round_.climb_m, round_.legs[1].descent_m) == (7, 7)


def test_a_junction_is_a_stop_of_its_own(site):
    round_ = first_round(site)
    assert [(stop.number, stop.place, stop.leg) for stop in round_.stops] == [
        (1, "Crest 1", 0),
        (2, "Drain 2", 3),
        (3, "Drain 1", 4),
        (4, "C", 4),
    ]
    assert [leg.stop for leg in round_.legs] == [1, None, None, 2, 3, None]


def test_totals_agree_with_the_checked_plan(site):
    plan = handmade_plan(site)
    week = week_schedule(plan, THURSDAY)
    assert (week.monday, len(week.days), week.published) == (MONDAY, 7, True)
    assert (week.totals.rounds, week.totals.readers, week.totals.readings) == (3, 2, plan.readings)
    assert week.totals.distance_m == pytest.approx(plan.distance)


def test_later_edits_to_the_site_change_nothing(site):
    plan = handmade_plan(site)
    before = week_schedule(plan, MONDAY)
    site.instruments.filter(tag="PZ-1").delete()
    site.junctions.update(x=5)
    site.readers.update(speed_m_s=3)
    assert week_schedule(site.plans.get(), MONDAY) == before


def test_one_reader_is_followed_through_a_renaming(site):
    plan = handmade_plan(site)
    site.readers.filter(name="Reader 1").update(name="Reader 3")
    site.readers.filter(name="Reader 2").update(name="Reader 1")
    assert [reading.tag for _, reading in week_schedule(plan, MONDAY, "Reader 1").readings()] == ["PD-1"]
    assert [round_.date for round_ in week_schedule(plan, MONDAY, "Reader 3").rounds] == [MONDAY, THURSDAY]


def test_a_newcomer_has_no_rounds_and_never_inherits_those_of_a_namesake(site):
    plan = handmade_plan(site)
    site.readers.create(name="Reader 9")
    assert week_schedule(plan, MONDAY, "Reader 9").rounds == ()
    site.readers.filter(name="Reader 1").update(name="Reader 3")
    site.readers.create(name="Reader 1")
    with pytest.raises(ScheduleError, match="someone else"):
        week_schedule(plan, MONDAY, "Reader 1")


def test_an_unknown_week_or_reader_is_explained(site):
    plan = handmade_plan(site)
    with pytest.raises(ScheduleError, match="does not cover the week of 2027-01-11"):
        week_schedule(plan, MONDAY + timedelta(days=7))
    with pytest.raises(ScheduleError, match="Did you mean “Reader 2”"):
        week_schedule(plan, MONDAY, "Raeder 2")


def test_a_bend_with_no_elevation_lies_on_the_slope(site):
    site.galleries.filter(name="East stairs").update(bends=[[200, 10, None]])
    assert first_round(site).legs[2].path == ((200, 0, 100), (200, 10, 92.5), (200, 40, 70))


def test_a_point_along_a_line_of_no_length():
    assert point_along([(1, 2, 3), (1, 2, 3)], 0.5) == (1, 2, 3)


def test_names_sort_as_people_count():
    assert sorted(["r10", "R2", "7", "r²"], key=natural_key) == ["7", "R2", "r10", "r²"]
