"""Holidays, absences, alert levels, and following on from a published plan."""

from datetime import date
from itertools import pairwise

import pytest

from planner.planning import PlanningError, PlanRequest, conflicts, prepare
from tests.factories import MONDAY, away, day, days_read, follow, make_plan


def choices(site, tag, start=MONDAY, **options):
    """Each set of days on which an instrument may be read, with its penalty."""
    prepared = prepare(site, PlanRequest(start=start, **options))
    name = next(name for name, task in prepared.snapshot.tasks.items() if tag in [one.tag for one in task.instruments])
    calendar = prepared.problem.calendars[prepared.problem.task_by_id[name].calendar]
    return {days: calendar.penalty(index) for index, days in enumerate(calendar.combinations)}


def alert(site, first, last, calendar, name="High reservoir"):
    level = site.alert_levels.create(name=name, start=day(first), end=day(last), calendar=calendar)
    level.types.add(site.instrument_types.get(name="piezometer"))


def test_absences_become_days_of_the_problem(site):
    away(site, 2, 3, reader="Reader 1")
    away(site, 5)
    away(site, -5, 1, device="dip meter")
    away(site, 2, gallery="Drain 2")
    problem = prepare(site, PlanRequest(start=MONDAY)).problem
    assert [reader.days for reader in problem.readers] == [(1, 4), (1, 2, 3, 4)]
    assert problem.device_by_id["dip meter"].day_counts == (1, 2, 2, 2, 2, 2, 2)
    assert problem.link_by_id["Drain 2"].closed_days == (2,)


def test_a_holiday_takes_another_allowed_set_of_days_before_it_moves_anything(site):
    away(site, 11)
    allowed = choices(site, "WE-1", weeks=3)
    assert allowed[1, 4, 9, 12, 15, 18] == allowed[2, 5, 9, 12, 16, 19] == 0
    assert make_plan(site, weeks=3).moved == 0


@pytest.mark.parametrize(
    "out", [{}, {"gallery": "Crest 2"}, {"device": "coordinometer"}, {"reader": "Reader 1"}], ids=str
)
def test_a_reading_whose_day_cannot_work_moves_to_the_nearest_at_a_penalty(site, out):
    site.readers.filter(name="Reader 2").update(all_devices=False)
    follow(site, "PD-1", combinations="Fri")
    away(site, 5, **out)
    plan = make_plan(site, weeks=2)
    assert days_read(plan, "PD-1") == [4, 12]
    assert [(moved.due, moved.date) for moved in plan.snapshot.moved] == [(day(5), day(4))]
    assert plan.penalty > 0


def test_a_closed_gallery_also_stops_readings_beyond_it(site):
    away(site, 1, 2, gallery="West stairs")
    away(site, 1, 3, gallery="East stairs")
    assert list(choices(site, "PZ-1")) == [(3,), (4,), (5,)]


def test_a_week_long_closure_moves_the_reading_into_the_next_week(site):
    follow(site, "PD-1", combinations="Fri")
    away(site, 1, 7, gallery="Crest 2")
    plan = make_plan(site, weeks=2)
    assert (days_read(plan, "PD-1"), plan.moved, plan.missed) == ([8, 12], 1, 0)


def test_a_daily_reading_on_a_holiday_is_listed_as_missed(site):
    follow(site, "PD-1", combinations="Mon-Fri")
    away(site, 3)
    (missed,) = make_plan(site).snapshot.missed
    assert (missed.date, missed.reason) == (day(3), "On that day it is a holiday, and no other day is free.")


def test_a_reading_with_no_possible_day_stops_the_plan_unless_misses_are_allowed(site):
    away(site, 1, 7, gallery="Crest 2")
    with pytest.raises(PlanningError, match=r"PD-1.*cannot be read on any day of this plan: Crest 2 is closed"):
        make_plan(site)
    assert make_plan(site, short_handed=True).missed == 1


def test_a_countrys_holidays_are_days_off(site):
    site.holiday_country = "BR"
    plan = make_plan(site, date(2027, 4, 19))
    assert "Tiradentes" in plan.snapshot.holidays[date(2027, 4, 21)]
    assert plan.problem.readers[0].days == (1, 2, 4, 5)


def test_the_next_plan_keeps_the_rhythm_that_one_holiday_disturbed(site):
    away(site, 15)
    assert days_read(make_plan(site, weeks=3, published=True), "PZ-1") == [1, 8, 16]
    allowed = choices(site, "PZ-1", day(22))
    assert [days for days, penalty in allowed.items() if not penalty] == [(1,)]
    assert prepare(site, PlanRequest(start=day(22))).start.routes


def test_a_draft_is_not_followed(site):
    make_plan(site)
    assert not any(choices(site, "PZ-1", day(8)).values())


def test_gaps_hold_across_the_seam_at_the_years_end(site, set_today):
    follow(site, "PZ-3", cycle_weeks=1, readings=1, min_gap_days=6, max_gap_days=8)
    away(site, -6, -4)
    set_today(-6)
    assert days_read(make_plan(site, date(2026, 12, 28), published=True), "PZ-3") == [-3]
    assert set(choices(site, "PZ-3")) == {(3,), (4,), (5,)}


def test_a_cycle_runs_on_into_the_next_plan(site):
    follow(site, "PZ-3", cycle_weeks=2, combinations="Wed2")
    assert days_read(make_plan(site, weeks=3, published=True), "PZ-3") == [10]
    assert days_read(make_plan(site, day(22)), "PZ-3") == [24]


def test_an_interval_counts_from_the_published_reading(site):
    follow(site, "PZ-3", max_gap_days=30)
    plans = [make_plan(site, day(1 + 7 * week), published=True) for week in range(5)]
    assert [days_read(plan, "PZ-3") for plan in plans] == [[1], [], [], [], [31]]


def test_an_alert_level_switches_its_types_between_two_dates(site):
    alert(site, 10, 16, site.calendars.create(name="daily", cycle_weeks=1, combinations="Mon-Fri"))
    plan = make_plan(site, weeks=4)
    assert days_read(plan, "PZ-1") == [1, 8, 10, 11, 12, 15, 16, 22]
    assert days_read(plan, "PD-1") == [1, 8, 15, 22]


def test_the_denser_of_two_alerts_wins_and_none_thins_a_calendar(site):
    daily = follow(site, "PZ-3", combinations="Mon-Fri")
    alert(site, 1, 7, site.calendars.get(name="twice weekly"))
    alert(site, 4, 5, daily, "Earthquake")
    plan = make_plan(site)
    assert (days_read(plan, "PZ-1"), days_read(plan, "PZ-3")) == ([1, 4, 5], [1, 2, 3, 4, 5])


def test_an_alert_reads_an_interval_by_its_due_day(site):
    follow(site, "PZ-3", day(2 - 30), max_gap_days=30)
    alert(site, 1, 7, site.calendars.get(name="weekly"))
    assert [days for days, penalty in choices(site, "PZ-3").items() if penalty < 1] == [(1,), (2,)]
    assert days_read(make_plan(site), "PZ-3") == [1]


def test_an_interval_is_read_beside_an_alert_that_comes_too_late(site):
    follow(site, "PZ-3", day(2 - 30), max_gap_days=30)
    alert(site, 1, 7, site.calendars.create(name="Fridays", cycle_weeks=1, combinations="Fri"))
    plan = make_plan(site)
    assert (days_read(plan, "PZ-3"), plan.moved, plan.missed) == ([2, 5], 0, 0)


def test_an_interval_that_is_late_under_an_alert_is_marked(site):
    follow(site, "PZ-3", day(2 - 30), max_gap_days=30)
    alert(site, 1, 7, site.calendars.create(name="Fridays", cycle_weeks=1, combinations="Fri"))
    away(site, 1, 2, gallery="Drain 2")
    plan = make_plan(site)
    assert days_read(plan, "PZ-3") == [3, 5]
    assert [(m.date, m.due) for m in plan.snapshot.moved if plan.snapshot.tasks[m.task].alert] == [(day(3), day(2))]
    assert [(b.due, b.cause) for b in plan.duties.breaches if b.asked == 30] == [(day(2), "Drain 2 is closed.")]


@pytest.mark.parametrize("due", [1, 3, 6, 9, 12])
@pytest.mark.parametrize(("first", "last", "days"), [(1, 7, "Mon"), (3, 14, "Fri"), (8, 12, "Mon | Fri")])
def test_no_interval_runs_out_around_an_alert(site, due, first, last, days):
    follow(site, "PZ-3", day(due - 12), max_gap_days=12)
    alert(site, first, last, site.calendars.create(name="alert", cycle_weeks=1, combinations=days))
    read = [due - 12, *days_read(make_plan(site, weeks=4), "PZ-3"), 29]
    assert all(0 < later - earlier <= 12 for earlier, later in pairwise(read))


def test_a_short_alert_cannot_be_dodged(site):
    alert(site, 5, 5, site.calendars.get(name="twice weekly"))
    assert 5 in days_read(make_plan(site), "PZ-1")


def test_conflicts_name_what_later_absences_rule_out(site, set_today):
    plan = make_plan(site)
    assert conflicts(plan) == []
    away(site, 1, device="coordinometer")
    away(site, 4, reader="Reader 1")
    away(site, 4, gallery="Drain 2")
    assert conflicts(plan) == [
        "Reader 1 is away on Thursday 7 January, but has a round.",
        "Drain 2 is closed on Thursday 7 January, but Reader 1 walks it.",
        "Monday 4 January needs 1 coordinometer and there are none.",
    ]
    set_today(5)
    assert conflicts(plan) == []


def test_an_interval_due_on_a_holiday_just_after_the_plan_is_read_in_it(site):
    follow(site, "PZ-3", day(8 - 30), max_gap_days=30)
    assert days_read(make_plan(site), "PZ-3") == []
    away(site, 8)
    assert len(days_read(make_plan(site), "PZ-3")) == 1
