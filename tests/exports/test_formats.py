import io
import json
import unicodedata
from datetime import UTC, date, datetime, time, timedelta

import pytest
from icalendar import Calendar
from pypdf import PdfReader
from reportlab.pdfbase import pdfmetrics

from planner.exports import WEEK_FORMATS, ExportError, calendar_feed, export
from planner.exports.pdf.text import BOLD, REGULAR, register_fonts, wrapped
from planner.models import Instrument, Plan
from planner.planning import publish
from routing import Plan as Solution
from routing import Problem, check
from tests.exports.files import csv_rows, events, pdf_pages, text_of, workbook
from tests.factories import MONDAY, make_site
from tests.schedule.handmade import THURSDAY, handmade_plan

AWKWARD = {"PZ-1": "007", "PZ-2": "1E3", "PZ-3": "=1+1", "PZ-4": "<b>x</b> &amp;", "PD-1": "@Łódź ệ ğő", "WE-1": "-2"}


@pytest.fixture
def site(db):
    return make_site()


@pytest.fixture
def plan(site):
    return handmade_plan(site)


@pytest.fixture
def awkward_plan(site):
    for tag, new in AWKWARD.items():
        site.instruments.filter(tag=tag).update(tag=new)
    site.readers.filter(name="Reader 1").update(name="=Conceição/[1]")
    site.readers.filter(name="Reader 2").update(name="Overview")
    return handmade_plan(site, readers=("=Conceição/[1]", "Overview"))


@pytest.fixture
def troubled_plan(plan):
    """The pendulum is moved, and a second reading of the piezometers in Drain 1 is missed."""
    data = plan.snapshot_data
    task_of = {item["tag"]: task for task, info in data["tasks"].items() for item in info["instruments"]}
    data["moved"] = [{"task": task_of["PD-1"], "date": "2027-01-04", "due": "2027-01-05"}]
    data["missed"] = [{"task": task_of["PZ-1"], "date": "2027-01-08"}]
    Plan.objects.update(snapshot_data=data)
    return Plan.objects.get()


def test_csv_has_a_row_for_each_reading_in_walking_order(plan):
    name, content_type, content = export(plan, MONDAY, "csv")
    assert (name, content_type) == ("test-dam-2027-01-04.csv", "text/csv; charset=utf-8")
    assert content.startswith(b"\xef\xbb\xbfdate,reader,order,gallery,instrument,type,device,")
    rows = [list(row.values())[:8] for row in csv_rows(content)]
    assert len(rows) == plan.readings == 9
    assert rows[0] == ["2027-01-04", "Reader 1", "1", "Crest 1", "PZ-4", "piezometer", "dip meter", ""]
    assert rows[-1] == ["2027-01-07", "Reader 1", "2", "", "WE-2", "weir", "", "C"]


@pytest.mark.parametrize("format", WEEK_FORMATS)
def test_one_readers_export_holds_nobody_else(plan, format):
    file = export(plan, MONDAY, format, "Reader 2")
    text = text_of(format, file.content)
    assert file.filename == "test-dam-2027-01-04-reader-2" + ("-compact.pdf" if format == "compact" else f".{format}")
    assert "PD-1" in text
    assert "Reader 1" not in text
    assert "PZ-1" not in text


@pytest.mark.parametrize("format", WEEK_FORMATS)
def test_moved_readings_are_marked_and_missed_ones_listed(troubled_plan, format):
    text = text_of(format, export(troubled_plan, MONDAY, format, "Reader 2").content)
    assert all(word in text for word in ("moved", "missed", "PZ-1", "PZ-2"))


def test_a_missed_row_cannot_pass_for_a_planned_one(troubled_plan):
    rows = csv_rows(export(troubled_plan, MONDAY, "csv").content)
    assert [row["instrument"] for row in rows if row["status"] == "moved"] == ["PD-1"]
    assert sum(bool(row["date"]) for row in rows) == troubled_plan.readings
    assert [
        [row[name] for name in ("date", "reader", "order", "instrument", "status", "due")] for row in rows[-2:]
    ] == [
        ["", "", "", "PZ-1", "missed", "2027-01-08"],
        ["", "", "", "PZ-2", "missed", "2027-01-08"],
    ]


def test_problem_and_plan_pass_the_checker_and_name_what_is_missed(troubled_plan):
    problem, solution = (json.loads(export(troubled_plan, MONDAY, kind).content) for kind in ("problem", "plan"))
    assert check(Problem.from_dict(problem), Solution.from_dict(solution)).ok
    assert [missed["instrument"] for missed in solution["missed_readings"]] == ["PZ-1", "PZ-2"]
    assert [moved["instrument"] for moved in solution["moved_readings"]] == ["PD-1"]


@pytest.mark.parametrize(
    ("format", "reader"), [("doc", None), ("plan", "Reader 1"), ("site", "Reader 1"), ("csv", "X")]
)
def test_what_cannot_be_exported_is_refused(plan, format, reader):
    with pytest.raises(ExportError):
        export(plan, MONDAY, format, reader)


def test_csv_keeps_tags_and_disarms_formulas(awkward_plan):
    rows = csv_rows(export(awkward_plan, MONDAY, "csv").content)
    assert {row["instrument"] for row in rows} >= {"007", "1E3", "'=1+1", "'-2", "<b>x</b> &amp;", "'@Łódź ệ ğő"}
    assert not any(value.startswith(("=", "+", "-", "@")) for row in rows for value in row.values())


def test_xlsx_keeps_every_tag_as_text(awkward_plan):
    book = workbook(export(awkward_plan, MONDAY, "xlsx").content)
    assert book.sheetnames == ["Overview", "=Conceição  1", "Overview (2)"]
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.value for cell in cells if cell.data_type == "s"} >= set(AWKWARD.values())
    assert not any(cell.data_type == "f" for cell in cells)


@pytest.mark.parametrize("format", ["pdf", "ics"])
def test_markup_and_accents_come_out_as_typed(awkward_plan, format):
    text = text_of(format, export(awkward_plan, MONDAY, format).content)
    assert all(tag in text for tag in [*AWKWARD.values(), "=Conceição/[1]"])


def test_xlsx_is_set_up_to_print(plan):
    book = workbook(export(plan, MONDAY, "xlsx").content)
    assert book.sheetnames == ["Overview", "Reader 1", "Reader 2"]
    for sheet in book:
        assert (sheet.page_setup.orientation, sheet.print_title_rows) == ("landscape", "$1:$3")
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
    assert [page.id for page in book["Reader 1"].row_breaks.brk] == [9]
    assert list(book["Reader 2"].values)[3][:4] == (datetime(2027, 1, 4), 1, time(8, 1, 59), "Crest 2")


def test_each_round_has_its_own_sheet_with_a_vector_map(plan):
    content = export(plan, MONDAY, "pdf").content
    starts = [text for text in pdf_pages(content) if "From above" in text]
    assert [text.splitlines()[0] for text in starts] == [
        "Reader 1 · Monday 4 January 2027",
        "Reader 2 · Monday 4 January 2027",
        "Reader 1 · Thursday 7 January 2027",
    ]
    assert all(words in starts[0] for words in ("Devices to take", "dip meter", "From the side", "Turn left", "page 1"))
    assert text_of("pdf", content).count("Reader's signature") == 3
    assert not any(page.images for page in PdfReader(io.BytesIO(content)).pages)


def test_a_long_round_runs_over_pages_and_loses_nothing(site):
    like = site.instruments.get(tag="PZ-1")
    tags = [f"LONG-{number}-END" for number in range(80)]
    Instrument.objects.bulk_create(
        Instrument(site=site, tag=tag, type=like.type, gallery=like.gallery) for tag in [*tags, "W" * 200]
    )
    text = text_of("pdf", export(handmade_plan(site), MONDAY, "pdf").content)
    assert all(text.count(tag) == 1 for tag in tags)
    assert "W" * 200 in text.replace("\n", "")


def test_a_round_of_many_stops_has_a_map_for_each_part(site, monkeypatch):
    monkeypatch.setattr("planner.exports.pdf.sheet._STOPS_ON_A_MAP", 3)
    text = text_of("pdf", export(handmade_plan(site), MONDAY, "pdf", "Reader 1").content)
    assert text.index("Stops 1 to 2") < text.index("PZ-3") < text.index("Stops 3 to 4") < text.index("PZ-2")
    assert text.count("Finish at the office") == 2


def test_an_unpublished_plan_says_so(site):
    draft = handmade_plan(site, published=False)
    assert all("not published" in text for text in pdf_pages(export(draft, MONDAY, "pdf").content))
    assert {event["status"] for event in events(export(draft, MONDAY, "ics").content)} == {"TENTATIVE"}


def test_the_fonts_have_every_latin_letter():
    register_fonts()
    codes = [code for code in [*range(0x41, 0x250), *range(0x1E00, 0x1F00)] if chr(code).isalpha()]
    for font in (REGULAR, BOLD):
        assert set(codes) <= set(pdfmetrics.getFont(font).face.charToGlyph)
    assert wrapped(unicodedata.normalize("NFD", "Conceição"), 100, 9) == "Conceição"


def test_events_are_in_the_sites_time_zone(site):
    site.time_zone = "America/Sao_Paulo"
    site.save()
    calendar = Calendar.from_ical(export(handmade_plan(site), MONDAY, "ics").content)
    event = calendar.events[0]
    assert event["dtstart"].params["TZID"] == "America/Sao_Paulo"
    assert event.start == datetime(2027, 1, 4, 11, tzinfo=UTC)
    assert event.end - event.start == timedelta(seconds=round(860 / 1.35 + 800))
    assert [zone["tzid"] for zone in calendar.timezones] == ["America/Sao_Paulo"]


def uids(plan, reader=None):
    return [event["uid"] for event in events(export(plan, plan.start, "ics", reader).content)]


def test_an_events_id_outlasts_plans_and_names(site, plan):
    site.name = "Renamed dam"
    site.save()
    site.readers.filter(name="Reader 2").update(name="Reader 3")
    again = handmade_plan(site, readers=("Reader 1", "Reader 3"))
    assert uids(again) == uids(plan)
    assert uids(plan, "Reader 3") == uids(plan)[1:2]


def test_no_two_rounds_share_an_id(site, plan):
    others = [handmade_plan(make_site("Other dam")), handmade_plan(site, start=date(2027, 1, 11))]
    assert len({uid for each in [plan, *others] for uid in uids(each)}) == 9


def test_the_feed_holds_published_rounds_only(site, plan):
    handmade_plan(site, start=date(2027, 1, 11), published=False)
    assert [event.start.date() for event in events(calendar_feed(site, "Reader 1", THURSDAY))] == [MONDAY, THURSDAY]
    assert len(events(calendar_feed(site, None, THURSDAY))) == 3
    assert Calendar.from_ical(calendar_feed(site, None, date(2028, 1, 1))).subcomponents[0].name == "VTIMEZONE"


def test_going_back_to_an_older_plan_raises_an_events_sequence_and_stamp(site, plan):
    newer, seen = handmade_plan(site), []
    for published in plan, newer, plan:
        publish(published)
        event = events(export(published, MONDAY, "ics").content)[0]
        seen.append((event["uid"], event["sequence"], event["dtstamp"].dt))
    uids, sequences, stamps = zip(*seen, strict=True)
    assert len(set(uids)) == 1
    assert sequences[0] < sequences[1] < sequences[2]
    assert stamps[0] < stamps[1] < stamps[2]


@pytest.mark.parametrize("format", ["pdf", "compact"])
def test_a_letter_that_the_font_lacks_prints_as_a_mark_with_a_warning(site, format):
    site.instruments.filter(tag="PZ-4").update(tag="P水4")
    printed = text_of(format, export(handmade_plan(site), MONDAY, format).content)
    assert "P\ufffd4" in printed
    assert "cannot print: cjk unified ideograph-6c34" in printed
