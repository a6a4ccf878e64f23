import pytest
from django.urls import reverse

from planner.planning import compare, plan_for
from tests.factories import MONDAY, away, day, days_read, make_plan, make_site

PIEZOMETERS = "piezometer in Drain 1 (weekly)"


def url(name, plan):
    return reverse(name, args=[plan.site_id, plan.pk])


def replan(client, plan, **fields):
    return client.post(url("plan-replan", plan), {"from_date": day(3), "seconds": 10, **fields})


def out_from(site, reader, number):
    return {"out": f"reader:{site.readers.get(name=reader).pk}", "start": day(number)}


def test_the_list_shows_each_version_and_its_state_in_a_fixed_number_of_queries(
    planner, site, django_assert_max_num_queries
):
    assert "No plan yet" in planner.get(reverse("plan-list", args=[site.pk])).text
    make_plan(site, weeks=2, published=True)
    for published in (True, False, False, False):
        make_plan(site, published=published)
    with django_assert_max_num_queries(11):
        page = planner.get(reverse("plan-list", args=[site.pk])).text
    assert "Published, 1 of 2 weeks" in page
    assert page.count("Review and publish") == 3


def test_a_reader_out_from_wednesday_is_planned_round_and_shown_before_publishing(planner, site, run_jobs, set_today):
    before = make_plan(site, weeks=2, published=True)
    set_today(3)
    assert "/jobs/" in replan(planner, before, **out_from(site, "Reader 1", 3), end=day(5)).url
    run_jobs()
    after = site.plans.first()
    assert (after.parent, plan_for(site, MONDAY)) == (before, before)
    assert {change.before for change in compare(before, after).changes} == {(day(4), "Reader 1")}
    page = planner.get(url("plan-compare", after)).text
    assert "2 readings change" in page
    assert "<summary>Thursday 7 January: the round goes from Reader 1 to Reader 2.</summary>" in page
    assert page.index("<summary>Thursday") < page.index("WE-1")
    planner.post(url("plan-publish", after), {"replacing": "1"})
    assert plan_for(site, MONDAY) == after


@pytest.mark.parametrize(
    ("fields", "last"),
    [
        ({}, 3),
        ({"lasts": "day"}, 3),
        ({"lasts": "week"}, 7),
        ({"lasts": "date", "end": day(9)}, 9),
        ({"lasts": "open"}, 14),
    ],
)
def test_an_absence_is_for_one_day_unless_more_is_chosen(planner, site, run_jobs, fields, last):
    before = make_plan(site, weeks=2, published=True)
    assert '<option value="day" selected>' in planner.get(url("plan-replan", before)).text
    replan(planner, before, **out_from(site, "Reader 1", 3), **fields)
    run_jobs()
    assert site.plans.first().snapshot.readers["Reader 1"].away == tuple(map(day, range(3, last + 1)))
    listed = planner.get(reverse("plan-dates", args=[site.pk])).text
    assert ("From Wed 6 Jan 2027, until further notice" in listed) == (last == 14)
    assert bool(make_plan(site, day(365), short_handed=True).snapshot.readers["Reader 1"].away) == (last == 14)


def test_the_board_says_day_off_only_of_a_day_that_a_reader_does_not_work(planner, site, run_jobs, set_today):
    site.readers.filter(name="Reader 2").update(work_days="Mon-Thu")
    before = make_plan(site, published=True)
    set_today(4)
    replan(planner, before, from_date=day(4), **out_from(site, "Reader 2", 4))
    run_jobs()
    site.absences.all().delete()
    page = planner.get(reverse("week", args=[site.pk]), {"plan": site.plans.first().pk})
    cells = [(row.reader, cell) for row in page.context["board"].rows for cell in row.cells]
    assert [(reader, cell.date) for reader, cell in cells if cell.day_off] == [("Reader 2", day(5))]
    assert (page.text.count("Day off"), page.text.count("Was to be away")) == (1, 1)


def test_a_skipped_reading_is_offered_again(planner, site, run_jobs):
    plan = make_plan(site, published=True)
    site.marks.create(instrument=site.instruments.get(tag="PZ-2"), date=MONDAY, state="skipped", reason="Flooded")
    assert "offered again: PZ-2" in planner.get(url("plan-replan", plan)).text
    replan(planner, plan)
    run_jobs()
    assert [len(days_read(site.plans.first(), tag)) for tag in ("PZ-1", "PZ-2")] == [1, 2]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"from_date": day(1)}, "That day is past"),
        ({"from_date": day(8)}, "This plan ends on"),
        ({"out": "holiday"}, "Give the first day"),
        ({"out": "holiday", "start": day(4), "end": day(3)}, "before the first"),
        ({"out": "holiday", "start": day(4), "lasts": "date"}, "Give the last day"),
        ({"out": "holiday", "start": day(4), "lasts": "open"}, "needs a last day"),
        ({"out": "reader:0", "start": day(4)}, "valid choice"),
    ],
)
def test_replanning_explains_a_bad_form(planner, site, set_today, fields, words):
    plan = make_plan(site)
    set_today(2)
    assert words in replan(planner, plan, **fields).text
    assert not site.absences.exists()


def test_a_locked_round_stops_a_clashing_absence_until_it_is_unlocked(planner, site):
    plan, round_ = make_plan(site), {"date": day(4), "reader": "Reader 1"}
    assert planner.post(url("round-lock", plan), round_ | {"locked": 1, "next": "/sites/#x"}).url == "/sites/#x"
    assert "Unlock it, or re-plan" in replan(planner, plan, **out_from(site, "Reader 1", 4)).text
    assert not site.absences.exists()
    assert planner.post(url("round-lock", plan), round_ | {"locked": 0, "next": "elsewhere"}).url.startswith("/sites/")
    assert replan(planner, plan, **out_from(site, "Reader 1", 4)).status_code == 302
    assert site.absences.get().end == day(4)


def test_a_move_shows_its_cost_or_broken_rule_and_is_stored_only_when_sent(planner, site):
    plan = make_plan(site)
    move = {"date": MONDAY, "reader": "Reader 2", "task": PIEZOMETERS, "to_reader": "Reader 1"}
    assert "It adds" in planner.get(url("plan-move", plan), move | {"to_date": day(2)}).text
    assert "but the limit is 7 kg" in planner.post(url("plan-move", plan), move | {"to_date": MONDAY}).text
    assert site.plans.count() == 1
    page = planner.post(url("plan-move", plan), move | {"to_date": day(2)}, follow=True).text
    assert "Moved piezometer in Drain 1 (weekly) from Monday 4 January to Reader 1 on Tuesday 5 January" in page
    assert days_read(site.plans.first(), "PZ-1") == [2]


def test_a_what_if_is_compared_and_cannot_be_published(planner, site, run_jobs):
    plan = make_plan(site, published=True)
    planner.post(url("plan-what-if", plan), {"change": "more-reader", "seconds": 10})
    run_jobs()
    trial = site.plans.first()
    assert list(trial.snapshot.readers) == ["Reader 1", "Reader 2", "Extra reader 1"]
    assert planner.get(url("plan-compare", trial)).context["other"] == plan
    assert "cannot be published" in planner.post(url("plan-publish", trial), follow=True).text
    assert (site.readers.count(), plan_for(site, MONDAY)) == (2, plan)


def test_publishing_stops_if_someone_else_has_published_meanwhile(planner, site):
    mine, theirs = make_plan(site), make_plan(site, published=True)
    assert "version 2 meanwhile" in planner.post(url("plan-publish", mine), {"replacing": ""}, follow=True).text
    assert plan_for(site, MONDAY) == theirs


def test_the_comparison_lists_moved_and_missed_readings_as_text(planner, site):
    site.instruments.filter(tag="PD-1").update(tag="<b>PD-1")
    away(site, 1, 7, gallery="Crest 2")
    away(site, 4, 5)
    page = planner.get(url("plan-compare", make_plan(site, short_handed=True))).text
    assert "&lt;b&gt;PD-1" in page
    assert "Crest 2 is closed" in page
    assert "Moved off their calendar" in page


def test_another_sites_plan_is_not_found(planner, site):
    plan, foreign = make_plan(site), make_plan(make_site("Other"))
    assert planner.get(url("plan-compare", plan), {"with": foreign.pk}).status_code == 404
    assert planner.get(reverse("plan-replan", args=[site.pk, foreign.pk])).status_code == 404
    assert planner.get(url("plan-move", plan), {"date": "soon", "reader": "Reader 1"}).status_code == 404


def test_absences_holidays_and_alerts_are_listed_and_planned_for(planner, site, run_jobs):
    site.holiday_country = "BR"
    site.save()
    away(site, 3, gallery="Crest 2")
    daily = site.calendars.create(name="daily", cycle_weeks=1, combinations="Mon-Fri")
    alert = site.alert_levels.create(name="High reservoir", start=day(4), end=day(5), calendar=daily)
    alert.types.add(site.instrument_types.get(name="pendulum"))
    page = planner.get(reverse("plan-dates", args=[site.pk])).text
    assert all(words in page for words in ("Crest 2", "High reservoir", "Tiradentes"))
    planner.post(reverse("plan-new", args=[site.pk]), {"start": MONDAY, "seconds": 10, "aim": "distance"})
    run_jobs()
    assert {4, 5} <= set(days_read(site.plans.get(), "PD-1"))
