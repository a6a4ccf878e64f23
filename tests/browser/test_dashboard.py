import csv
import re
from pathlib import Path

import pytest
from django.contrib.auth.models import User
from django.db.models import Value
from django.db.models.functions import Concat
from django.urls import reverse
from playwright.sync_api import expect

from planner.access import Role, grant
from planner.demo import load_demo
from planner.jobs import queue_job
from planner.models import Site
from planner.planning import PlanRequest
from planner.schedule import week_schedule
from tests.factories import MONDAY, make_plan, make_site

# How many pixels of the map have Reader 1's colour.
ROUTE_PIXELS = """() => {
  const canvas = document.querySelector(".map-canvas canvas");
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  return new Uint32Array(data.buffer).filter((pixel) => pixel === 0xffb27200).length;
}"""


@pytest.fixture(autouse=True)
def today(monkeypatch):
    monkeypatch.setattr(Site, "today", lambda site: MONDAY)


def planner_of(site, password=None):
    user = User.objects.create_user("planner", password=password)
    grant(user, site, Role.PLANNER)
    return user


@pytest.fixture
def open_week(page, sign_in):
    def plan_and_open(site):
        schedule = week_schedule(make_plan(site), MONDAY)
        sign_in(planner_of(site))
        page.goto(f"{reverse('week', args=[site.pk])}?week={MONDAY}")
        expect(page.locator(".stops > li").first).to_be_visible()
        return schedule

    return plan_and_open


def test_from_login_through_plan_to_the_download(page, worker):
    site = load_demo()
    planner_of(site, "a long password")
    page.goto("/")
    page.get_by_label("Username").fill("planner")
    page.get_by_label("Password").fill("a long password")
    page.keyboard.press("Enter")
    page.get_by_role("link", name="Plan", exact=True).click()
    expect(page.get_by_text("Passed")).to_be_visible()
    page.get_by_label("First week").fill(str(MONDAY))
    page.get_by_label("Time to spend").select_option(label="15 minutes")
    page.get_by_role("button", name="Start planning").click()
    expect(page.locator(".chart .best")).to_be_attached()

    page.get_by_role("link", name="Week", exact=True).click()
    page.get_by_role("link", name="Watch it").click()
    page.get_by_role("button", name="Stop and keep the best").click()
    expect(page.locator(".leaflet-marker-icon.map-stop").first).to_be_visible()

    page.get_by_text("Download", exact=True).click()
    with page.expect_download() as download:
        page.locator(".page-head").get_by_role("link", name="Readings (CSV)").click()
    rows = list(csv.DictReader(Path(download.value.path()).read_text("utf-8-sig").splitlines()))
    assert {row["instrument"] for row in rows} == set(site.instruments.values_list("tag", flat=True))
    shown = page.locator("[data-tag]").evaluate_all("items => items.map((item) => item.dataset.tag)")
    assert shown == [row["instrument"] for row in rows[: len(shown)]]


def test_the_board_the_map_and_the_stops_follow_each_other(page, open_week):
    rounds = open_week(make_site()).rounds
    first, last = rounds[0], rounds[-1]
    markers, chosen = page.locator(".leaflet-marker-icon.map-stop"), page.locator(".board [aria-current]")

    page.locator(f'.board [data-date="{last.date}"][data-reader="{last.reader}"]').focus()
    page.keyboard.press("Enter")
    expect(page.locator(".stops strong")).to_have_text([stop.place for stop in last.stops])
    expect(markers).to_have_text([str(stop.number) for stop in last.stops])
    page.reload()
    expect(chosen).to_have_attribute("data-date", str(last.date))

    page.get_by_role("button", name="Mon").click()
    expect(chosen).to_have_attribute("data-date", str(first.date))
    expect(page.locator(".stops > li")).to_have_count(len(first.stops))
    page.locator(".stops button").nth(1).click()
    expect(page.locator(".map-stop.marked")).to_have_text("2")
    markers.first.click()
    expect(page.locator('.stops [aria-pressed="true"] .map-stop')).to_have_text("1")

    # With the whole day shown, a click on a route picks its round on the board.
    markers.first.scroll_into_view_if_needed()
    box = markers.first.bounding_box()
    page.locator("#pick-reader").select_option("")
    expect(page.locator(".day-rounds .round-card")).to_have_count(sum(r.date == MONDAY for r in rounds))
    page.wait_for_function(ROUTE_PIXELS)
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(chosen).to_have_attribute("data-reader", first.reader)


def test_views_and_levels(page, open_week):
    site = make_site()
    site.readers.update(carry_kg=None)
    stops = open_week(site).rounds[0].stops
    markers = page.locator(".leaflet-marker-icon.map-stop")
    crest, drain = (next(s.number - 1 for s in stops if s.place.startswith(name)) for name in ("Crest", "Drain"))
    page.get_by_role("button", name="Along the face").click()
    assert markers.nth(crest).bounding_box()["y"] < markers.nth(drain).bounding_box()["y"]
    page.get_by_role("button", name="From above").click()
    assert markers.nth(crest).bounding_box()["y"] > markers.nth(drain).bounding_box()["y"]
    page.get_by_label("Level").select_option(label="Elevation 100 m")
    expect(markers).to_have_text([str(stop.number) for stop in stops if stop.point[2] == 100])


def test_a_gallery_walked_three_times_shows_three_passes(page, open_week):
    open_week(make_site())
    offsets = page.evaluate("""async () => {
      const { inLane, runs } = await import("/static/js/map/lanes.js");
      const path = [L.point(0, 0), L.point(100, 0)];
      const pass = (forwards) => ({ gallery: 0, forwards, stop: null, path: forwards ? path : path.toReversed() });
      return runs([pass(true), pass(false), pass(true)]).map((run) => inLane(run.path, run.lane)[0].y);
    }""")
    assert offsets == [4, -4, 10]


def test_search_leads_to_the_stop_and_names_stay_text(page, open_week):
    site, tag = make_site(), "<b>=PZ/1 #&%"
    site.instruments.filter(tag="PZ-1").update(tag=tag)
    site.galleries.filter(name="Drain 1").update(name="<img src=x>")
    site.readers.update(name=Concat(Value("<i>Reader/"), "pk"))
    open_week(site)
    page.get_by_label("Find an instrument").fill(tag)
    page.keyboard.press("Enter")
    expect(page.locator(".grid-table tbody tr")).to_have_count(1)
    page.get_by_role("link", name=re.compile("<i>Reader")).click()
    expect(page.locator(".stops .found")).to_contain_text(tag)
    page.locator(".map-stop.marked").hover()
    expect(page.locator(".leaflet-tooltip").last).to_contain_text("<img src=x>")
    page.get_by_role("link", name="Devices", exact=True).click()
    expect(page.get_by_role("row", name=re.compile("dip meter"))).to_contain_text("<i>Reader/")


@pytest.mark.parametrize("place", [None, 5])
def test_a_site_without_usable_coordinates_still_draws_and_fits_a_phone(page, open_week, place):
    site = make_site()
    site.galleries.update(length_m=50)
    site.junctions.update(x=place, y=place, elevation=place)
    page.set_viewport_size({"width": 390, "height": 800})
    open_week(site)
    expect(page.get_by_text("Schematic: not to scale")).to_be_visible()
    assert page.wait_for_function(ROUTE_PIXELS).json_value() > 500
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_no_plan_leads_to_the_short_handed_plan(page, sign_in, worker):
    site = make_site()
    site.readers.filter(name="Reader 2").delete()
    site.readers.update(shift_hours=0.4)
    site.instrument_types.update(reading_seconds=200)
    site.calendars.filter(name="weekly").update(readings=5)
    sign_in(planner_of(site))
    job = queue_job(site, PlanRequest(start=MONDAY, seconds=2), None)
    page.goto(reverse("job", args=[site.pk, job.pk]))
    expect(page.get_by_text("Proven impossible", exact=True)).to_be_visible()
    page.get_by_role("button", name="Make the best short-handed plan").click()
    page.get_by_text("are missed this week").click()
    expect(page.locator(".notice.error tbody tr").first).to_be_visible()
