"""A small made-up installation with something in every table, and a way to open all of it."""

import base64
import io
from datetime import UTC, datetime, time, timedelta

from django.apps import apps
from django.contrib.auth.models import User
from django.test import Client
from django.urls import reverse
from PIL import Image

from planner import history
from planner.access import Role, grant
from planner.accounts import tokens
from planner.exports import export
from planner.jobs import queue_job, run_now, running, stop_job
from planner.models import Absence, AlertLevel, Background, Job, Mark, Plan, Preference, Round, Site
from planner.models.uploads import PendingFile
from planner.phone.receiving import Delivery, receive
from planner.planning import PlanRequest
from routing import check
from tests.factories import MONDAY, make_site

NEXT_MONDAY = MONDAY + timedelta(weeks=1)


def fill():
    site = make_site("Barragem de São João")
    make_site("Second dam")
    users = _people(site)
    _special_cases(site, users[Role.PLANNER])
    assert run_now(site, PlanRequest(start=MONDAY, seconds=2, publish=True)).plan
    Round.objects.filter(pk=Round.objects.first().pk).update(locked=True)
    for tag, state, reason in [("PZ-1", "done", ""), ("PZ-2", "skipped", "Água na galeria")]:
        instrument = site.instruments.get(tag=tag)
        Mark.objects.create(
            site=site, instrument=instrument, date=MONDAY, state=state, reason=reason, reader_name="Reader 1"
        )
    _from_the_field(site, users)
    site.instruments.filter(tag="PZ-4").update(status="faulty")
    request = PlanRequest(start=NEXT_MONDAY, seconds=1)
    stop_job(queue_job(site, request, users[Role.PLANNER]))
    queue_job(site, request, users[Role.PLANNER])


def _people(site):
    """None of them has a password."""
    User.objects.create_superuser("admin")
    users = {role: User.objects.create_user(role.value) for role in Role}
    for role, user in users.items():
        grant(user, site, role)
    site.readers.filter(name="Reader 1").update(user=users[Role.READER])
    tokens.issue_token(users[Role.PLANNER], "Monitoring system", read_only=True)
    tokens.issue_feed_link(users[Role.READER], site, site.readers.get(name="Reader 1"))
    return users


def _from_the_field(site, users):
    Image.new("RGB", (8, 6), "teal").save(photo := io.BytesIO(), "JPEG")
    read = {"instrument": site.instruments.get(tag="PZ-3").pk, "value": "12.50"}
    entries = [
        {"uid": "1" * 32, **read},
        {"uid": "2" * 32, **read},
        {"uid": "3" * 32, **read, "kind": "undo", "replaces": "2" * 32},
        {"uid": "4" * 32, "kind": "finding", "photo": base64.b64encode(photo.getvalue()).decode()},
    ]
    receive(site, users[Role.READER], Delivery(entries=entries), datetime.combine(site.today(), time(), UTC))
    Background.objects.create(site=site, picture=photo.getvalue(), size=[8, 6])
    Preference.objects.create(user=users[Role.VIEWER], language="pt-br")
    site.subscriptions.create(user=users[Role.VIEWER])


def _special_cases(site, planner):
    reader = site.readers.get(name="Reader 2")
    before = history.values_of(reader)
    reader.all_devices = False
    reader.save()
    reader.devices.set(site.devices.filter(name="dip meter"))
    history.record_change(planner, reader, before)
    PendingFile.objects.create(
        site=site, user=planner, name="readers.csv", content="name\nLeitor nº 3".encode("cp1252")
    )
    Absence.objects.create(site=site, reader=reader, start=MONDAY, end=MONDAY + timedelta(days=1))
    alert = AlertLevel.objects.create(
        site=site,
        name="High reservoir",
        calendar=site.calendars.get(name="twice weekly"),
        start=NEXT_MONDAY,
        end=NEXT_MONDAY + timedelta(days=6),
    )
    alert.types.set(site.instrument_types.filter(name="piezometer"))


def every_row():
    """By table. Workers are left out, as they are no part of the data."""
    models = apps.get_app_config("planner").get_models(include_auto_created=True)
    kept = [User, *(model for model in models if model.__name__ != "Worker")]
    return {model._meta.db_table: list(model._base_manager.order_by("pk").values()) for model in kept}


def open_whole():
    """Finish the waiting job, check and export every plan, and show the pages of every site, plan and job."""
    assert every_row()["planner_plan"]
    for job in Job.objects.filter(state__in=Job.ACTIVE):
        running.run_search(job.searches.get().pk)
        assert Job.objects.get(pk=job.pk).state == "done"
    pages = [
        reverse(name, args=[site.pk])
        for site in Site.objects.all()
        for name in ("week", "site-check", "attention", "report", "log", "findings", "field-pack")
    ]
    pages += [reverse("job", args=[job.site_id, job.pk]) for job in Job.objects.all()]
    for plan in Plan.objects.all():
        assert check(plan.problem, plan.solution).ok
        assert all(export(plan, plan.start, kind)[2] for kind in ("csv", "xlsx", "pdf", "ics", "problem", "plan"))
        pages.append(f"{reverse('week', args=[plan.site_id])}?week={plan.start}&plan={plan.pk}")
    client = Client(headers={"host": "localhost"})
    client.force_login(User.objects.get(username="admin"), backend="django.contrib.auth.backends.ModelBackend")
    assert {page: client.get(page, follow=True).status_code for page in pages} == dict.fromkeys(pages, 200)
