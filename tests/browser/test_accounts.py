from playwright.sync_api import expect

from tests.access.team import make_team
from tests.factories import make_site


def test_a_planner_gives_a_reader_a_login_and_the_reader_uses_it(page, sign_in):
    site = make_site()
    sign_in(make_team(site)["planner"])
    page.goto(f"/sites/{site.pk}/people/")
    page.get_by_label("Username").fill("second")
    page.get_by_label("Walks the rounds of").select_option(label="Reader 2")
    page.get_by_role("button", name="Add", exact=True).click()
    password = page.locator("#secret").inner_text()
    page.get_by_role("button", name="Log out").click()

    page.get_by_label("Username").fill("second")
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Log in").click()
    page.wait_for_url(f"**/sites/{site.pk}/round/")

    page.get_by_role("link", name="second").click()
    page.get_by_role("button", name="Make a calendar link").click()
    link = page.locator("#secret").inner_text()
    assert page.request.get(link).text().startswith("BEGIN:VCALENDAR")
    page.get_by_role("button", name="Revoke").click()
    expect(page.get_by_text("no longer works")).to_be_visible()
    assert page.request.get(link).status == 404


def test_the_api_reference_works_under_the_strict_policy(page, sign_in):
    site = make_site()
    sign_in(make_team(site)["planner"])
    page.goto("/api/docs/")
    page.locator("#operations-tag-devices").click()
    operation = page.locator("#operations-devices-devices_create")
    operation.get_by_text("Add one").click()
    operation.get_by_role("button", name="Try it out").click()
    operation.get_by_placeholder("site_id").fill(str(site.pk))
    operation.locator("textarea").fill('{"name": "gauge"}')
    operation.get_by_role("button", name="Execute").click()
    expect(operation.locator(".live-responses-table tbody .response-col_status")).to_have_text("201")
    assert site.devices.filter(name="gauge").exists()
