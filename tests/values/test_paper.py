import shutil
import subprocess

import pytest
from django.core.management import call_command

from planner.access import Role
from planner.exports import export
from tests.exports.files import pdf_pages
from tests.factories import MONDAY
from tests.fieldwork.people import client_of
from tests.schedule.handmade import THURSDAY
from tests.values.conftest import enter, logged


@pytest.mark.parametrize("format", ["pdf", "compact"])
def test_sheets_show_the_last_value_the_range_and_a_box_for_each_quantity(site, format):
    text = " ".join(pdf_pages(export(site.plans.get(), MONDAY, format).content))
    assert [part for part in ("12.50 (28 Dec)", "10 to 20", "x (mm)", "y (mm)") if part not in text] == []


@pytest.mark.parametrize(
    ("options", "tags"), [(["--day", THURSDAY], ["WE-1"]), (["--day", MONDAY, "--reader", "Reader 2"], ["PD-1"])]
)
def test_printing_by_day_and_by_reader(site, tmp_path, options, tags):
    call_command("export", site.name, "--format", "compact", "--out", tmp_path / "a.pdf", *map(str, options))
    (page,) = pdf_pages((tmp_path / "a.pdf").read_bytes())
    assert [tag for tag in ("PD-1", "PZ-1", "WE-1") if tag in page] == tags


@pytest.mark.skipif(not all(map(shutil.which, ["pdftoppm", "zbarimg"])), reason="pdftoppm or zbarimg is not on PATH.")
def test_a_printed_label_scans_to_its_instrument(site, settings, tmp_path):
    settings.PUBLIC_URL = "https://rounds.example"
    pdf = client_of(site, Role.PLANNER).get(f"/sites/{site.pk}/labels/?print=1").content
    subprocess.run(["pdftoppm", "-r", "150", "-png", "-singlefile", "-", tmp_path / "page"], input=pdf, check=True)
    scan = ["zbarimg", "--nodbus", "--quiet", "--raw", "-Sdisable", "-Sqrcode.enable", tmp_path / "page.png"]
    assert set(subprocess.check_output(scan, text=True).split()) == {
        f"https://rounds.example/sites/{site.pk}/field/#instrument/{one.pk}" for one in site.instruments.all()
    }


class Sheet:
    """The typing page of Reader 1, as it was opened."""

    def __init__(self, site, client):
        self.client, self.url = client, f"/sites/{site.pk}/round/type/?date={MONDAY}&reader=Reader 1"
        self.rows = client.get(self.url).context["rows"]

    def save(self, values, read_on=MONDAY):
        data = {"read_on": read_on}
        for row in self.rows:
            data |= {f"was-{row['pk']}": row["was"], f"value-{row['pk']}": values.get(row["tag"], row["typed"].value)}
        return self.client.post(self.url, data)


def test_a_bad_row_saves_nothing_and_keeps_what_was_typed(site):
    sheet = Sheet(site, client_of(site, Role.READER, "Reader 1"))
    assert [row["tag"] for row in sheet.rows] == ["PZ-4", "WE-1", "PZ-3", "PZ-2", "PZ-1", "WE-2"]
    page = sheet.save({"PZ-4": "12,55", "PZ-1": "dry"}).text
    assert 'value="12,55"' in page
    assert "“dry” is not a number" in page
    assert "not in the future" in sheet.save({"PZ-4": "12,55"}, THURSDAY).text
    assert logged(site) == []


def test_a_sheet_changes_only_what_was_typed_whatever_happened_meanwhile(site):
    client = client_of(site, Role.PLANNER)
    enter(site, "PZ-1", "11")
    corrected_meanwhile = enter(site, "PZ-2", "12")
    sheet = Sheet(site, client)
    site.marks.filter(pk=corrected_meanwhile.pk).update(value="12.1")
    site.publications.all().delete()
    for _twice in range(2):
        assert sheet.save({"PZ-1": "11,5", "PZ-3": "13"}).status_code == 302
    assert logged(site) == [("PZ-1", "done", "11.5"), ("PZ-2", "done", "12.1"), ("PZ-3", "done", "13")]
    assert site.changes.get(table="mark").details == [["value", "11", "11.5"]]
