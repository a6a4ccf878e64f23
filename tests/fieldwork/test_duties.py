"""Planning, the due list, the report, the site check and the preview give one answer. 4 January 2027 is a Monday."""

from datetime import timedelta

import pytest
from django.urls import reverse

from planner.access import Role
from planner.fieldwork import mark_rest, published_week, report
from planner.jobs import run_now
from planner.models import Mark
from planner.planning import PlanRequest, morning
from planner.planning.staleness import conflicts
from planner.sitecheck import check_site
from tests.fieldwork.people import client_of
from tests.fieldwork.small_site import WEEKLY, dates_of, on

DECEMBER = on(31, 12, 2026)
EVERY_DAY = {"at_least": "Mon-Fri: 5"}


def decisions(dam):
    return {decision.kind: decision for decision in morning(dam.site).decisions}


@pytest.fixture
def uneven(small):
    dam = small(on(1), DECEMBER, max_gap_days=30)
    dam.read(on(5), on(10), on(30, 3))
    dam.go_to(on(1, 4))
    return dam


def test_enough_readings_do_not_hide_a_long_gap(uneven):
    (breach,) = report(uneven.site, on(1), on(31, 3)).breaches
    assert (breach.kind, breach.first, breach.last, breach.due, breach.days) == ("gap", on(10), on(30, 3), on(9, 2), 79)
    row = uneven.row_of(on(1), on(31, 3))
    assert (row.breaches, row.longest_gap_days, row.done, row.short) == (1, 79, 3, 2)


def test_a_change_of_calendar_leaves_the_past_alone(uneven):
    uneven.go_to(on(1, 6))
    before = report(uneven.site, on(1), on(31, 3))
    uneven.change(calendar=uneven.calendar("weekly", **WEEKLY))
    assert report(uneven.site, on(1), on(31, 3)) == before
    assert before.totals["required"] == 3


def test_an_instrument_that_fails_still_owes_what_it_missed(small):
    dam = small(on(1), on(30, 12, 2026), **WEEKLY)
    dam.go_to(on(1, 2))
    dam.change(status="faulty")
    assert dam.row_of(on(1), on(31)).short == 4


def test_a_new_instrument_owes_nothing_before_it_came_and_is_at_risk(small):
    dam = small(on(4), **WEEKLY)
    dam.plan(on(4), weeks=4)
    dam.read(on(4))
    dam.go_to(on(11))
    dam.add("PZ-2")
    row = dam.row_of(on(1, 1, 2026), DECEMBER, "PZ-2")
    assert (row.required, row.short, row.breaches) == (0, 0, 0)
    assert dam.due(tag="PZ-2").state == "at risk"
    assert "PZ-2" in decisions(dam)["outgrown"].items[0].text


def test_a_retired_instrument_leaves_the_rounds_and_the_planner_is_told(small):
    dam = small(on(4), **WEEKLY)
    dam.add("PZ-2")
    plan = dam.plan(on(4), weeks=2)
    dam.read(on(4))
    dam.go_to(on(6))
    dam.change(status="retired")
    tags = [
        [r.tag for round_ in published_week(dam.site, day).rounds for r in round_.readings] for day in (on(4), on(11))
    ]
    assert tags == [["PZ-1", "PZ-2"], ["PZ-2"]]
    told = decisions(dam)["outgrown"]
    assert ("PZ-1" in told.items[0].text, told.plan_id) == (True, plan.pk)


@pytest.mark.parametrize("is_revision", [False, True])
def test_a_reading_that_was_never_marked_goes_first(small, is_revision):
    dam = small(on(4), on(8) - timedelta(days=91), max_gap_days=91)
    plan = dam.plan(on(4), weeks=4 if is_revision else 1)
    assert dates_of(plan) == [on(8)]
    dam.go_to(on(11))
    later = dam.plan(on(4), revises=plan.pk) if is_revision else dam.plan(on(11), weeks=4)
    assert [day for day in dates_of(later) if day > on(8)] == [on(11)]


def test_an_overdue_cycle_takes_the_first_day(small):
    dam = small(on(4), on(1, 10, 2026), priority=5, cycle_weeks=4, readings=1)
    assert dates_of(dam.plan(on(4)))[0] == on(4)


def test_a_plan_made_in_midweek_puts_nothing_on_a_past_day(small):
    dam = small(on(6), max_gap_days=365)
    assert dates_of(dam.plan(on(4))) == [on(6)]


def test_a_plan_looks_ahead_to_a_closure(small):
    dam = small(on(4), on(2, 2) - timedelta(days=91), max_gap_days=91)
    dam.site.absences.create(start=on(1, 2), end=on(19, 2), gallery=dam.gallery)
    assert dates_of(dam.plan(on(4), weeks=4)) == [on(29)]


def test_an_alert_after_publishing_is_at_risk_at_once_and_overdue_the_next_day(small):
    dam = small(on(4), **WEEKLY)
    dam.plan(on(4), weeks=4)
    dam.read(on(4))
    dam.go_to(on(11))
    dam.alert(on(11), on(29), **EVERY_DAY)
    assert [dam.due(day).state for day in (on(11), on(12))] == ["at risk", "overdue"]


def test_a_daily_instrument_is_overdue_after_one_lost_day(small):
    dam = small(on(4), **EVERY_DAY)
    dam.read(on(4))
    assert [(dam.due(day).due_by, dam.due(day).state) for day in (on(5), on(6))] == [(on(5), "ok"), (on(5), "overdue")]


def test_keeping_the_calendar_around_a_holiday_raises_no_alarm(small):
    dam = small(on(4), combinations="Mon | Fri")
    dam.site.absences.create(start=on(11))
    dam.read(on(4))
    assert {dam.due(on(day)).state for day in range(5, 16)} == {"ok"}
    dam.read(on(15))
    dam.go_to(on(18))
    assert report(dam.site, on(4), on(17)).breaches == ()


def test_the_plan_and_the_list_agree_on_an_alert_that_is_no_denser(small):
    dam = small(on(4), combinations="Mon Tue")
    dam.alert(on(4), on(31), combinations="Mon Thu")
    planned = dates_of(dam.plan(on(4), weeks=4))
    for day in (on(number) for number in range(4, 32)):
        dam.go_to(day)
        assert dam.due().state == "ok"
        dam.read(*{day}.intersection(planned))
    assert report(dam.site, on(4), on(31)).breaches == ()


def test_a_replan_that_leaves_the_next_plan_short_puts_it_at_risk(small):
    dam = small(on(4), on(20, 12, 2026), max_gap_days=40)
    january = dam.plan(on(4), weeks=4)
    assert (dates_of(january), dates_of(dam.plan(on(1, 2), weeks=4)), dam.due().state) == ([on(29)], [], "ok")
    dam.site.absences.create(start=on(11), end=on(31), gallery=dam.gallery)
    assert dates_of(dam.plan(on(4), revises=january.pk)) == [on(8)]
    assert (dam.due().state, decisions(dam)["at-risk"].week) == ("at risk", on(15, 2))


def test_a_round_is_marked_on_the_day_on_which_it_was_really_made(small):
    dam = small(on(4), **WEEKLY)
    assert dates_of(dam.plan(on(4))) == [on(4)]
    dam.go_to(on(8))
    assert decisions(dam)["unrecorded"].items[0].date == on(4)
    mark_rest(dam.site, published_week(dam.site, on(4)).rounds[0], "done", read_on=on(7))
    assert (dam.due().last_read, dam.row_of(on(7), on(7)).done, dam.row_of(on(4), on(4)).done) == (on(7), 1, 0)
    assert "unrecorded" not in decisions(dam)


def test_catching_up_does_not_break_the_least_gap_unmarked(small):
    dam = small(on(4), cycle_weeks=1, readings=2, min_gap_days=3)
    dam.site.absences.create(start=on(7))
    dam.site.absences.create(start=on(5))
    plan = dam.plan(on(4))
    assert dates_of(plan) == [on(4), on(8)]
    dam.read(on(4), state="skipped", note="Flooded")
    dam.go_to(on(6))
    revised = dam.plan(on(4), revises=plan.pk)
    assert dates_of(revised)[-2:] == [on(6), on(8)]
    assert on(8) in [moved.date for moved in revised.snapshot.moved]


def test_a_long_plan_does_not_read_an_interval_early(small):
    dam = small(on(4), on(1, 9, 2026), max_gap_days=365)
    plan = dam.plan(on(4), weeks=52)
    (calendar,) = plan.problem.calendars.values()
    free = (days for days, price in zip(calendar.combinations, calendar.penalties, strict=True) if price < 10)
    gaps = {(on(4) - on(1, 9, 2026)).days + day - 1 for days in free for day in days}
    assert (min(gaps) >= 292, max(gaps) <= 365, dates_of(plan)) == (True, True, [on(1, 9)])


def test_working_days_are_those_of_readers_who_may_use_the_device(small):
    dam = small(on(4), cycle_weeks=1, readings=1)
    dam.site.readers.create(name="Weekends", work_days="Sat Sun", all_devices=False)
    dam.read(on(4))
    assert dam.due().due_by == on(15)
    form = {"site": dam.site.pk, "id": dam.type.calendar_id, "kind": "spacing"} | WEEKLY
    preview = client_of(dam.site, Role.PLANNER).post(reverse("admin:planner_calendar_preview"), form).json()
    assert "11 days" in preview["limit"]
    dam.change(calendar=dam.calendar("Saturdays", combinations="Sat"))
    assert any("Saturdays" in finding.message for finding in check_site(dam.site))


def test_a_renamed_device_keeps_its_conflict(small):
    dam = small(on(4), **WEEKLY)
    plan = dam.plan(on(4))
    dam.site.absences.create(start=on(4), end=on(8), device=dam.device)
    before = conflicts(plan)
    dam.site.devices.update(name="water level meter")
    assert [line.replace("dip meter", "water level meter") for line in before] == conflicts(plan) != []


def test_a_reading_on_the_eve_of_a_change_starts_the_new_gap(small):
    dam = small(on(4), **WEEKLY)
    dam.read(on(6))
    dam.go_to(on(7))
    dam.change(calendar=dam.calendar("slow", cycle_weeks=8, readings=1, max_gap_days=60))
    assert dam.due().due_by <= on(6) + timedelta(days=60)


def test_with_room_for_one_a_day_the_overdue_go_by_priority(small):
    dam = small(on(4), on(1, 10, 2026), priority=2, max_gap_days=30)
    dam.site.instrument_types.update(reading_seconds=5 * 3600)
    kinds = {"PZ-2": (5, {"period": "month", "readings": 1}), "PZ-3": (4, {"cycle_weeks": 4, "readings": 1})}
    for tag, (priority, rule) in kinds.items():
        dam.add(tag, last_read=on(1, 10, 2026), priority=priority, calendar=dam.calendar(tag, **rule))
    plan = run_now(dam.site, PlanRequest(start=on(4), seconds=1)).plan
    assert [dates_of(plan, tag)[0] for tag in ("PZ-2", "PZ-3", "PZ-1")] == [on(4), on(5), on(6)]


def test_an_instrument_that_slipped_returns_to_its_neighbours_days(small):
    dam = small(on(4), cycle_weeks=4, readings=1)
    neighbours = [dam.add(tag) for tag in ("PZ-2", "PZ-3")]
    dam.go_to(on(1, 2))
    dam.read(on(5))
    Mark.objects.bulk_create(Mark(site=dam.site, instrument=row, date=on(13), state="done") for row in neighbours)
    plan = dam.plan(on(1, 2))
    assert dates_of(plan) == dates_of(plan, "PZ-2")


def test_a_first_reading_that_was_lost_is_given_as_the_cause(small):
    dam = small(on(4), max_gap_days=45)
    dam.plan(on(4))
    dam.go_to(on(6))
    assert [b.cause for b in report(dam.site, on(4), on(6)).breaches] == ["Planned for 2027-01-04, and not recorded."]


def test_an_old_breach_keeps_the_name_of_its_calendar(small):
    dam = small(on(4), **WEEKLY)
    dam.go_to(on(18))
    dam.change(calendar=dam.calendar("Mondays", combinations="Mon"))
    assert {breach.calendar for breach in report(dam.site, on(4), on(17)).breaches} == {"own"}


def test_retiring_an_instrument_changes_no_earlier_figure(small):
    dam = small(on(4), max_gap_days=30)
    dam.read(on(4), on(14), on(20))
    dam.go_to(on(25))
    before = report(dam.site, on(4), on(22))
    dam.change(status="retired")
    assert (report(dam.site, on(4), on(22)), before.share.duties) == (before, 2)


def test_a_season_returns_each_year_and_spans_new_year(small):
    dam = small(on(1, 6), period="month", readings=1)
    dam.alert(on(1, 11, 2026), on(31, 3), **WEEKLY)
    dam.site.alert_levels.update(yearly=True)
    months = [(on(1, 10), on(31, 10)), (on(6, 12), on(2, 1, 2028)), (on(1, 5, 2028), on(31, 5, 2028))]
    assert [dam.row_of(*dates).required for dates in months] == [1, 4, 1]


def test_a_site_with_no_log_takes_its_plans_as_walked_and_says_so(small):
    dam = small(on(4), **WEEKLY)
    dam.site.marks.all().delete()
    dam.plan(on(4), weeks=4)
    dam.go_to(on(20))
    viewer = client_of(dam.site, Role.VIEWER)
    pages = [reverse(name, args=[dam.site.pk]) for name in ("week", "attention", "report")]
    pages.append(reverse("instrument", args=[dam.site.pk, dam.row.pk]))
    assert all("taken as walked" in viewer.get(page).text for page in pages)
    assert (dam.due().state, dam.due().last_read) == ("ok", on(18))
    dam.read(on(4))
    assert dam.due().state == "overdue"
    assert not any("taken as walked" in viewer.get(page).text for page in pages)
