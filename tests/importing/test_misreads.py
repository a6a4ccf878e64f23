"""Files that could be taken for something else than their author meant."""

import datetime as dt

import pytest

from tests.importing.helpers import csv_of, errors, feature, geojson, load, notices, workbook


def calendar(column, text):
    return {"calendars.csv": csv_of([["name", "cycle_weeks", column], ["new", 1, text]])}


@pytest.mark.parametrize("mark", ["; ", ", ", " / ", "\n"])
def test_choices_are_not_run_together(site, mark):
    (error,) = errors(load(site, calendar("combinations", f"Mon Wed{mark}Tue Thu")))
    assert "row 2, column C (combinations)" in error
    assert "Put | between choices" in error


@pytest.mark.parametrize(
    ("column", "typed", "stored"),
    [
        ("combinations", "seg, qua e sex", "Mon Wed Fri"),
        ("combinations", "Mon/Wed |\nTue, Thu", "Mon Wed | Tue Thu"),
        ("combinations", "Dias úteis | weekend", "Mon-Fri | Sat Sun"),
        ("at_least", "weekdays: 2; Sat, Sun: 1", "Mon-Fri: 2 | Sat Sun: 1"),
    ],
)
def test_days_that_leave_no_doubt(site, column, typed, stored):
    assert load(site, calendar(column, typed)).saved
    assert getattr(site.calendars.get(name="new"), column) == stored


@pytest.mark.parametrize("text", ["Readers\nname\nNew\n", "Reader\nNew\n"])
def test_the_header_of_a_single_column_is_not_a_row(empty, text):
    assert load(empty, {"readers.csv": text}).saved
    assert list(map(str, empty.readers.all())) == ["New"]


def test_someone_in_an_unknown_column_does_not_become_a_holiday(site):
    text = "from,who,device\n2027-03-01,Reader 1,\n2027-03-02,,dip meter\n"
    assert "holiday for all" in errors(load(site, {"absences.csv": text}))[0]
    assert load(site, {"absences.csv": "from,why,device\n2027-03-02,repair,dip meter\n"}).saved


def test_a_column_called_active_is_the_status(site):
    assert load(site, {"instruments.csv": "tag,Active?,last_read\nPZ-1,No,never\nWE-1,yes,n/a\n"}).saved
    found = site.instruments.filter(last_read=None).values_list("tag", "status")
    assert list(found) == [("PZ-1", "inactive"), ("WE-1", "active")]


def test_dates_with_points_follow_a_month_first_sheet(empty):
    assert load(empty, {"absences.csv": "from\n01.02.2027\n01/14/2027\n"}).saved
    assert [absence.start for absence in empty.absences.all()] == [dt.date(2027, 1, 2), dt.date(2027, 1, 14)]


def test_excels_carriage_returns_are_not_text(empty):
    assert load(empty, {"a.xlsx": workbook({"devices": [["name", "notes"], ["tape_x000D_", "a_x000D_\nb"]]})}).saved
    assert list(empty.devices.values_list("name", "notes")) == [("tape", "a\nb")]


def test_a_hidden_copy_of_a_table_is_left_out(empty):
    sheets = {"devices": [["name"], ["tape"]], "devices old": [["name", "count"], ["rope", 3]]}
    report = load(empty, {"a.xlsx": workbook(sheets, lambda b: setattr(b["devices old"], "sheet_state", "hidden"))})
    assert "the sheet is hidden" in notices(report)
    assert list(map(str, empty.devices.all())) == ["tape"]


@pytest.mark.parametrize(
    ("name", "content", "notice"),
    [
        ("devices.csv", "name,count\ntape,1\n\nPrinted today,\n", 'row 4: "Printed today" stands alone'),
        ("junctions.csv", "name,x,y\nA,-54.588,-25.408\nB,-54.589,-25.409\n", "Are x and y degrees?"),
        ("junctions.csv", "id,name\n1,A\n", "column A (id): Ignored: column B (name) is taken for name"),
        ("absences.csv", "from\n27-01-04\n", "read as 2004-01-27"),
        ("a.xlsx", {"absences": [["from"], [dt.date(2027, 2, 1)], ["13/01/2027"]]}, "swapped their day and month"),
    ],
)
def test_a_likely_slip_is_pointed_out(empty, name, content, notice):
    report = load(empty, {name: content if isinstance(content, str) else workbook(content)})
    assert report.saved
    assert notice in notices(report)


def test_the_length_of_a_line_in_parts_is_not_given_to_each(empty):
    parts = feature([[[500, 0], [600, 0]], [[600, 0], [650, 0]]], "MultiLineString", name="Main", length_m=150)
    assert load(empty, {"dam.geojson": geojson(parts)}).saved
    assert [gallery.length for gallery in empty.galleries.all()] == [100, 50]


def test_a_gallery_that_is_turned_round_keeps_its_shape(site):
    site.galleries.filter(name="Crest").update(bends=[[10, 0], [90, 0]])
    report = load(site, {"galleries.csv": "name,from,to\nCrest,A,Escritório\n"})
    assert 'count from "A"' in notices(report)
    assert site.galleries.get(name="Crest").length == 100
