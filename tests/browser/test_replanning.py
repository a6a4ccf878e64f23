from django.contrib.auth.models import User
from django.urls import reverse
from playwright.sync_api import expect

from planner.models import Site
from planner.planning import plan_for
from tests.factories import MONDAY, days_read, make_plan, make_site


def test_a_move_is_priced_at_once_then_saved_and_published(page, sign_in, monkeypatch):
    monkeypatch.setattr(Site, "today", lambda _site: MONDAY)
    site = make_site()
    plan = make_plan(site, published=True)
    sign_in(User.objects.create(username="planner", is_superuser=True))
    page.goto(f"{reverse('plan-move', args=[site.pk, plan.pk])}?date={MONDAY}&reader=Reader+2")
    page.get_by_label("Move", exact=True).select_option("piezometer in Drain 1 (weekly)")
    page.get_by_label("To reader").select_option("Reader 1")
    expect(page.get_by_role("alert")).to_contain_text("the limit is 7 kg")
    page.get_by_label("To day").select_option(label="Tuesday 5 January")
    expect(page.get_by_role("heading", name="It adds")).to_be_visible()
    page.get_by_role("button", name="Save as a new version").click()
    expect(page.get_by_role("heading", name="2 readings change")).to_be_visible()
    page.get_by_role("button", name="Publish in place of version 1").click()
    expect(page.get_by_text("Version 2 is published")).to_be_visible()
    assert days_read(plan_for(site, MONDAY), "PZ-1") == [2]
