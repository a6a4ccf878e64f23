"""axe-core on every page. `make test` fetches it with npm."""

import re
import sys
from pathlib import Path

import pytest
from django.contrib.auth.models import User

from planner.models import FieldFinding, Site
from tests.access.team import make_team
from tests.access.world import World, pages
from tests.factories import MONDAY, make_site

AXE = Path(sys.prefix) / "axe.min.js"
RUN = """async () => (await axe.run({ resultTypes: ["violations"] })).violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 150)}`)"""
# Pages of the admin that only repeat another's template and kinds of field.
ALIKE = re.compile(r"planner_(junction|device|instrumenttype|absence)_|planner_(?!instrument_).*_(add|delete|history)")

pytestmark = pytest.mark.skipif(not AXE.exists(), reason="axe-core is not in the environment: it needs npm.")


def faults_on(page):
    page.evaluate(AXE.read_text())
    faults = page.evaluate(RUN)
    if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
        faults.append("wider than the screen")
    return faults


@pytest.mark.parametrize("in_admin", [False, True])
def test_no_page_has_a_serious_fault_in_portuguese_on_a_phone(page, sign_in, client, monkeypatch, in_admin):
    monkeypatch.setattr(Site, "today", lambda site: MONDAY)
    site = make_site()
    world = World(site, team := make_team(site))
    FieldFinding.objects.update(has_photo=False)
    User.objects.update(is_superuser=True)
    sign_in(team["planner"])
    page.context.set_extra_http_headers({"Accept-Language": "pt-BR"})
    page.set_viewport_size({"width": 360, "height": 740})
    faults, seen = {}, 0
    for name, url in pages(world):
        if name.startswith("admin:") == in_admin and not ALIKE.search(name):
            response = client.get(url)
            if response.status_code == 200 and b"<html" in response.getvalue()[:200]:
                page.goto(url)
                faults[name], seen = faults_on(page), seen + 1
    assert seen > 15
    assert not any(faults.values()), "\n".join(f"{name}: {found}" for name, found in faults.items() if found)


def test_a_new_site_is_set_up_by_keyboard_and_offers_countries_in_portuguese(page, sign_in):
    sign_in(User.objects.create_superuser("admin"))
    page.goto("/sites/new/")
    page.get_by_role("button", name="Português").press("Enter")
    page.get_by_label("Nome").fill("Barragem")
    page.get_by_label("Feriados oficiais de").select_option(label="Brasil")
    page.get_by_label("Nome").press("Enter")
    page.wait_for_url("**/set-up/")
    assert Site.objects.values_list("holiday_country", "language").get() == ("BR", "pt-br")
