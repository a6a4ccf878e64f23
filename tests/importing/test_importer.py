import datetime as dt

import pytest
from django.contrib.auth.models import User
from django.db import connection
from django.test.utils import CaptureQueriesContext

from planner import history
from planner.importing import import_files
from planner.models import Site
from planner.models.history import Change
from tests.importing.helpers import TABLES, contents, errors, load, long_dam, notices, sources


def test_every_column_arrives_and_empty_cells_give_the_defaults(site):
    assert site.junctions.get(office=True).name == "Escritório"
    drain = site.galleries.get(name="Drenagem São João")
    assert (drain.start.name, drain.end.name, drain.length_m, drain.one_way) == ("B", "C", 1250.5, True)
    assert site.galleries.get(name="Crest").length == 100
    assert {c.kind for c in site.calendars.all()} == {"combinations", "spacing", "minimums", "interval"}
    first, second, weir = site.instruments.all()
    assert (first.chainage_m, first.priority, first.last_read) == (12.5, 5, dt.date(2026, 11, 23))
    assert (second.priority, second.status, second.calendar.name) == (3, "active", "quarterly")
    assert (weir.junction.name, weir.status, weir.type.sample_kg, weir.type.device) == ("C", "faulty", 0.5, None)
    one, two = site.readers.all()
    assert (one.speed_m_s, one.shift_hours, one.work_days, one.all_devices) == (1.35, 7, "Mon-Fri", True)
    assert (two.all_devices, [device.name for device in two.devices.all()]) == (False, ["dip meter"])
    assert [(a.subject, a.last_day.day) for a in site.absences.all()] == [(one, 29), (None, 9)]


def test_every_error_is_listed_at_once_and_nothing_is_saved(db):
    files = TABLES | {
        "devices.csv": "name,count,weight_kg\ndip meter,2,-3\ncoordinometer,many,5\n",
        "calendars.csv": TABLES["calendars.csv"].replace("Thu", "Thr"),
        "instruments.csv": "tag,type,gallery\nP1,piezometre,Crest\nP2,weir,Crst\np1,weir,Crest\nP4,weir,\n",
    }
    report = load(Site(name="New"), files)
    assert [(e.place.source, e.place.row, e.place.column) for e in report.errors] == [
        ("devices.csv", 2, "C (weight_kg)"),
        ("devices.csv", 3, "B (count)"),
        ("instruments.csv", 2, "B (type)"),
        ("instruments.csv", 3, "C (gallery)"),
        ("instruments.csv", 4, "A (tag)"),
        ("instruments.csv", 5, "C (gallery)"),
        ("calendars.csv", 2, "C (combinations)"),
    ]
    assert report.errors[3].text == 'There is no gallery called "Crst". Did you mean "Crest"?'
    assert not Site.objects.exists()


def test_an_unreadable_file_is_one_error_not_one_for_each_row_that_needs_it(empty):
    assert len(errors(load(empty, TABLES | {"galleries.csv": 'name,from,to\n"Crest,A,B\n'}))) == 1


def test_a_crash_while_writing_leaves_nothing(empty, monkeypatch):
    monkeypatch.setattr(history, "record_note", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        load(empty, TABLES)
    assert not empty.junctions.exists()


def test_the_same_files_again_change_nothing(site):
    before, entries = contents(site), Change.objects.count()
    report = load(site, TABLES, delete_missing=True)
    assert report.saved
    assert not report.changes_anything
    assert (contents(site), Change.objects.count()) == (before, entries)


def test_an_update_finds_records_by_name_and_touches_only_the_given_columns(site):
    before = site.instruments.get(tag="PZ-1")
    report = load(site, {"instruments.csv": "tag,priority,last_read\npz-1,2,\n"})
    assert report.tables[0].changed[0].differences == [("last_read", "2026-11-23", ""), ("priority", "5", "2")]
    after = site.instruments.get(pk=before.pk)
    assert (after.tag, after.priority, after.last_read, after.chainage_m) == ("PZ-1", 2, None, 12.5)
    assert site.instruments.count() == 3


def test_a_last_reading_in_the_future_is_questioned(site):
    report = load(site, {"instruments.csv": "tag,last_read\nPZ-2,2162-11-02\n"})
    assert "row 2, column B (last_read): 2162-11-02 is in the future" in notices(report)


def test_a_new_record_needs_the_required_columns(site):
    [error] = errors(load(site, {"instruments.csv": "tag,gallery\nN-1,Crest\nN-2,Crest\n"}))
    assert 'The column "type" is missing' in error


def test_one_alternative_replaces_the_other(site):
    files = {"instruments.csv": "tag,gallery\nWE-1,Crest\n", "calendars.csv": "name,combinations\nspaced,Wed\n"}
    assert load(site, files | {"junctions.csv": "name,office\nB,yes\n"}).errors == []
    assert site.instruments.get(tag="WE-1").junction is None
    assert site.calendars.get(name="spaced").readings is None
    assert site.junctions.get(office=True).name == "B"


def test_two_offices_and_a_gallery_without_length_are_refused(empty):
    files = {"junctions.csv": "name,office\nA,yes\nB,yes\n", "galleries.csv": "name,from,to\nG,A,B\n"}
    offices, length = errors(load(empty, files))
    assert "row 3, column B (office): Only one junction" in offices
    assert 'Give a length, or give coordinates for the junction "A"' in length


def test_junctions_can_come_from_the_galleries_ends(empty):
    assert load(empty, {"galleries.csv": "name,from,to,length_m\nG,A,B,5\nH,b,C,5\n"}, office="a").saved
    assert list(empty.junctions.values_list("name", "office")) == [("A", True), ("B", False), ("C", False)]


def test_survey_names_that_differ_only_in_case_stay_apart(empty):
    files = {"junctions.csv": "name\nab\nAB\n", "galleries.csv": "name,from,to,length_m\nG,ab,AB,5\n"}
    assert "kept apart" in notices(load(empty, files))
    assert empty.galleries.get().end.name == "AB"
    assert "could be any of" in errors(load(empty, {"galleries.csv": "name,to\nG,Ab\n"}))[0]


def test_a_readers_devices_change_between_some_none_and_all(site):
    steps = {
        "Coordinometer | dip meter": (False, 2),
        "none": (False, 0),
        "dip meter; coordinometer": (False, 2),
        "": (True, 0),
    }
    for cell, expected in steps.items():
        assert load(site, {"readers.csv": f"name,devices\nReader 2,{cell}\n"}).changes_anything
        reader = site.readers.get(name="Reader 2")
        assert (reader.all_devices, reader.devices.count()) == expected


def test_two_like_absences_stay_two(site):
    files = {"absences.csv": "from,device\n2027-03-01,dip meter\n2027-03-01,dip meter\n"}
    load(site, files)
    load(site, files)
    assert site.absences.filter(device__isnull=False).count() == 2


def test_an_absence_does_not_become_a_holiday_because_its_column_is_unknown(site):
    files = {"absences.csv": "from,Who is away\n2027-03-01,Reader 1\n"}
    assert "holiday for all" in errors(load(site, files))[0]
    assert load(site, files, columns={"absences.csv": {"Who is away": "reader"}}).saved


def test_records_are_deleted_only_if_asked_and_only_from_the_given_tables(site):
    files = {"readers.csv": "name\nReader 2\n"}
    load(site, files)
    assert site.readers.count() == 2
    report = load(site, files, delete_missing=True)
    assert {table.table: len(table.deleted) for table in report.tables} == {"readers": 1, "absences": 1}
    assert (site.readers.count(), site.absences.count(), site.instruments.count()) == (1, 1, 3)


def test_what_is_still_used_is_not_deleted(site):
    found = errors(load(site, {"devices.csv": "name\ncoordinometer\n"}, delete_missing=True))
    assert [error.split("but the ")[1] for error in found] == [
        'instrument type "piezometer" still uses it.',
        'reader "Reader 2" still uses it.',
    ]


def test_an_instrument_with_marked_readings_is_not_deleted(site):
    site.marks.create(instrument=site.instruments.get(tag="PZ-2"), date=dt.date(2026, 11, 2), state="done")
    [error] = errors(load(site, {"instruments.csv": "tag\nPZ-1\n"}, delete_missing=True))
    assert '"PZ-2" has marked readings' in error


def test_an_old_register_does_not_undo_a_marked_reading(site):
    site.marks.create(instrument=site.instruments.get(tag="PZ-2"), date=dt.date(2026, 12, 1), state="done")
    assert "its date is kept" in notices(load(site, TABLES))
    assert site.instruments.get(tag="PZ-2").last_read == dt.date(2026, 12, 1)


def test_another_site_is_neither_seen_nor_touched(site):
    before, other = contents(site), Site.objects.create(name="Other")
    assert "The site has no" in errors(load(other, {"absences.csv": TABLES["absences.csv"]}))[0]
    assert load(other, long_dam(2), delete_missing=True).saved
    assert contents(site) == before


def test_a_preview_saves_nothing_and_a_stale_one_is_not_imported(site):
    files = {"devices.csv": "name,count\ndip meter,4\n"}
    preview = load(site, files, dry_run=True)
    assert (preview.ok, preview.saved, site.devices.get(name="dip meter").count) == (True, False, 2)
    site.devices.update(count=3)
    assert not import_files(site, sources(files), expect=preview.fingerprint).saved
    assert import_files(site, sources(files), expect=load(site, files, dry_run=True).fingerprint).saved


def test_the_history_says_who_changed_what(site):
    user = User.objects.create_user("planner")
    Change.objects.all().delete()
    files = {"readers.csv": "name,devices\nReader 2,coordinometer\nReader 3,\n"}
    load(site, files, user=user, delete_missing=True)
    entries = {(entry.action, entry.subject): entry for entry in Change.objects.filter(user=user, table="reader")}
    assert entries.keys() == {("added", "Reader 3"), ("changed", "Reader 2"), ("deleted", "Reader 1")}
    assert entries["changed", "Reader 2"].details == [["devices", "dip meter", "coordinometer"]]
    assert Change.objects.get(action=Change.Action.NOTED).subject.startswith("Imported readers.csv.")


def test_queries_do_not_grow_row_by_row(db):
    def queries(size):
        site, files = Site.objects.create(name=f"{size} rows"), long_dam(size)
        changed = {
            name: text.replace(",3\n", ",4\n").replace(",dip meter\n", ",none\n") for name, text in files.items()
        }
        with CaptureQueriesContext(connection) as captured:
            assert load(site, files).saved
            assert load(site, changed).changes_anything
            assert load(site, long_dam(1), delete_missing=True).saved
        return len(captured)

    assert queries(40) == queries(4)
    # Only the batches grow: 1,500 records, each written, changed or deleted with its history.
    assert queries(300) - queries(5) < 100
