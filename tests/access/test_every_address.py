"""Every address of the pages, the admin, the API and the exports, as everyone who might try it."""

import io
import re
import zipfile
from copy import deepcopy
from itertools import product
from urllib.parse import urlencode

import pytest
from django.contrib.auth.models import User
from django.db import connection, transaction
from django.test import Client
from django.urls import get_resolver
from pypdf import PdfReader

from planner.exports import WEEK_FORMATS
from planner.models import Site
from tests.access.addresses import PUBLIC, RULES, STAFF
from tests.access.world import World, routes
from tests.factories import MONDAY

# Housekeeping that changes nobody's data: sessions, signs of use, stale uploads, and the write that locks a site.
_HOUSEKEEPING = re.compile(r'"django_session"|SET "last_used"|DELETE FROM "planner_pendingfile"|"climb_up" = "planner')


def send(client, method, url):
    """The reply, and the statements that wrote to the database. They are undone."""
    writes, session = [], deepcopy(client.cookies)

    def note(execute, sql, *rest):
        if sql.startswith(("INSERT", "UPDATE", "DELETE")) and not _HOUSEKEEPING.search(sql):
            writes.append(sql[:60])
        return execute(sql, *rest)

    form = (
        {
            "data": urlencode({"date": MONDAY, "reader": "Reader 1", "locked": "1"}),
            "content_type": "application/x-www-form-urlencoded",
        }
        if "/lock/" in url and "/api/" not in url
        else {}
    )
    with transaction.atomic():
        with connection.execute_wrapper(note):
            response = client.generic(method, url, **form)
        transaction.set_rollback(True)
    client.cookies = session
    return response, writes


def text_of(response):
    content = response.getvalue()
    if content.startswith(b"%PDF"):
        return " ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            content = b" ".join(map(archive.read, archive.namelist()))
    return content.decode(errors="replace")


def fault(visitor, name, method, url, response, writes):
    status, rule = response.status_code, RULES[name]
    allowed = rule.read if method == "GET" else rule.write
    if name in ("export", "api-export") and not any(f"/{kind}/" in url for kind in WEEK_FORMATS):
        allowed = allowed & STAFF
    if (name, method) == ("api-site-detail", "DELETE"):
        allowed = {"administrator"}
    sent_to_log_in = status == 401 or (status == 302 and "login/?next=" in response.url)
    if status >= 500:
        return "crashed"
    if writes and (method == "GET" or visitor not in allowed):
        return f"wrote {writes}"
    if visitor in allowed:
        let_in = status == 404 if name == "api-unknown" else not sent_to_log_in and status not in (403, 404)
        return None if let_in else "refused"
    if visitor == "anonymous" and rule.read != PUBLIC:
        return None if sent_to_log_in else "not sent to log in"
    if visitor == "outsider" and re.search(r"sites/\d", url):
        return None if status == 404 else "told that the site exists"
    # A page that only shows may answer a POST, to those who may see it.
    return None if status in (403, 404, 405) or (method != "GET" and visitor in rule.read) else "let in"


def secrets_from(visitor, name):
    if visitor in STAFF:
        return ["outsider&#x27;s dam", "outsider's dam"] if visitor != "administrator" else []
    others = ["Reader 2", "PD-1", "Earthquake alert"]
    if (visitor, name) == ("reader", "field-pack"):
        others.remove("PD-1")  # any instrument may be read off the plan
    return others if visitor == "reader" or name == "feed" else [*others, "Test dam", "Drain 1", "PZ-1", "Reader 1"]


@pytest.mark.parametrize("visitor", ["anonymous", "outsider", "reader", "viewer", "planner", "administrator"])
def test_every_address_admits_only_those_listed(visitor, site, team, visit, monkeypatch):
    found = dict(routes(get_resolver().url_patterns))
    assert len(found) == len(list(routes(get_resolver().url_patterns))), "Two addresses share a name."
    assert sorted(found.keys() ^ RULES.keys()) == [], "Say in addresses.py who may use these."

    monkeypatch.setattr(Site, "today", lambda site: MONDAY)
    team["administrator"] = User.objects.create_superuser("administrator")
    world, faults = World(site, team), []
    client = Client() if visitor == "anonymous" else visit(visitor)
    client.raise_request_exception = False
    for name, route in found.items():
        rule = RULES[name]
        if visitor == "administrator" and "planner" in rule.read | rule.write:
            continue  # a planner everywhere, so only the rest is new
        methods = ["GET", "POST", "PUT", "PATCH", "DELETE"] if name.endswith("-detail") else ["GET", "POST"]
        if name.startswith("admin:") and visitor in rule.read & rule.write:
            methods = ["GET"]  # an empty POST would only draw the same slow form again
        for url, method in product(world.urls(name, route), methods):
            response, writes = send(client, method, url)
            text = text_of(response)
            leaked = [f"shown {secret}" for secret in secrets_from(visitor, name) if secret in text]
            for problem in filter(None, [fault(visitor, name, method, url, response, writes), *leaked]):
                faults.append(f"{name}: {method} {url} -> {response.status_code}: {problem}")
    assert not faults, "\n".join(faults)


def test_a_planner_cannot_reach_another_sites_records_through_their_own_site(site, team, visit):
    world, client, tried = World(site, team), visit("outsider"), 0
    own_site = team["outsider"].memberships.get().site_id
    for name, route in routes(get_resolver().url_patterns):
        if "<int:site_id>" in route and route.count("<int:") > 1:
            for url, method in product(world.urls(name, route, site_id=[own_site]), ["GET", "POST", "PATCH", "DELETE"]):
                response, writes = send(client, method, url)
                assert not [secret for secret in secrets_from("outsider", name) if secret in text_of(response)], url
                # The map editor answers in JSON that the record is gone.
                assert response.status_code in (404, 405) or response.json()["failed"], (method, url)
                assert not writes, (method, url)
                tried += 1
    assert tried > 100
