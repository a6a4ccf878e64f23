import gzip
import json
from datetime import timedelta

import pytest
from django.contrib.auth.models import User
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains, assertRedirects

from planner.access import Role
from planner.exports.wording import provenance
from planner.jobs import workers
from planner.models import Absence, Calendar, Instrument, Mark, Reader
from planner.planning import WhatIf, publish
from planner.schedule import week_schedule
from tests.factories import MONDAY, make_plan, make_site

WEEK = timedelta(weeks=1)
TUESDAY = MONDAY + timedelta(days=1)
WEEK_QUERIES = 38


def test_the_board_shows_each_round_and_the_totals(site, get):
    plan = make_plan(site)
    response = get("week")
    cells = [cell for row in response.context["board"].rows for cell in row.cells if cell.round]
    assert {(cell.date, cell.round.reader) for cell in cells} == set(plan.rounds.values_list("date", "reader_name"))
    assert response.context["totals"].readings == 9
    assertContains(response, 'class="round-card', count=len(cells))
    for cell in cells:
        assertContains(response, f"{round(100 * cell.round.seconds / (7 * 3600))} % of shift")
    assertContains(response, "dip meter")


def test_the_weekend_has_columns_only_where_it_is_worked(site, get):
    make_plan(site)
    assert len(get("week").context["board"].columns) == 5
    site.readers.update(work_days="Mon-Sun")
    site.calendars.filter(name="twice weekly").update(combinations="Wed Sun")
    make_plan(site)
    assert len(get("week").context["board"].columns) == 7


def test_a_week_follows_its_published_plan_and_mentions_a_newer_draft(site, get):
    first = make_plan(site)
    assertContains(get("week"), "Review and publish")
    publish(first)
    draft = make_plan(site)
    response = get("week")
    assert response.context["plan"] == first
    assertContains(response, "Version 2 is a newer draft")
    assertNotContains(response, "Review and publish")
    assertContains(get("week", plan=draft.pk), "Readers follow version 1 this week")


def test_a_replaced_version_reads_as_superseded(site, get):
    first = make_plan(site, weeks=2, published=True)
    make_plan(site, published=True)
    second_week = MONDAY + timedelta(weeks=1)
    assertContains(get("week", plan=first.pk, week=MONDAY), "Superseded")
    assertNotContains(get("week", plan=first.pk, week=second_week), "Superseded")
    assertNotContains(get("plan-list"), "Superseded")
    make_plan(site, second_week, published=True)
    for page in (get("week", plan=first.pk, week=second_week), get("plan-list")):
        assertContains(page, "Superseded", count=1)
        assertNotContains(page, "Draft")
        assertNotContains(page, "Review and publish")
    assert provenance(week_schedule(first, MONDAY)) == "Test dam, plan 1, superseded"
    assertContains(get("week", plan=make_plan(site).pk), "Draft")


def test_a_what_if_cannot_be_published_or_changed(site, get):
    trial = make_plan(site, what_if=WhatIf(extra_readers=1))
    assertContains(get("week"), "This week has no plan yet")
    response = get("week", plan=trial.pk)
    assertContains(response, "What-if")
    assertNotContains(response, "Review and publish")
    assertNotContains(response, "Re-plan")


def test_stepping_keeps_a_chosen_plan_as_far_as_it_goes(site, get):
    plan = make_plan(site, weeks=2)
    choice = get("week", plan=plan.pk, week=TUESDAY).context["choice"]
    assert (choice.monday, choice.previous, choice.next) == (
        MONDAY,
        "week=2026-12-28",
        f"week=2027-01-11&plan={plan.pk}",
    )
    assertContains(get("week", week=MONDAY + 2 * WEEK), "Open the week of 11 Jan 2027")


@pytest.mark.parametrize("weeks", [-3, 3])
def test_with_no_plan_for_today_the_nearest_planned_week_opens(site, get, weeks):
    plan = make_plan(site, MONDAY + weeks * WEEK)
    assert get("week").context["choice"].monday == plan.start


@pytest.mark.parametrize("query", [{"week": "soon"}, {"week": "0001-01-01"}, {"week": "9999-12-31"}, {"plan": "x"}])
def test_a_bad_address_is_refused(get, query):
    assert get("week", **query).status_code == 400


def test_another_sites_plan_is_not_found(site, get):
    other = make_plan(make_site("Other dam"))
    for name in ("week", "week-instruments", "week-devices", "week-map", "week-round"):
        assert get(name, plan=other.pk).status_code == 404
    assert get("week", plan=10**30).status_code == 404


def test_holidays_absences_and_moved_readings_show(site, get):
    Absence.objects.create(site=site, start=MONDAY, end=TUESDAY)
    thursday = MONDAY + timedelta(days=3)
    Absence.objects.create(site=site, start=thursday, reader=site.readers.get(name="Reader 2"))
    Absence.objects.create(site=site, start=thursday, device=site.devices.get(name="dip meter"))
    make_plan(site)
    response = get("week")
    assert [cell.away for cell in response.context["board"].rows[1].cells] == ["Holiday", "Holiday", "", "Absent", ""]
    assertContains(response, "Away: dip meter")
    assertContains(response, "2 moved")
    assertNotContains(response, "Absences have changed")
    assert [line.instrument.tag for line in get("week-instruments", show="moved").context["page"]] == ["WE-1", "WE-2"]


@pytest.mark.parametrize(
    ("field", "name", "words"), [("reader", "Reader 1", "Absent"), ("gallery", "Drain 1", "Closed: Drain 1")]
)
def test_an_absence_entered_after_planning_marks_the_round(site, get, field, name, words):
    make_plan(site, published=True)
    assertNotContains(get("week"), words)
    subject = Absence._meta.get_field(field).related_model.objects.get(name=name)
    Absence.objects.create(site=site, start=MONDAY, **{field: subject})
    response = get("week")
    assertContains(response, f'<span class="badge error">{words}</span>')
    assertContains(response, "Absences have changed since version 1 was made.")


def test_missed_readings_are_listed(site, get):
    Absence.objects.create(site=site, start=MONDAY, end=MONDAY + WEEK, device=site.devices.get(name="coordinometer"))
    make_plan(site, short_handed=True)
    assertContains(get("week"), "1 reading is missed this week")
    assertContains(get("week"), "PD-1")
    (line,) = get("week-instruments", show="missed").context["page"]
    assert line.instrument.tag == "PD-1"
    assert sum(visit.missed for visit in line.cells) == 1


def test_overdue_and_skipped_readings_are_listed(site, get):
    site.instruments.filter(tag="PZ-1").update(last_read=MONDAY - 9 * WEEK)
    skipped = site.instruments.get(tag="PZ-2")
    Mark.objects.create(
        site=site, instrument=skipped, date=MONDAY, state="skipped", reason="Flooded", reader_name="Reader 1"
    )
    for words in ("1 instrument is overdue", "PZ-1", "1 reading was skipped", "Flooded"):
        assertContains(get("week"), words)


def test_a_notice_says_when_no_worker_is_alive(get):
    assertContains(get("week"), "No worker is running")
    workers.announce("one", ready=True)
    assertNotContains(get("week"), "No worker is running")


def test_a_lock_shows_at_once_although_the_week_is_cached(site, get):
    plan = make_plan(site)
    assertContains(get("week-round", date=MONDAY, reader="Reader 1"), "Move round")
    plan.rounds.filter(date=MONDAY, reader_name="Reader 1").update(locked=True)
    assertContains(get("week"), "Locked", count=1)
    assertContains(get("week-round", date=MONDAY, reader="Reader 1"), "Unlock")


def test_a_viewer_gets_downloads_but_no_planners_buttons(site, get, log_in):
    make_plan(site)
    buttons = [reverse("plan-new", args=[site.pk]), "Review and publish", "Re-plan", "What if", "Lock", "Move round"]

    def shown():
        return get("week").text + get("week-round", date=MONDAY, reader="Reader 1").text

    assert [button for button in buttons if button in shown()] == buttons
    log_in(Role.VIEWER)
    assert [button for button in buttons if button in shown()] == []
    assert "Route sheets (PDF)" in shown()


def test_a_reader_is_sent_to_their_own_round(site, get, log_in):
    make_plan(site, published=True)
    site.readers.filter(name="Reader 1").update(user=log_in(Role.READER))
    assertRedirects(get("week"), reverse("my-round", args=[site.pk]))
    assert get("week-map").status_code == 403


def test_the_map_data_walks_each_round_from_the_office_and_back(client, site, get):
    make_plan(site)
    data = get("week-map").json()
    assert data["rounds"]
    for round_ in data["rounds"]:
        here = data["network"]["office"]
        for gallery, forwards, _ in round_["legs"]:
            path = data["network"]["galleries"][gallery]["path"][:: 1 if forwards else -1]
            assert path[0] == here
            here = path[-1]
        assert here == data["network"]["office"]
    packed = client.get(reverse("week-map", args=[site.pk]), headers={"Accept-Encoding": "gzip"})
    assert json.loads(gzip.decompress(packed.content)) == data


def test_a_day_without_a_round_says_so(site, get):
    make_plan(site)
    assertContains(get("week-round", date="2027-01-08", reader="Reader 2"), "Reader 2 has no round")
    assert get("week-round", date="2027-02-01").status_code == 404


def test_search_tells_when_and_by_whom(site, get):
    plan = make_plan(site, weeks=2)
    (line,) = get("week-instruments", q=" we-1").context["page"]
    expected = [
        (plan.snapshot.date_of(r.day), r.reader) for r in plan.solution.routes if set(line.tasks) & set(r.task_ids())
    ]
    assert [(visit.date, visit.reader) for visit in line.cells + line.elsewhen if visit.reader] == expected
    assert len(expected) == 4


def test_search_ignores_accents_and_names_what_the_plan_leaves_out(site, get):
    site.instrument_types.filter(name="pendulum").update(name="Pêndulo")
    site.instruments.filter(tag="PZ-4").update(status="faulty")
    make_plan(site)
    assertContains(get("week-instruments", q="pendulo crest"), "PD-1")
    assertContains(get("week-instruments", q="pz-4"), "faulty")
    assertContains(get("week-instruments", q="nothing"), "No instrument to show")
    assertContains(get("week-instruments"), "<strong>6 of 6</strong>")


def test_the_device_table_says_who_holds_what(site, get):
    plan = make_plan(site)
    response = get("week-devices")
    held = {
        (d.id, day.date, reader)
        for d, days in response.context["holdings"]
        for day in days
        for reader, _ in day.holders
    }
    assert held == {(d, plan.snapshot.date_of(r.day), r.reader) for r in plan.solution.routes for d in r.devices}
    assertContains(response, "1 of 1 out", count=1)


def test_a_site_with_nothing_to_read_has_an_empty_week(site, get):
    site.instruments.all().delete()
    assertContains(get("week"), "This site has no instruments yet")
    make_plan(site)
    assertContains(get("week"), "This plan has no rounds in this week")


@pytest.mark.parametrize("more", [0, 12])
def test_the_number_of_queries_does_not_grow_with_the_site(site, get, django_assert_num_queries, more):
    kind, gallery = site.instrument_types.get(name="weir"), site.galleries.first()
    for n in range(more):
        reader = Reader.objects.create(site=site, name=f"Reader {n + 3}")
        Absence.objects.create(site=site, start=TUESDAY, reader=reader)
        calendar = Calendar.objects.create(site=site, name=f"c{n}", cycle_weeks=1, readings=1 + n % 5)
        Instrument.objects.create(site=site, tag=f"X-{n}", type=kind, gallery=gallery, calendar=calendar)
    site.instruments.update(last_read=MONDAY - 9 * WEEK)
    make_plan(site, published=True)
    with django_assert_num_queries(WEEK_QUERIES + 9):
        get("week")
    with django_assert_num_queries(WEEK_QUERIES):
        get("week")


def test_home_opens_the_only_site_or_the_list(client, site, get):
    assertRedirects(client.get("/"), reverse("week", args=[site.pk]))
    make_site("Other dam")
    assertNotContains(client.get(reverse("sites")), "Other dam")
    client.force_login(User.objects.create_superuser("admin"), backend="django.contrib.auth.backends.ModelBackend")
    response = client.get("/", follow=True)
    assert [(s.name, s.instrument_count, s.reader_count) for s in response.context["sites"]] == [
        ("Other dam", 7, 2),
        ("Test dam", 7, 2),
    ]
