import pytest
from django.urls import reverse

from planner.admin.links import record_url
from planner.history import version_of
from planner.jobs import queue_job
from planner.models import Plan, Site
from planner.planning import PlanRequest
from planner.schedule import week_schedule
from tests.admin.helpers import text
from tests.factories import MONDAY, make_plan

pytestmark = pytest.mark.usefixtures("planner")


def delete(client, record, **values):
    return client.post(record_url(record).replace("change", "delete"), {"post": "yes", **values})


def test_a_record_in_use_stays_and_its_users_are_linked(client, site):
    response = delete(client, site.galleries.get(name="Drain 1"))
    assert record_url(site.instruments.get(tag="PZ-2")) in response.text
    assert "Yes, delete" not in text(response)
    assert site.galleries.filter(name="Drain 1").exists()


def test_a_published_plan_outlives_its_reader_and_its_instrument(client, site):
    plan = make_plan(site, published=True)
    before = week_schedule(plan, MONDAY).totals
    for record in (plan.rounds.first().reader, site.instruments.first()):
        assert delete(client, record).status_code == 302
    assert (site.readers.count(), site.instruments.count()) == (1, 6)
    assert week_schedule(Plan.objects.get(), MONDAY).totals == before


def test_an_instrument_with_recorded_readings_is_retired_and_not_deleted(client, site):
    instrument = site.instruments.get(tag="PZ-1")
    instrument.marks.create(site=site, date=MONDAY, state="done")
    on_map = reverse("map-record", args=[site.pk, "instrument", instrument.pk])
    refusal = "Readings of “PZ-1” are on record for the regulator. Set the status to “retired” instead."
    assert refusal in text(delete(client, instrument))
    assert client.post(on_map, {"delete": "yes", "version": version_of(instrument)}).json()["notice"] == refusal
    assert site.marks.count() == 1


def test_a_site_is_deleted_with_its_plans_only_by_an_administrator_who_types_its_name(client, planner, site, other):
    assert delete(client, site, name="Test dam").status_code == 403
    planner.is_superuser = True
    planner.save()
    site.marks.create(instrument=site.instruments.first(), date=MONDAY, state="done")
    make_plan(site, published=True)
    kept = make_plan(other)
    queue_job(site, PlanRequest(start=MONDAY), planner)
    assert "Plans: 1" in text(client.get(reverse("admin:planner_site_delete", args=[site.pk])))
    delete(client, site, name="Test")
    assert Site.objects.count() == 2
    assert delete(client, site, name="Test dam").url == "/"
    assert (Site.objects.get(), Plan.objects.get()) == (other, kept)
