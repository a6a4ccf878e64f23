"""What the cell shows is what the engineer means."""

import datetime as dt
import io
import zipfile

import pytest
from openpyxl.styles import Font

from tests.importing.helpers import errors, load, notices, workbook

HEAD = ["Tag", "Type", "Gallery"]


def added(site, *fields):
    return list(site.instruments.filter(tag__startswith="N").order_by("tag").values_list("tag", *fields))


@pytest.mark.parametrize(
    ("value", "number_format", "tag"),
    [(8, r'"N"\-000', "N-008"), (12.5, '"N "0.00', "N 12.50"), ("4a", '"N/"@', "N/4a"), (1207, r"\N0\-000", "N1-207")],
)
def test_a_tag_is_what_its_format_shows(site, value, number_format, tag):
    def edit(book):
        book.active["A2"].number_format = number_format

    assert load(site, {"dam.xlsx": workbook({"instruments": [HEAD, [value, "weir", "Crest"]]}, edit)}).saved
    assert added(site) == [(tag,)]


def rewritten(content, *changes):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(out, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            for old, new in changes:
                part = part.replace(old.encode(), new.encode())
            target.writestr(name, part)
    return out.getvalue()


def test_a_formula_that_was_never_calculated_is_refused(site):
    book = workbook({"instruments": [[*HEAD, "Chainage"], ["N1", "weir", "Crest", "=20+5"]]})
    book = rewritten(book, ("<v />", "<v>0</v>"), ("<v/>", "<v>0</v>"), ("<v></v>", "<v>0</v>"))
    (error,) = errors(load(site, {"dam.xlsx": book}))
    assert "row 2, column D" in error
    assert "formula" in error


def test_a_strict_workbook_is_read(site):
    book = rewritten(
        workbook({"instruments": [HEAD, ["N1", "weir", "Crest"]]}),
        ("schemas.openxmlformats.org/spreadsheetml/2006/main", "purl.oclc.org/ooxml/spreadsheetml/main"),
        ("schemas.openxmlformats.org/officeDocument/2006/rel", "purl.oclc.org/ooxml/officeDocument/rel"),
    )
    assert load(site, {"dam.xlsx": book}).saved
    assert added(site, "gallery__name") == [("N1", "Crest")]


def test_a_struck_out_row_is_named(site):
    def edit(book):
        book.active["A3"].font = Font(strike=True)

    rows = [HEAD, ["N1", "weir", "Crest"], ["N2", "weir", "Crest"]]
    assert 'row 3: Struck out, but taken as it stands: "N2"' in notices(
        load(site, {"dam.xlsx": workbook({"instruments": rows}, edit)})
    )


@pytest.mark.parametrize(
    ("heading", "cell", "answer", "seconds"),
    [
        ("Reading time", "5", "minutes", 300),
        ("Reading time", "0:05", "minutes", 300),
        ("Reading time", "2:30", "seconds", 150),
        ("Reading time (min)", "5", "", 300),
        ("Reading time", "5 min", "", 300),
    ],
)
def test_a_reading_time_with_no_unit_is_one_question(site, heading, cell, answer, seconds):
    files = {"instrument_types.csv": f"name,{heading}\nweir,{cell}\npiezometer,{cell}\n"}
    assert [error.option for error in load(site, files, dry_run=True).errors] == ["time_unit"] * bool(answer)
    assert load(site, files, time_unit=answer).saved
    assert site.instrument_types.get(name="weir").reading_seconds == seconds


@pytest.mark.parametrize("heading", ["Reading Frequency", "Freq.", "Periodicidade"])
def test_the_usual_headings_are_understood(site, heading):
    files = {
        "instruments.csv": f"Tag,Type,Gallery,{heading},Last reading date,Station\nN1,weir,Crest,monthly,2026-11-30,7",
        "readers.csv": "Name,Hours per day\nReader 1,5\n",
    }
    assert load(site, files).saved
    assert added(site, "calendar__name", "last_read", "chainage_m") == [("N1", "monthly", dt.date(2026, 11, 30), 7)]
    assert site.readers.get(name="Reader 1").shift_hours == 5


@pytest.mark.parametrize(("cell", "kind"), [("monthly", "frequency"), ("2026-11-30", "date"), ("5 min", "time")])
def test_an_unknown_column_that_may_decide_when_to_read_is_a_question(site, cell, kind):
    files = {"instruments.csv": f"Tag,Type,Gallery,Regime B\nN1,weir,Crest,{cell}\n"}
    assert f"seems to hold a {kind}" in errors(load(site, files))[0]
    assert load(site, files, columns={"instruments.csv": {"Regime B": ""}}).saved


def test_a_notice_about_an_ignored_column_names_the_default(site):
    report = load(site, {"instruments.csv": "Tag,Type,Gallery,Colour\nN1,weir,Crest,red\n"})
    assert report.saved
    assert "their type's calendar; never read" in notices(report)


@pytest.mark.parametrize(
    ("heading", "cell", "station", "metres"),
    [
        ("Station", "0+045.5", "", 45.5),
        ("Chainage", "1+100", "", 1100),
        ("Station (ft)", "12+50", "", 381),
        ("Station", "12+50", "100ft", 381),
        ("Estaca", "12+10", "20m", 250),
    ],
)
def test_stations(site, heading, cell, station, metres):
    files = {"instruments.csv": f"Tag,Type,Gallery,{heading}\nN1,weir,Drenagem São João,{cell}\n"}
    assert load(site, files, station=station).saved
    assert added(site, "chainage_m") == [("N1", pytest.approx(metres))]


def test_a_station_of_unknown_length_is_a_question(site):
    files = {"instruments.csv": "Tag,Type,Gallery,Station\nN1,weir,Crest,2+10\nN2,weir,Crest,2+15\n"}
    assert [error.option for error in load(site, files).errors] == ["station"]


@pytest.mark.parametrize("head", ["Tag,Type,Location,\n,,Gallery,Chainage", "Tag,Type,Gallery,Chainage\n,,,(m)"])
def test_a_header_of_two_rows(site, head):
    assert load(site, {"instruments.csv": f"{head}\nN1,weir,Crest,30\nN2,weir,Crest,40\n"}).saved
    assert added(site, "gallery__name", "chainage_m") == [("N1", "Crest", 30), ("N2", "Crest", 40)]


def test_titles_and_sums_within_a_table_are_left_out(site):
    rows = "Tag,Type,Gallery\nLeft bank,,\nN1,weir,Crest\nSubtotal: 1,,\nRight bank,,\nN2,weir,Crest\nTotal: 2,,\n"
    report = load(site, {"instruments.csv": rows})
    assert (report.saved, site.instruments.count(), added(site)) == (True, 5, [("N1",), ("N2",)])
    assert [notice.place.row for notice in report.notices] == [2, 4, 5, 7]


def test_merged_cells_saved_as_csv_are_named_and_filled_down_on_request(site):
    files = {"instruments.csv": "Tag,Type,Gallery\nN1,weir,Crest\nN2,,\nN3,piezometer,\n"}
    report = load(site, files)
    assert "merged" in errors(report)[0]
    assert report.as_dict()["questions"] == ["fill_down"]
    assert load(site, files, fill_down=True).saved
    assert added(site, "type__name", "gallery__name")[1:] == [("N2", "weir", "Crest"), ("N3", "piezometer", "Crest")]


def test_priorities_and_statuses_in_words(site):
    rows = "Tag,Type,Gallery,Priority,Status\nN1,weir,Crest,High,OK\nN2,weir,Crest,baixa,Danificado\n"
    assert load(site, {"instruments.csv": rows}).saved
    (_one, high, ok), (_other, low, broken) = added(site, "priority", "status")
    assert (low < 3 < high, ok, broken) == (True, "active", "faulty")


def test_an_edge_list_with_no_names_and_lengths_in_feet(empty):
    assert load(empty, {"galleries.csv": "from,to,Length (ft)\nA,B,100\nB,C,50\nA,B,200\n"}).saved
    assert dict(empty.galleries.values_list("name", "length_m")) == {"A - B": 30.48, "B - C": 15.24, "A - B 2": 60.96}
