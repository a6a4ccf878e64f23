"""API tokens and calendar links, from making to revoking."""

import pytest
from django.contrib.auth.models import User
from django.urls import reverse
from icalendar import Calendar

from planner.access import Role, grant
from planner.accounts.tokens import issue_token
from planner.models import Site
from planner.models.access import ApiToken, FeedLink
from tests.factories import MONDAY, make_plan


@pytest.fixture
def plan(site, monkeypatch):
    monkeypatch.setattr(Site, "today", lambda site: MONDAY)
    return make_plan(site, published=True)


def make_feed(browser, rounds):
    return browser.post("/account/", {"make": "feed", "rounds": rounds}).context["new_feed"]


def events(response):
    return Calendar.from_ical(response.content).walk("VEVENT")


def test_a_token_is_shown_once_stored_hashed_and_revocable(client, visit):
    browser = visit("viewer")
    key = browser.post("/account/", {"make": "token", "name": "<b>reports</b>"}).context["new_token"]
    page = browser.get("/account/").text
    assert key not in page + str(list(ApiToken.objects.values()))
    assert "&lt;b&gt;reports" in page
    assert client.get("/api/v1/sites/", headers={"Authorization": f"Bearer {key}"}).json()["count"] == 1
    token = ApiToken.objects.get()
    assert token.last_used
    assert visit("planner").post(reverse("token-revoke", args=[token.pk])).status_code == 404
    browser.post(reverse("token-revoke", args=[token.pk]))
    assert client.get("/api/v1/sites/", headers={"Authorization": f"Bearer {key}"}).status_code == 401


def test_a_token_opens_no_page_and_dies_with_its_login(client, team):
    headers = {"Authorization": f"Token {issue_token(team['planner'], 'script')}"}
    assert client.get("/account/", headers=headers).status_code == 302
    assert client.get("/api/v1/sites/", headers=headers).status_code == 200
    User.objects.update(is_active=False)
    assert client.get("/api/v1/sites/", headers=headers).status_code == 401


def test_a_read_only_token_cannot_write(client, site, team):
    headers = {"Authorization": f"Bearer {issue_token(team['planner'], 'reports', read_only=True)}"}
    url = reverse("api-reader-list", args=[site.pk])
    assert client.get(url, headers=headers).status_code == 200
    response = client.post(url, {"name": "Reader 3"}, content_type="application/json", headers=headers)
    assert (response.status_code, response.json()["detail"]) == (403, "This token may only read.")


def test_a_calendar_link_needs_no_login_until_it_is_revoked(client, site, plan, visit):
    browser = visit("viewer")
    url = make_feed(browser, f"site-{site.pk}")
    assert url.split("/")[-1].removesuffix(".ics") not in str(list(FeedLink.objects.values()))
    assert len(events(client.get(url))) == plan.rounds.count() > 0
    browser.post(reverse("feed-revoke", args=[FeedLink.objects.get().pk]))
    assert client.get(url).status_code == 404


def test_a_reader_can_link_only_their_own_rounds(client, site, plan, visit):
    own, other = site.readers.all()
    browser = visit("reader")
    assert make_feed(browser, f"site-{site.pk}") is None
    assert make_feed(browser, f"reader-{other.pk}") is None
    assert make_feed(visit("outsider"), f"reader-{own.pk}") is None
    assert len(events(client.get(make_feed(browser, f"reader-{own.pk}")))) == own.rounds.count() > 0


def test_a_calendar_link_shrinks_with_its_owners_role(client, site, plan, team, visit):
    url = make_feed(visit("viewer"), f"site-{site.pk}")
    grant(team["viewer"], site, Role.READER)
    assert client.get(url).status_code == 403
    team["viewer"].memberships.all().delete()
    assert client.get(url).status_code == 404
