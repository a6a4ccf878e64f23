import pytest
from django.contrib.auth.models import User
from playwright.sync_api import expect

from planner.models import Site
from tests.browser.test_import import upload
from tests.exports.files import text_of
from tests.importing.test_register import ENGLISH, with_coordinates


@pytest.fixture
def new_site(page, sign_in):
    sign_in(User.objects.create_superuser("planner"))
    page.goto("/")
    page.get_by_role("link", name="New site").click()
    page.fill("[name=name]", "Made-up dam")
    page.get_by_role("button", name="Create site").click()
    expect(page.locator("[aria-current=step]")).to_have_text("Instruments")


@pytest.mark.usefixtures("worker", "new_site")
def test_six_clicks_lead_from_a_register_to_the_printed_week(page):
    clicks = []
    page.expose_function("clicked", lambda: clicks.append(page.url))
    page.add_init_script("addEventListener('pointerdown', () => clicked(), true)")
    page.reload()
    with page.expect_file_chooser() as chooser:
        page.locator("#files").click()
    chooser.value.set_files({"name": "list.csv", "mimeType": "text/csv", "buffer": ENGLISH.encode()})
    page.get_by_label('Length of "Toe"').fill("240")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    page.get_by_role("button", name="Import now").click()
    page.get_by_role("button", name="Save and go on").click()
    page.get_by_role("button", name="Make the first plan").click()
    page.get_by_text("Download", exact=True).click()
    with page.expect_download() as download:
        page.locator("a[href*=pdf]").first.click()
    printed = text_of("pdf", download.value.path().read_bytes())
    assert "WE-01" in printed
    assert "assumed, not surveyed" in printed
    assert Site.objects.get().galleries.get(name="Toe").length == 240
    assert len(clicks) == 6


@pytest.mark.usefixtures("new_site")
def test_the_preview_offers_straight_lines(page):
    upload(page, "list.csv", with_coordinates([(1000, 0), (1300, 0), (1300, 400)]).encode())
    page.locator(".asked").get_by_role("checkbox").check()
    page.get_by_role("button", name="Use this answer").click()
    expect(page.locator("#map canvas")).to_be_visible()
    page.get_by_role("button", name="Import now").click()
    expect(page.locator("[aria-current=step]")).to_have_text("Readers")
    assert Site.objects.get().basis() == "straight"
