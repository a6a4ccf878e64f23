"""What needs a decision, on the dashboard, from the command and through the API."""

import csv
import io

import pytest
from django.core.management import call_command
from django.urls import reverse

from planner.access import Role
from planner.models import Job
from planner.planning import morning
from tests.api.conftest import SiteClient
from tests.fieldwork.people import client_of, member
from tests.fieldwork.small_site import WEEKLY, on


@pytest.fixture
def dam(small):
    """On Tuesday of a plan's last week: PZ-1 was not read last week, and PZ-2 is new."""
    dam = small(on(4), **WEEKLY)
    dam.stored = dam.plan(on(4), weeks=2)
    dam.go_to(on(11))
    dam.add("PZ-2")
    dam.go_to(on(12))
    return dam


def test_the_dashboard_opens_on_each_decision_with_its_button(dam):
    kinds = [decision.kind for decision in morning(dam.site).decisions]
    assert kinds == ["overdue", "at-risk", "unrecorded", "outgrown", "unplanned"]
    page = client_of(dam.site, Role.PLANNER).get(reverse("week", args=[dam.site.pk])).text
    assert all(decision.title in page for decision in morning(dam.site).decisions)
    assert reverse("plan-replan", args=[dam.site.pk, dam.stored.pk]) in page
    assert f"{reverse('plan-new', args=[dam.site.pk])}?week=2027-01-18" in page
    assert f"{reverse('my-round', args=[dam.site.pk])}?date=2027-01-04" in page


def test_the_command_and_the_api_give_the_same_list(dam, tmp_path):
    call_command("due", "Small dam", out=tmp_path / "due.csv", stdout=io.StringIO())
    rows = list(csv.DictReader((tmp_path / "due.csv").read_text("utf-8-sig").splitlines()))
    assert rows == [
        {"instrument": "PZ-1", "last_read": "", "due_by": "2027-01-10", "next_planned": "", "state": "overdue"},
        {"instrument": "PZ-2", "last_read": "", "due_by": "2027-01-17", "next_planned": "", "state": "at risk"},
    ]
    answer = SiteClient(member(dam.site, Role.VIEWER), dam.site.pk).get("due/").json()
    assert [{name: row[name] or "" for name in rows[0]} for row in answer["instruments"]] == rows
    call_command("due", "Small dam", stdout=(printed := io.StringIO()))
    assert all(decision["title"] in printed.getvalue() for decision in answer["decisions"])


def test_all_is_well_once_the_plan_is_followed(small):
    dam = small(on(4), **WEEKLY)
    dam.plan(on(4), weeks=3)
    dam.read(on(4), on(11))
    assert morning(dam.site).decisions == []


def test_one_button_starts_a_ready_alert_and_replans(small):
    dam = small(on(4), **WEEKLY)
    plan = dam.plan(on(4), weeks=2)
    dam.alert(None, None, at_least="Mon-Fri: 5")
    dam.read(on(4))
    dam.go_to(on(6))
    assert dam.due().state == "ok"
    ready, planner = dam.site.alert_levels.get(), client_of(dam.site, Role.PLANNER)
    for _twice in range(2):
        planner.post(reverse("alert-start", args=[dam.site.pk, ready.pk]))
    running = dam.site.alert_levels.get(start=on(6), end=None)
    assert (dam.due().state, dam.due().due_by, Job.objects.last().request["revises"]) == ("at risk", on(6), plan.pk)
    dam.go_to(on(7))
    planner.post(reverse("alert-end", args=[dam.site.pk, running.pk]))
    assert set(dam.site.alert_levels.values_list("start", "end")) == {(None, None), (on(6), on(7))}
