import pytest
from django.contrib.auth.models import User
from playwright.sync_api import expect

from planner.models import Plan, Site
from tests.importing.helpers import TABLES, dxf, load, rows_of, workbook


def upload(page, name, content):
    with page.expect_navigation():
        page.set_input_files("#files", {"name": name, "mimeType": "application/octet-stream", "buffer": content})


def register(gallery):
    sheets = {name.removesuffix(".csv"): rows_of(text) for name, text in TABLES.items() if name != "absences.csv"}
    sheets["instruments"] = [
        ["Instrument register"],
        ["Tag", "Type", "Gallery", "Metres along"],
        ["007", "piezometer", "Crest", "12,5"],
        ["<b>PZ</b>", "piezometer", gallery, 20],
    ]
    return workbook(sheets)


@pytest.mark.usefixtures("worker")
def test_a_new_user_goes_from_an_empty_installation_through_a_mistake_to_a_plan(page):
    User.objects.create_superuser("planner", password="a made-up password")
    page.goto("/")
    page.fill("[name=username]", "planner")
    page.fill("[name=password]", "a made-up password")
    page.get_by_role("button", name="Log in").click()
    page.get_by_role("link", name="New site").click()
    page.fill("[name=name]", "Made-up dam")
    page.get_by_role("button", name="Create site").click()
    page.wait_for_load_state()  # a download would cut off the page's scripts
    with page.expect_download() as download:
        page.get_by_role("link", name="Fill in a blank workbook").click()
    assert download.value.suggested_filename == "site-template.xlsx"

    upload(page, "dam.xlsx", register("Stiars"))
    expect(page.locator(".errors tbody td")).to_have_text(
        ["dam.xlsx: instruments", "4", "C (Gallery)", 'There is no gallery called "Stiars". Did you mean "Stairs"?']
    )
    expect(page.get_by_role("button", name="Import now")).to_have_count(0)
    page.get_by_label("dam.xlsx: instruments: Metres along").select_option(label="chainage_m")
    with page.expect_navigation():
        page.get_by_role("button", name="Use these columns").click()
    upload(page, "dam.xlsx", register("Stairs"))
    site = Site.objects.get()
    assert not site.junctions.exists()
    page.get_by_role("button", name="Import now").click()
    expect(page.get_by_text("Instruments: 2 added")).to_be_visible()
    assert dict(site.instruments.values_list("tag", "chainage_m")) == {"007": 12.5, "<b>PZ</b>": 20}

    page.locator("main").get_by_role("link", name="Plan", exact=True).click()
    page.get_by_role("button", name="Start planning").click()
    page.wait_for_url("**/?plan=*")
    expect(page.get_by_text("Reader 1").first).to_be_visible()
    assert Plan.objects.get().distance > 0


def test_a_drawings_layers_are_picked_and_shown_before_they_are_imported(page, sign_in):
    def draw(space):
        space.add_polyline3d([(0, 0, 90), (80, 0, 90), (120, 30, 90)], dxfattribs={"layer": "Galleries"})
        space.add_line((40, 0, 90), (40, 10, 110), dxfattribs={"layer": "Stairs"})
        space.add_line((-50, -50), (500, -50), dxfattribs={"layer": "Frame"})

    site = Site(name="Made-up dam")
    load(site, {name: TABLES[name] for name in ("devices.csv", "calendars.csv", "instrument_types.csv")})
    sign_in(User.objects.create_superuser("planner"))
    page.goto(f"/sites/{site.pk}/import/")
    upload(page, "dam.dxf", dxf(draw).encode())
    expect(page.get_by_text("Choose the layers that hold galleries")).to_be_visible()
    page.get_by_role("checkbox", name="Galleries").check()
    page.get_by_role("checkbox", name="Stairs").check()
    page.get_by_role("button", name="Update the preview").click()
    expect(page.locator("#map canvas")).to_be_visible()
    upload(page, "instruments.csv", b"tag,type,x,y,z\nWE-1,weir,60,-1.5,90\n")
    expect(page.get_by_role("row", name="WE-1").locator("td")).to_have_text(["WE-1", "Galleries 2", "20.00", "1.50"])
    page.get_by_role("button", name="Import now").click()
    expect(page.get_by_text("Galleries: 3 added")).to_be_visible()
