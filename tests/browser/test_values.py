from playwright.sync_api import expect

from planner.access import Role
from planner.fieldwork.findings import note_finding
from planner.models import FieldFinding
from tests.factories import MONDAY
from tests.fieldwork.people import member
from tests.values.conftest import clock, logged, measuring_site, picture  # noqa: F401


def type_keys(page, text):
    for key in text:
        page.keyboard.press("Tab" if key == "\t" else key)


def test_a_sheet_is_typed_in_by_keyboard_alone(page, sign_in, clock):  # noqa: F811
    site = measuring_site()
    sign_in(member(site, Role.PLANNER))
    page.goto(f"/sites/{site.pk}/round/?reader=Reader 1")
    page.get_by_role("link", name="Type in the sheet").press("Enter")
    expect(page.get_by_label("PZ-4 depth")).to_be_focused()
    type_keys(page, "12,50\n\t\tNo access\n25\n")
    expect(page.get_by_text("25 m is outside the expected range (10 to 20)")).to_be_visible()
    expect(page.get_by_label("PZ-3 depth")).to_be_focused()
    type_keys(page, "\n1x\n")
    expect(page.get_by_text("“1x” is not a number")).to_be_visible()
    type_keys(page, "11\n\n\t \n")
    expect(page.get_by_role("button", name="Save the sheet")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.get_by_text("5 entries are saved")).to_be_visible()
    assert logged(site, "unusual") == [
        ("PZ-2", "done", "11", ""),
        ("PZ-3", "done", "25", "range"),
        ("PZ-4", "done", "12.50", ""),
        ("WE-1", "skipped", "", ""),
        ("WE-2", "done", "", ""),
    ]


def test_a_finding_stays_on_the_dashboard_and_its_map_until_it_is_closed(page, sign_in, clock):  # noqa: F811
    site = measuring_site()
    note_finding(
        FieldFinding(site=site, kind="leak", date=MONDAY, instrument=site.instruments.get(tag="PZ-3")), picture()
    )
    sign_in(member(site, Role.PLANNER))
    page.goto(f"/sites/{site.pk}/")
    expect(page.get_by_text("1 finding is open")).to_be_visible()
    page.get_by_role("link", name="Leak: PZ-3, Drain 2").click()
    expect(page.get_by_alt_text("Photo")).to_have_js_property("naturalWidth", 2400)
    page.get_by_label("What was done").fill("Sealed")
    page.get_by_role("button", name="Close").click()
    expect(page.get_by_text("No finding is open")).to_be_visible()
    page.goto(f"/sites/{site.pk}/")
    expect(page.locator("#map .map-stop").first).to_be_visible()
    expect(page.locator(".map-finding")).to_have_count(0)
