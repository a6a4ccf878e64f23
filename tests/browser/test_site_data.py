"""The editors and the site check, used as a planner would."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from planner.access import Role, grant
from planner.admin.links import add_url, list_url, map_url, record_url
from planner.models import Calendar, Instrument, Site
from tests.factories import make_site


@pytest.fixture
def site(sign_in, django_user_model):
    site, user = make_site(), django_user_model.objects.create(username="ana")
    grant(user, site, Role.PLANNER)
    sign_in(user)
    return site


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def click_map(page, right, down):
    """Pixels from the middle of the map."""
    box = page.locator(".map-canvas").bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2 + right, box["y"] + box["height"] / 2 + down)


def drag(page, handle, right, down):
    handle.hover()
    box = handle.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2 + right, box["y"] + box["height"] / 2 + down, steps=3)
    page.mouse.up()


def save_on_map(page, name):
    page.locator("#record input[type=text]").fill(name)
    press(page, "Save")
    expect(page.locator("#notice")).to_have_text(f"Saved “{name}”.")


def test_ticking_the_days_of_a_calendar(page, site):
    page.goto(add_url(Calendar, site.pk))
    page.get_by_label("Name").fill("fortnightly")
    page.locator("summary", has_text="More").click()
    page.get_by_label("One of a few sets").check()
    page.get_by_label("Cycle (weeks)").fill("2")
    page.get_by_role("group", name="Set 1").get_by_label("Week 1 Mon").check()
    press(page, "Add another set")
    page.get_by_role("group", name="Set 2").get_by_label("Week 2 Thu").check()
    expect(page.locator("#preview")).to_contain_text("Mon1, or Thu2, every 2 weeks")
    press(page, "Save and stay")
    expect(page.get_by_role("group", name="Set 2").get_by_label("Week 2 Thu")).to_be_checked()
    assert site.calendars.get(name="fortnightly").combinations == "Mon1 | Thu2"

    page.get_by_label("At least so many").check()
    page.get_by_role("group", name="Minimums").get_by_label("Week 1 Fri").check()
    expect(page.locator("#preview")).to_contain_text("at least 1 on Fri1, every 2 weeks")

    page.get_by_label("A number of readings in each cycle").check()
    for label, value in {"Cycle (weeks)": "1", "Readings in each": "2", "Least gap": "3"}.items():
        page.get_by_role("spinbutton", name=label).fill(value)
    expect(page.locator("#preview .day-grid").first.locator("mark")).to_have_text(["Mon", "Tue", "Thu", "Fri"])

    page.get_by_label("At most so many days").check()
    expect(page.get_by_label("Cycle (weeks)")).to_be_hidden()
    page.get_by_label("Longest gap").fill("91")
    press(page, "Save")
    expect(page.get_by_role("row", name="fortnightly")).to_contain_text("3 to 91 days after the last reading")


def test_autocomplete_a_pop_up_and_a_bulk_change(page, site):
    page.goto(record_url(site.instruments.get(tag="PZ-1")))
    page.locator("#select2-id_gallery-container").click()
    page.get_by_role("searchbox").fill("east")
    expect(page.locator(".select2-results li")).to_have_text(["East stairs"])
    page.keyboard.press("Enter")
    with page.expect_popup() as opened:
        page.get_by_role("link", name="New calendar").click()
    opened.value.get_by_label("Name").fill("Fridays")
    opened.value.locator("summary", has_text="More").click()
    opened.value.get_by_label("One of a few sets").check()
    opened.value.get_by_role("checkbox", name="Fri").check()
    opened.value.get_by_role("button", name="Save").click(no_wait_after=True)
    expect(page.locator("#select2-id_calendar-container")).to_contain_text("Fridays")
    press(page, "Save")
    expect(page.get_by_role("row", name="PZ-1")).to_contain_text("East stairs")

    page.goto(list_url(Instrument, site.pk))
    page.locator("summary", has_text="Type").click()
    page.get_by_role("link", name="weir").click()
    expect(page.locator("#result_list tbody tr")).to_have_count(2)
    page.wait_for_load_state()
    page.locator("#action-toggle").check()
    page.locator("select[name=action]").select_option(label="Change the status")
    press(page, "Go")
    page.get_by_label("Status").select_option("faulty")
    press(page, "Change them")
    expect(page.get_by_role("status")).to_have_text("2 rows changed.")
    assert site.instruments.get(calendar__name="Fridays").tag == "PZ-1"


def test_drawing_a_new_site(page, site):
    page.goto(reverse("site-new"))
    page.get_by_label("Name").fill("New dam")
    press(page, "Create site")
    page.get_by_role("link", name="Draw the site").click()
    new = Site.objects.get(name="New dam")
    calendar = new.calendars.create(name="weekly", cycle_weeks=1, readings=1)
    new.instrument_types.create(name="weir", reading_seconds=60, calendar=calendar)
    expect(page.get_by_role("button", name="Add junction")).to_have_attribute("aria-pressed", "true")
    for name, right in (("Gate", -200), ("<b>End", 200)):
        click_map(page, right, 0)
        save_on_map(page, name)
    press(page, "Draw gallery")
    for place in ((-200, 0), (0, -100), (200, 0)):
        click_map(page, *place)
    save_on_map(page, "Crest")
    press(page, "Place instrument")
    click_map(page, 100, -50)
    page.locator("#record").get_by_label("Type").select_option(label="weir")
    save_on_map(page, "WE-1")

    gallery = new.galleries.get()
    assert (gallery.start.office, gallery.end.name, len(gallery.bends)) == (True, "<b>End", 1)
    assert gallery.instruments.get().chainage_m == pytest.approx(0.75 * gallery.length, rel=0.02)
    press(page, "Add junction")
    click_map(page, -100, -50)
    save_on_map(page, "Branch")
    assert new.instruments.get().gallery.start.name == "Branch"


def test_dragging_on_the_map_and_being_told_of_anothers_edit(page, site):
    page.goto(map_url(site.junctions.get(name="A")))
    drag(page, page.locator(".map-handle"), 0, 60)
    expect(page.locator("#notice")).to_have_text("Saved “A”.")
    assert site.junctions.get(name="A").y < -1

    page.locator(".map-handle").wait_for()
    site.junctions.filter(name="A").update(y=5)
    drag(page, page.locator(".map-handle"), 60, 0)
    expect(page.locator("#notice")).to_contain_text("“A” was changed after you opened it")
    assert site.junctions.get(name="A").point == (100, 5, 100)

    page.get_by_label("Find by name").fill("drain 2")
    page.keyboard.press("Enter")
    drag(page, page.locator(".map-handle.midway"), 0, -40)
    expect(page.locator(".map-handle.bend")).to_have_count(1)
    assert site.galleries.get(name="Drain 2").length > 100
    page.locator(".map-handle.bend").dblclick()
    expect(page.locator(".map-handle.midway")).to_have_count(1)
    assert site.galleries.get(name="Drain 2").bends == []

    page.get_by_label("Find by name").fill("PZ-1")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Tag")).to_have_value("PZ-1")
    drag(page, page.locator(".map-handle"), 80, 10)
    expect(page.locator("#notice")).to_have_text("Saved “PZ-1”.")
    assert site.instruments.get(tag="PZ-1").chainage_m > 21


def test_a_finding_shows_on_the_map_and_leads_to_its_record(page, site):
    site.galleries.filter(name="West stairs").update(one_way=True)
    site.galleries.filter(name="East stairs").update(one_way=True)
    site.instruments.filter(tag="PD-1").update(chainage_m=500)
    page.goto(reverse("site-check", args=[site.pk]))
    expect(page.locator("#map")).to_have_attribute("data-marked", "12")
    page.locator(".finding", has_text="chainage 500").get_by_role("button").click()
    expect(page.locator("#map")).to_have_attribute("data-marked", "2")
    page.get_by_role("link", name="West stairs").click()
    expect(page.get_by_label("One way")).to_be_checked()
