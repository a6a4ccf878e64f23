"""Jobs, plans, rounds and exports."""

import csv
import io
from datetime import timedelta

import pytest

import routing
from planner.exports import FORMATS, WEEK_FORMATS, export
from planner.jobs import queue
from planner.models import Absence, Job, Junction
from planner.planning import published_for
from tests.factories import MONDAY, make_plan, make_site

WEEK = {"week": str(MONDAY)}


def features(response, kind):
    return [feature for feature in response.json()["features"] if feature["properties"]["kind"] == kind]


def test_a_job_is_started_watched_and_its_plan_published(api, site, run_jobs):
    started = api.post("jobs/", {"start": str(MONDAY), "seconds": 2})
    assert started.status_code == 202
    assert started.json().items() >= {"state": "queued", "active": True, "no_worker": True, "plan": None}.items()
    run_jobs()
    job = api.get(started["Location"]).json()
    assert (job["state"], job["active"], job["created_by"]) == ("done", False, "planner")
    plan = api.get(f"plans/{job['plan']}/").json()
    assert (plan["readings"], plan["published_weeks"]) == (9, [])
    assert job["progress"][-1]["distance"] == pytest.approx(plan["distance"], abs=0.1)
    assert api.post(f"plans/{plan['id']}/publish/").json()["published_weeks"] == [str(MONDAY)]
    assert published_for(site, MONDAY).pk == plan["id"]


def test_a_waiting_job_is_stopped(api):
    job = api.post("jobs/", {"start": str(MONDAY)}).json()
    assert [api.post(f"jobs/{job['id']}/stop/").json()["state"] for _ in range(2)] == ["cancelled"] * 2
    assert [api.get("jobs/", {"state": state}).json()["count"] for state in ("cancelled", "queued")] == [1, 0]


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"start": "2027-01-05"}, "start: A plan starts on a Monday"),
        ({"seconds": -1}, "seconds: Input should be greater than 0"),
        ({"seconds": 10**6}, "seconds: Input should be less than or equal to 3600"),
        ({"seconds": True}, "seconds: Input should be a valid number"),
        ({"weeks": 54}, "weeks: "),
        ({"second": 5}, "second: "),
        ({"what_if": {"extra_readers": -1}}, "what_if.extra_readers: "),
    ],
)
def test_a_bad_request_queues_nothing(api, fields, expected):
    response = api.post("jobs/", {"start": str(MONDAY)} | fields)
    assert response.status_code == 400
    assert expected in response.json()["detail"]
    assert not Job.objects.exists()


def test_a_site_that_cannot_be_planned_says_why(api):
    Junction.objects.update(office=False)
    assert "office" in api.post("jobs/", {"start": str(MONDAY)}).json()["detail"]
    check = api.get("check/").json()
    assert (check["ok"], check["findings"][0]["level"]) == (False, "error")


def test_a_finding_points_to_its_record(api, site):
    site.instruments.filter(tag="PZ-1").update(chainage_m=900)
    record = api.get("check/").json()["findings"][0]["records"][0]
    assert api.get(f"{record['table']}/{record['id']}/").json()["tag"] == record["name"] == "PZ-1"


@pytest.mark.parametrize("day", ["0001-01-01", "9999-12-31"])
def test_the_first_and_last_dates_break_nothing(api, site, day):
    plan, instrument = make_plan(site), site.instruments.first()
    quarterly = api.post("calendars/", {"name": "quarterly", "max_gap_days": 91}).json()["id"]
    alert = {"name": "flood", "start": min(day, str(MONDAY)), "end": max(day, str(MONDAY))}
    responses = [
        api.patch(f"instruments/{instrument.pk}/", {"last_read": day, "calendar": quarterly}),
        api.post("absences/", {"start": day}),
        api.post("alert-levels/", alert | {"calendar": site.calendars.first().pk, "types": [instrument.type_id]}),
        api.get("check/"),
        api.post("jobs/", {"start": str(MONDAY)}),
        api.get("exports/site/"),
        api.get("rounds/", {"date": day, "plan": plan.pk}),
        api.get("exports/pdf/", {"week": day}),
    ]
    assert all(response.status_code < 500 for response in responses)
    assert [response.status_code for response in responses[-2:]] == [400, 404]


def test_a_full_queue_answers_429(api, monkeypatch):
    monkeypatch.setattr(queue, "MAX_SITE_JOBS", 1)
    assert [api.post("jobs/", {"start": str(MONDAY)}).status_code for _ in range(2)] == [202, 429]


def test_another_sites_plan_is_out_of_reach(api, site):
    ours, theirs = make_plan(site), make_plan(make_site("Other dam"))
    assert api.post("jobs/", {"start": str(MONDAY), "revises": theirs.pk}).status_code == 400
    assert api.post(f"plans/{theirs.pk}/publish/").status_code == 404
    for url in (f"plans/{ours.pk}/compare/?to=", "rounds/?plan=", "exports/csv/?plan="):
        assert api.get(f"{url}{theirs.pk}").status_code == 404


def test_two_plans_are_compared_reading_by_reading(api, site):
    before = make_plan(site)
    Absence.objects.create(site=site, start=MONDAY, reader=site.readers.get(name="Reader 1"))
    after = make_plan(site)
    comparison = api.get(f"plans/{before.pk}/compare/", {"to": after.pk}).json()
    assert comparison["kept"] + len(comparison["changes"]) == 9
    assert comparison["before"]["distance"] == pytest.approx(before.distance)
    assert {"date": str(MONDAY), "reader": "Reader 1"} in [change["before"] for change in comparison["changes"]]


def test_plans_are_filtered_and_a_what_if_is_never_published(api, site):
    make_plan(site, published=True)
    make_plan(site, MONDAY + timedelta(weeks=1))
    what_if = make_plan(site, what_if={"extra_readers": 1})

    def numbers(**query):
        return [plan["number"] for plan in api.get("plans/", query).json()["results"]]

    assert (numbers(), numbers(published="true"), numbers(since="2027-01-11")) == ([3, 2, 1], [1], [2])
    assert "cannot be published" in api.post(f"plans/{what_if.pk}/publish/").json()["detail"]


def test_rounds_are_closed_lines_with_their_stops(api, site):
    plan = make_plan(site)
    response = api.get("rounds/", WEEK)
    assert (response["Content-Type"], response.json()["type"]) == ("application/geo+json", "FeatureCollection")
    lines = features(response, "round")
    assert len(lines) == plan.rounds.count()
    assert sum(line["properties"]["distance_m"] for line in lines) == pytest.approx(plan.distance)
    for line in lines:
        assert line["geometry"]["type"] == "LineString"
        assert line["geometry"]["coordinates"][0] == line["geometry"]["coordinates"][-1] == [0, 0, 100]
    assert sum(len(stop["properties"]["readings"]) for stop in features(response, "stop")) == 9
    one_day = api.get("rounds/", {"date": "2027-01-07"}).json()["features"]
    assert {feature["properties"]["date"] for feature in one_day} == {"2027-01-07"}


def test_the_published_plan_is_the_default(api, site):
    published, draft = make_plan(site, published=True), make_plan(site)
    assert api.get("rounds/", WEEK).json()["plan"] == published.pk
    assert api.get("rounds/", {"plan": draft.pk}).json()["published"] is False
    assert api.get("rounds/", {"week": "2030-01-07"}).status_code == 404
    assert "does not cover" in api.get("rounds/", {"week": "2030-01-07", "plan": draft.pk}).json()["detail"]
    assert "Did you mean" in api.get("rounds/", WEEK | {"reader": "Raeder 1"}).json()["detail"]


def test_a_reader_gets_only_their_own_published_rounds(api_as, site):
    published, draft, api = make_plan(site, published=True), make_plan(site), api_as("reader")
    assert published.rounds.filter(reader_name="Reader 2").exists()
    assert {line["properties"]["reader"] for line in features(api.get("rounds/", WEEK), "round")} == {"Reader 1"}
    rows = csv.DictReader(io.StringIO(api.get("exports/csv/", WEEK).content.decode("utf-8-sig")))
    assert {row["reader"] for row in rows} == {"Reader 1"}
    for url in ("rounds/", "exports/csv/"):
        assert api.get(url, WEEK | {"reader": "Reader 2"}).status_code == 403
        assert api.get(url, {"plan": draft.pk}).status_code == 403
    assert [kind for kind in FORMATS if api.get(f"exports/{kind}/", WEEK).status_code != 403] == list(WEEK_FORMATS)


def test_exports_are_the_pages_own(api, site):
    plan = make_plan(site)
    got = {kind: api.get(f"exports/{kind}/", WEEK, headers={"Accept": "application/pdf"}) for kind in FORMATS}
    for kind, response in got.items():
        assert export(plan, MONDAY, kind).filename in response["Content-Disposition"]
    assert got["csv"].content == export(plan, MONDAY, "csv").content
    assert routing.check(
        routing.Problem.from_dict(got["problem"].json()), routing.Plan.from_dict(got["plan"].json())
    ).ok
    assert api.get("exports/docx/", WEEK).status_code == 404
