import pytest
from playwright.sync_api import expect

from planner.access import Role
from planner.models import Site
from tests.factories import MONDAY, make_site
from tests.fieldwork.people import member
from tests.schedule.handmade import handmade_plan


@pytest.fixture
def site(page, sign_in, monkeypatch):
    """A reader has today's round open on a small phone."""
    monkeypatch.setattr(Site, "today", lambda _site: MONDAY)
    site = make_site()
    handmade_plan(site)
    sign_in(member(site, Role.READER, "Reader 1"))
    page.set_viewport_size({"width": 360, "height": 640})
    page.goto(f"/sites/{site.pk}/round/")
    return site


def test_a_reader_marks_a_round_on_a_phone(page, site):
    done = page.get_by_role("button", name="Done PZ-2")
    assert done.bounding_box()["height"] >= 44
    done.click()
    expect(page.get_by_text("1 of 6 done")).to_be_in_viewport()
    expect(page.get_by_role("button", name="Undo PZ-2")).to_be_in_viewport()

    page.get_by_text("Skip PZ-1").click()
    row = page.locator(".reading", has_text="PZ-1")
    row.get_by_label("Reason for skipping").fill("<b>Gallery</b> flooded")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    row.get_by_role("button", name="Mark skipped").click()
    expect(row).to_contain_text("<b>Gallery</b> flooded")

    page.get_by_role("button", name="Mark the rest done").click()
    expect(page.get_by_text("5 of 6 done")).to_be_visible()
    page.get_by_role("button", name="Undo PZ-2").click()
    expect(page.get_by_text("4 of 6 done")).to_be_visible()
    read = site.instruments.filter(last_read=MONDAY).values_list("tag", flat=True)
    assert sorted(read) == ["PZ-3", "PZ-4", "WE-1", "WE-2"]


def test_a_mark_without_signal_says_so_and_can_be_tried_again(page, site, page_errors):
    page.context.set_offline(True)
    page.get_by_role("button", name="Done PZ-4").click()
    expect(page.get_by_role("alert")).to_contain_text("Not saved")
    assert not site.marks.exists()
    page.context.set_offline(False)
    page.get_by_role("button", name="Done PZ-4").click()
    expect(page.get_by_text("1 of 6 done")).to_be_visible()
    expect(page.get_by_role("alert")).to_be_hidden()
    page_errors[:] = [error for error in page_errors if "ERR_INTERNET_DISCONNECTED" not in error]
