"""The log as monitoring systems export it, and calendars in words."""

import datetime as dt

import pytest

from planner.exports import export_site
from planner.importing import limits
from planner.models import Site
from tests.importing.helpers import TABLES, errors, load, notices, workbook

JAN_4, JAN_5 = dt.date(2027, 1, 4), dt.date(2027, 1, 5)


@pytest.fixture(autouse=True)
def today(monkeypatch):
    monkeypatch.setattr(Site, "today", lambda _site: dt.date(2027, 1, 20))


def log(site, *fields):
    return sorted(site.marks.values_list("instrument__tag", "date", *fields))


@pytest.mark.parametrize(
    "files",
    [
        {"readings.csv": "tag,date\nPZ-1,2027-01-04\npz-2,2027-01-05\nPZ-1,2027-01-04\n"},
        {"export 12.csv": "Sensor,Timestamp,Value\nPZ-1,2027-01-04 00:00:00,1.5\nPZ-2,2027-01-05,2\n"},
        {"Leituras.csv": "Instrumento;Data;Situação\nPZ-1;04.01.2027;lida\nPZ-2;05.01.2027;\n"},
        {"readings.csv": "date,PZ-1,PZ-2\n2027-01-04,0,\n2027-01-05,,-3.2\n2027-02-01,,\n"},
        {
            "levels.csv": "Levels\nData (dd/mm);PZ-1 (m);PZ-2 [kPa]\n;m;kPa\n"
            "04/01/2027;1,5;NaN\n05/01/2027;-;7\n13/01/2027;;#N/A\n"
        },
        {"readings.csv": ",PZ-1,PZ-2\n2027-01-04,1,\n2027-01-05,,2\n"},
        {"dam.xlsx": workbook({"January": [["Date", "PZ-1", "PZ-2"], [JAN_4, 1.5, None], [JAN_5, None, 2]]})},
    ],
)
def test_long_and_wide_give_the_same_log_once(site, files):
    assert load(site, files).saved
    assert log(site, "time", "state") == [("PZ-1", JAN_4, None, "done"), ("PZ-2", JAN_5, None, "done")]
    assert site.instruments.get(tag="PZ-2").last_read == JAN_5
    assert not load(site, files).changes_anything


def test_times_are_the_sites(site):
    Site.objects.update(time_zone="America/Sao_Paulo")
    rows = "tag,date,time\nPZ-1,2027-01-05T01:30:00Z,\nPZ-1,4 Jan 2027 2:05 pm,\nPZ-1,2027-01-04,7h15\n"
    assert load(site, {"readings.csv": rows}).saved
    assert log(site, "time") == [("PZ-1", JAN_4, dt.time(*time)) for time in ((7, 15), (14, 5), (22, 30))]


@pytest.mark.parametrize(
    "rows",
    ["tag,date\nX-9,2027-01-04\nX-9,2027-01-05\nPZ-1,2027-01-04\n", "date,X-9,PZ-1\n2027-01-04,1,1\n2027-01-05,2,\n"],
)
def test_unknown_tags_are_counted_and_named_and_stop_nothing(site, rows):
    assert '2 readings are left out, as their tags are unknown: "X-9" (2).' in notices(
        load(site, {"readings.csv": rows})
    )
    assert log(site) == [("PZ-1", JAN_4)]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("PZ-1,2027-01-21,", "row 3, column B (date): 2027-01-21 is in the future"),
        ("PZ-1,,", "row 3, column B (date): This cell must"),
        (",2027-01-05,", "row 3, column A (tag): This cell must"),
        ("PZ-1,01/02/2026,", "ambiguous"),
        ("PZ-1,2027-01-05 25:00,", "no valid time"),
        ("PZ-1,2027-01-05,perhaps", "row 3, column C (state)"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_saved(site, row, words):
    (error,) = errors(load(site, {"readings.csv": f"tag,date,state\nPZ-2,2027-01-04,\n{row}\n"}))
    assert words in error
    assert log(site) == []


def test_a_row_corrects_the_reader_and_note_but_never_undoes_a_reading(site):
    load(site, {"readings.csv": "tag,date,reader,note\nPZ-1,2027-01-04,Reader 1,Dry\n"})
    report = load(
        site,
        {"readings.csv": "tag,date,state,reader\nPZ-1,2027-01-04,,Reader 2\nPZ-1,2027-01-04,skipped,\n"},
        delete_missing=True,
    )
    assert "Such a reading still counts" in notices(report)
    assert log(site, "state", "reader_name", "note") == [
        ("PZ-1", JAN_4, "done", "Reader 2", "Dry"),
        ("PZ-1", JAN_4, "skipped", "", ""),
    ]


def test_the_exported_log_comes_back_equal_with_a_new_site(site):
    rows = "tag,date,time,state,reader,note\nPZ-1,2027-01-04,09:10:11,,José,=1+1\nPZ-2,2027-01-05,,skipped,,- flooded\n"
    load(site, {"readings.csv": rows})
    exported = export_site(site, None, "readings").content
    assert b"'=1+1" in exported
    copy, fields = Site(name="Copy"), ("time", "state", "reader_name", "reason", "note")
    assert load(copy, TABLES | {"log.csv": exported}).saved
    assert log(copy, *fields) == log(site, *fields)


def test_a_sheet_with_dates_and_no_known_tag_is_no_log(site):
    book = {"Revisions": [["Date", "Author"], ["soon", "Survey"]], "devices": [["name"], ["probe"]]}
    report = load(site, {"dam.xlsx": workbook(book)})
    assert (report.saved, "Revisions: Left out" in notices(report)) == (True, True)


def test_only_a_log_may_pass_the_usual_limits(site, monkeypatch):
    for name, most in (("ROWS", 5), ("COLUMNS", 4), ("FILE_BYTES", 150)):
        monkeypatch.setattr(limits, name, most)
    days = [f"2027-01-{day:02}" for day in range(1, 20)]
    assert load(site, {"readings.csv": "date,A,B,C,PZ-1\n" + "".join(f"{day},,,,1\n" for day in days)}).saved
    assert site.marks.count() == 19
    (error,) = errors(load(site, {"devices.csv": "name,date\n" + "".join(f"{day},{day}\n" for day in days)}))
    assert "at most 5 rows" in error


def test_words_make_calendars_wherever_one_is_named(site):
    files = {
        "calendars.csv": "name,period,readings,max_gap_days\nfortnightly,,,\nwet,mês,2,25\n",
        "instrument_types.csv": "name,calendar\nweir,Mensal\n",
        "instruments.csv": "tag,calendar\nPZ-1,every 45 days\nPZ-2,mensal\n",
        "alert_levels.csv": "name,from,to,yearly,calendar,types\n"
        "rains,2026-11-01,2026-03-31,yes,2x/week,weir\nflood,,,,diária,weir\n",
    }
    said = notices(load(site, files))
    assert (said.count("is taken as a new calendar"), '"flood" has no dates, so it is kept ready' in said) == (5, True)
    rules = {
        row[0]: row[1:]
        for row in site.calendars.values_list("name", "period", "readings", "min_gap_days", "max_gap_days")
    }
    assert (rules["Mensal"], rules["wet"]) == (("month", 1, 21, 40), ("month", 2, None, 25))
    assert (rules["every 45 days"], rules["fortnightly"]) == (("", None, None, 45), ("", 1, 10, 18))
    assert site.alert_levels.get(yearly=True).end == dt.date(2027, 3, 31)
    assert not load(site, files).changes_anything


def test_words_with_two_meanings_are_a_question(site):
    (error,) = errors(load(site, {"instruments.csv": "tag,calendar\nPZ-1,Bimonthly\n"}))
    assert all(words in error for words in ("row 2", "twice a month", "every 2 months"))


@pytest.mark.parametrize(
    ("cell", "value"),
    [("(0.35)", "-0.35"), ("0,35-", "-0.35"), ("1\u202f250,50", "1250.50"), ("\uff11\uff10\uff0e5", "10.5")],
)
def test_values_as_spreadsheets_write_them_under_a_row_of_units(site, cell, value):
    assert load(site, {"readings.csv": f"tag;date;value\n;;-\nPZ-1;2027-01-04;{cell}\n"}).saved
    assert log(site, "value", "note") == [("PZ-1", JAN_4, value, "")]
