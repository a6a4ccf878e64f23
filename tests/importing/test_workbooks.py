import datetime as dt
import io

from openpyxl import load_workbook

from planner.demo import load_demo
from planner.formats.spreadsheet import csv_safe, sheet_title, workbook_bytes
from planner.importing import site_workbook, template_workbook
from planner.importing.schema import SITE_SETTINGS, TABLES
from planner.models import AlertLevel, Device, Site
from planner.sitecheck import check_site
from tests.importing.helpers import contents, errors, load


def copy_of(site):
    copy = Site(name="Copy")
    assert load(copy, {"site.xlsx": site_workbook(site)}).errors == []
    return copy


def test_a_site_comes_back_equal_with_bends_notes_and_settings(site):
    Site.objects.update(time_zone="America/Sao_Paulo", day_start=dt.time(7, 30), climb_up=1.125, single_departure=True)
    Site.objects.update(holiday_country="BR", holiday_region="PR", notes='=Two lines,\nwith "quotes"')
    site.refresh_from_db()
    site.galleries.filter(name="Crest").update(bends=[[10.125, 0.1 + 0.2, 100], [50, -3]], notes="-")
    site.junctions.filter(name="A").update(x=100.00000000000001)
    site.readers.filter(name="Reader 1").update(all_devices=False)
    site.readers.get(name="Reader 2").devices.add(Device.objects.create(site=site, name="A | B"))
    alert = {"start": dt.date(2027, 2, 1), "end": dt.date(2027, 2, 7), "calendar": site.calendars.first()}
    AlertLevel.objects.create(site=site, name="flood", **alert).types.set(site.instrument_types.all())
    copy = copy_of(site)
    assert contents(copy) == contents(site)
    assert copy.galleries.get(name="Crest").bends == [[10.125, 0.1 + 0.2, 100], [50, -3]]
    assert copy.junctions.get(name="A").x == 100.00000000000001
    assert not load(site, {"site.xlsx": site_workbook(site)}, delete_missing=True).changes_anything


def test_a_half_entered_site_comes_back_equal(site):
    total = site.junctions.create(name="Total")
    site.galleries.create(name="Not surveyed", start=total, end=site.junctions.get(name="A"))
    site.readers.filter(name="Reader 1").update(all_devices=False)
    site.readers.get(name="Reader 2").devices.set([site.devices.create(name="None")])
    day = dt.date(2027, 2, 1)
    site.alert_levels.create(name="its type was deleted", start=day, end=day, calendar=site.calendars.first())
    assert contents(copy_of(site)) == contents(site)


def test_the_demo_comes_back_equal(db):
    demo = load_demo()
    assert contents(copy_of(demo)) == contents(demo)


def test_an_earlier_workbook_undoes_later_edits(site):
    before, exported = contents(site), site_workbook(site)
    site.galleries.update(bends=[[1, 2]], notes="wet")
    Device.objects.create(site=site, name="new")
    Site.objects.update(holiday_country="PT")
    assert load(site, {"site.xlsx": exported}, delete_missing=True).saved
    assert contents(site) == before


def test_the_workbook_has_a_column_for_every_field():
    apart = {"id", "site", "bends", "all_devices", "user", "added", "typed_reads"}
    for table in (*(table for table in TABLES.values() if table.model), SITE_SETTINGS):
        fields = {field.name for field in (*table.model._meta.fields, *table.model._meta.many_to_many)} - apart
        fields -= {"name", "uid"} if table is SITE_SETTINGS else set()
        assert fields == {column.field for column in table.stored}


def test_a_bad_setting_names_its_row(site):
    found = errors(load(site, {"settings.csv": "setting,value\nclimb up,6\ntime_zone,Mars\ncolour,red\n"}))
    assert found[0].startswith("settings.csv, row 3, column B (value)")
    assert found[1].startswith("settings.csv, row 4, column A (setting)")


def test_the_template_is_blank_with_drop_downs_and_text_columns(empty):
    content = template_workbook()
    assert "nothing to import" in errors(load(empty, {"template.xlsx": content}))[0]
    sheet = load_workbook(io.BytesIO(content))["instruments"]
    lists = {str(rule.sqref)[0]: rule.formula1 for rule in sheet.data_validations.dataValidation}
    assert lists["B"].startswith("instrument_types!$A$2")
    assert lists["I"].startswith('"active,')
    assert sheet.column_dimensions["A"].number_format == "@"


def test_the_templates_example_is_a_sound_site(empty):
    book = load_workbook(io.BytesIO(template_workbook()))
    blocks = [[]]
    for row in book["Example"].values:
        blocks[-1].append(row) if any(row) else blocks.append([])
    for title, _about, _header, *rows in blocks[1:]:
        for row in rows:
            book[title[0]].append(row)
    report = load(empty, {"dam.xlsx": workbook_bytes(book)})
    assert (report.errors, report.notices, len(report.tables)) == ([], [], 11)
    assert [finding.message for finding in check_site(empty) if finding.is_error] == []


def test_text_for_other_spreadsheets():
    assert list(map(csv_safe, ["=A1", " @x", "-1", "007", -1])) == ["'=A1", "' @x", "'-1", "007", -1]
    assert sheet_title("a/b", ["A B"]) == "a b (2)"
    assert len(sheet_title("x" * 40, ["x" * 31])) == 31
