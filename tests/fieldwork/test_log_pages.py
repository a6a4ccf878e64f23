"""Entering and correcting readings on pages, an instrument's timeline, and the report in every form."""

import io

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse
from openpyxl import load_workbook
from pypdf import PdfReader

from planner.access import Role
from planner.fieldwork import report
from tests.api.conftest import SiteClient
from tests.exports.files import csv_rows
from tests.fieldwork.people import client_of, member
from tests.fieldwork.small_site import WEEKLY, on


@pytest.fixture
def dam(small):
    dam = small(on(4), **WEEKLY)
    dam.plan(on(4), weeks=6)
    dam.go_to(on(8))
    dam.planner = client_of(dam.site, Role.PLANNER)
    return dam


def enter(dam, url=None, **values):
    values = {"tag": "pz-1", "date": on(7), "state": "done"} | values
    return dam.planner.post(url or reverse("log", args=[dam.site.pk]), values, follow=True)


def test_a_reading_is_entered_corrected_and_deleted(dam):
    assert "=1+1 &lt;b&gt;" in enter(dam, note="=1+1 <b>", time="09:30").text
    url = reverse("log-entry", args=[dam.site.pk, dam.row.marks.get().pk])
    assert dam.due().last_read == on(7)
    enter(dam, url, date=on(5))
    assert (dam.due().last_read, dam.site.instruments.get(tag="PZ-1").last_read) == (on(5), on(5))
    dam.planner.post(url, {"delete": ""})
    assert dam.due().last_read is None
    history = dam.planner.get(reverse("site-changes", args=[dam.site.pk])).text
    assert all(words in history for words in ("2027-01-07", "2027-01-05"))


@pytest.mark.parametrize(
    ("values", "field"),
    [({"tag": "PZ-9"}, "tag"), ({"date": on(9)}, "date"), ({"state": "skipped"}, "note"), ({"date": on(4)}, "date")],
)
def test_a_bad_entry_is_refused_at_its_field(dam, values, field):
    dam.read(on(4))
    assert list(enter(dam, **values).context["form"].errors) == [field]
    assert dam.row.marks.count() == 1


def test_a_round_is_marked_on_another_day_and_stays_marked_when_corrected(dam):
    asked = {"date": on(4), "reader": "Reader 1", "instrument": dam.row.pk}
    page = dam.planner.post(
        reverse("mark", args=[dam.site.pk]), asked | {"action": "done", "read_on": on(7)}, follow=True
    )
    assert all(words in page.text for words in ("1 of 1 done", "done Thu 7 Jan"))
    enter(dam, reverse("log-entry", args=[dam.site.pk, dam.row.marks.get().pk]), date=on(6))
    assert list(dam.row.marks.values_list("date", "planned_for")) == [(on(6), on(4))]
    dam.planner.post(reverse("mark", args=[dam.site.pk]), asked | {"action": "undo"})
    assert not dam.row.marks.exists()


@pytest.fixture
def slipped(dam):
    """The second week was skipped, and the calendar changes in February."""
    dam.read(on(4))
    dam.read(on(11), state="skipped", note="Flooded")
    dam.read(on(18), on(25), on(1, 2))
    dam.go_to(on(8, 2))
    dam.change(calendar=dam.calendar("ten days", max_gap_days=10))
    return dam


def test_the_timeline_has_readings_skips_gaps_changes_and_plans(slipped):
    response = slipped.planner.get(reverse("instrument", args=[slipped.site.pk, slipped.row.pk]))
    found = response.context["timeline"]
    events = {(event.kind, event.date) for event in found.events}
    assert events >= {
        ("done", on(18)),
        ("skipped", on(11)),
        ("breach", on(17)),
        ("change", on(8, 2)),
        ("planned", on(8, 2)),
    }
    assert [(gap.found, gap.met) for gap in found.gaps][:2] == [(14, False), (7, True)]
    assert sum(line.style == "gap late" for line in response.context["chart"].lines()) == 1


@pytest.mark.parametrize(
    "dates", [{"first": "1950-01-01"}, {"last": "2026-01-01"}, {"first": "2199-01-01"}, {"last": "x"}]
)
def test_the_timeline_takes_any_dates(slipped, dates):
    assert "PZ-1" in slipped.planner.get(reverse("instrument", args=[slipped.site.pk, slipped.row.pk]), dates).text


def test_page_files_command_and_api_agree(slipped, tmp_path):
    site, first, last = slipped.site, on(4), on(7, 2)
    found = report(site, first, last)
    assert (found.share.duties, found.share.met, [(s.name, s.percent) for s in found.by_month]) == (
        8,
        6,
        [("2027-01", 66.6), ("2027-02", 100)],
    )
    assert [(b.what, b.days, b.cause) for b in found.breaches] == [
        ("A gap of 14 days; the limit is 11", 14, "Skipped: Flooded."),
        ("0 of 1 reading", 7, "Skipped: Flooded."),
    ]
    files, api = {}, SiteClient(member(site, Role.VIEWER), site.pk)
    for format in ("csv", "xlsx", "pdf"):
        path = tmp_path / f"report.{format}"
        call_command(
            "report",
            site.name,
            f"--from={first}",
            f"--to={last}",
            f"--format={format}",
            f"--out={path}",
            stdout=io.StringIO(),
        )
        files[format] = path.read_bytes()
    assert api.get("report/csv/", {"from": first, "to": last}).content == files["csv"]
    answer = api.get("report/", {"from": first, "to": last}).json()
    (row,), (in_api,) = csv_rows(files["csv"]), answer["instruments"]
    assert list(row)[-3:] == ["reasons", "breaches", "longest_gap_days"]
    assert (row["breaches"], row["longest_gap_days"], answer["share"]["percent"]) == ("2", "14", 75)
    assert all(row[name] == str(in_api[name]) for name in row.keys() - {"reasons"})
    book = load_workbook(io.BytesIO(files["xlsx"]))
    assert len(book["Summary"]._charts) == 2
    texts = [
        slipped.planner.get(reverse("report", args=[site.pk]), {"first": first, "last": last}).text,
        " ".join(PdfReader(io.BytesIO(files["pdf"])).pages[0].extract_text().split()),
        " ".join(str(cell) for sheet in book for cells in sheet.values for cell in cells),
    ]
    said = ["Small dam", "75 % of the duties were met: 6 of 8.", "66.6", "Signature", "Skipped: Flooded."]
    assert [[words for words in (*said, found.breaches[0].what) if words not in text] for text in texts] == [[]] * 3


def test_the_command_refuses_dates_out_of_order(dam, tmp_path):
    with pytest.raises(CommandError, match="before the first"):
        call_command("report", "Small dam", "--from=2027-02-01", "--to=2027-01-01", f"--out={tmp_path}/r.csv")
