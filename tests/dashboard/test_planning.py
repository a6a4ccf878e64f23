from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone
from pytest_django.asserts import assertContains, assertNotContains, assertRedirects

from planner.access import Role
from planner.jobs import queue_job, workers
from planner.models import Job, Site
from planner.planning import PlanRequest
from tests.factories import MONDAY, make_plan, make_site

FORM = {"start": "2027-01-06", "seconds": 1, "aim": "distance"}


@pytest.fixture
def post(client, site, get):
    return lambda name, *args, **data: client.post(reverse(name, args=[site.pk, *args]), data)


def job_of(site, **fields):
    request = PlanRequest(start=MONDAY, seconds=30, publish=True).model_dump(mode="json")
    ended = None if fields.get("state", "queued") in Job.ACTIVE else timezone.now()
    return Job.objects.create(site=site, request=request, finished_at=ended, **fields)


def test_the_form_queues_a_job_that_ends_on_the_week(site, get, post, run_jobs):
    response = post("plan-new", **FORM)
    job = site.jobs.get()
    assertRedirects(response, reverse("job", args=[site.pk, job.pk]))
    assert job.request["start"] == "2027-01-04"
    assertContains(get("week"), "A plan is being made")
    run_jobs()
    status = get("job-status", job.pk).json()
    assert not status["active"]
    assert status["next"] == f"/sites/{site.pk}/?plan={site.plans.get().pk}"
    assert status["chart"]["points"][-1][1] == pytest.approx(site.plans.get().distance)
    assertContains(get("job", job.pk), "The plan is ready")


def test_every_option_reaches_the_job(site, post):
    post("plan-new", **FORM | {"aim": "readers", "weeks": 2, "even_loads": "on", "short_handed": "on", "publish": "on"})
    options = {"even_loads": True, "short_handed": True, "publish": True}
    assert PlanRequest(**site.jobs.get().request) == PlanRequest(
        start=MONDAY, weeks=2, seconds=1, aim="readers", **options
    )


@pytest.mark.parametrize(
    ("field", "value"),
    [("start", ""), ("start", "0001-01-01"), ("seconds", "nan"), ("seconds", 10**6), ("weeks", 0), ("aim", "x")],
)
def test_a_bad_field_is_named_and_nothing_is_queued(site, post, field, value):
    assert list(post("plan-new", **FORM | {field: value}).context["form"].errors) == [field]
    assert not site.jobs.exists()


def test_the_form_offers_the_first_week_without_a_published_plan(site, get, monkeypatch):
    monkeypatch.setattr(Site, "today", lambda site: MONDAY - timedelta(days=3))
    assertContains(get("plan-new"), 'value="2027-01-04"')
    make_plan(site, weeks=2, published=True)
    assertContains(get("plan-new"), 'value="2027-01-18"')
    assertContains(get("plan-new", week="2027-03-03"), 'value="2027-03-01"')


def test_the_site_check_stands_before_the_plan(site, get, post):
    assertContains(get("plan-new"), "Passed")
    site.junctions.update(office=False)
    assert [finding.is_error for finding in get("plan-new").context["findings"]] == [True]
    assertContains(post("plan-new", **FORM), "This cannot be planned yet")
    assert not site.jobs.exists()


def test_a_waiting_job_says_what_it_waits_for(site, get):
    job = job_of(site)
    assert get("job-status", job.pk).json()["shown"]["no-worker"]
    workers.announce("one", ready=False)
    status = get("job-status", job.pk).json()
    assert not status["shown"]["no-worker"]
    assert status["texts"]["state"].startswith("Getting ready")


@pytest.mark.parametrize(
    ("bound", "claim", "floor"),
    [(1920, "At most 5 % above the shortest.", 1920), (900, "The plan last improved", None)],
)
def test_progress_shows_a_bound_only_where_it_is_informative(site, get, bound, claim, floor):
    points = [{"seconds": s, "distance": m, "value": m, "readers": 2, "missed": 0} for s, m in [(1, 2500), (3, 2000)]]
    status = get("job-status", job_of(site, state="running", progress=points, bound=bound).pk).json()
    assert (status["texts"]["distance"], status["texts"]["proof"][: len(claim)], status["chart"]["floor"]) == (
        "2.00 km",
        claim,
        floor,
    )
    assert status["chart"]["points"] == [[1, 2500], [3, 2000]]


def test_a_waiting_job_can_be_cancelled(site, get, post):
    job = queue_job(site, PlanRequest(start=MONDAY), None)
    post("job-stop", job.pk)
    assertContains(get("job", job.pk), "Planning was cancelled")


def test_proven_impossible_offers_the_short_handed_plan_as_a_draft(site, get, post):
    job = job_of(site, state="failed", proven=True, reasons=["Wednesday needs 3 dip meters and there are 2."])
    assertContains(get("week"), "The last planning ended without a plan")
    response = get("job", job.pk)
    for words in ("Proven impossible", "Wednesday needs 3 dip meters", "Make the best short-handed plan"):
        assertContains(response, words)
    assertNotContains(response, "Try for")
    post("job-again", job.pk, how="short-handed")
    assert site.jobs.first().request == job.request | {"short_handed": True, "publish": False}


def test_none_found_in_time_offers_more_time(site, get, post):
    job = job_of(site, state="failed")
    response = get("job", job.pk)
    assertContains(response, "No plan was found in time")
    assertContains(response, "Try for 2 min")
    assertNotContains(response, "Proven impossible")
    post("job-again", job.pk, how="longer")
    assert site.jobs.first().request["seconds"] == 120


def test_a_crash_is_not_blamed_on_the_site(site, get):
    response = get("job", job_of(site, state="failed", crashed=True).pk)
    assertContains(response, "Planning broke off")
    assertNotContains(response, "short-handed")


def test_notes_on_a_finished_job_are_shown_before_its_plan(site, get):
    job = job_of(site, state="done", plan=make_plan(site), reasons=["The site was changed meanwhile."])
    assert get("job-status", job.pk).json()["next"] == reverse("job", args=[site.pk, job.pk])
    assertContains(get("job", job.pk), "The site was changed meanwhile.")


def test_a_viewer_watches_but_cannot_act(site, get, post, log_in):
    job = job_of(site)
    log_in(Role.VIEWER)
    assertNotContains(get("job", job.pk), reverse("job-stop", args=[site.pk, job.pk]))
    assert {r.status_code for r in (post("job-stop", job.pk), post("job-again", job.pk), post("plan-new", **FORM))} == {
        403
    }


def test_another_sites_job_is_not_found(get, post):
    job = job_of(make_site("Other dam"))
    assert {r.status_code for r in (get("job", job.pk), get("job-status", job.pk), post("job-stop", job.pk))} == {404}
