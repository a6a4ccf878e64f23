"""Values in files and through the API."""

import base64
import datetime as dt

import pytest
from django.core.management import call_command
from django.test import Client

from planner.access import Role
from planner.exports import export_site
from planner.exports.log_files import LogShape
from planner.fieldwork import delete_entry
from planner.models import Plan
from planner.models.access import ApiToken, FeedLink
from tests.api.conftest import SiteClient
from tests.exports.files import csv_rows, workbook
from tests.factories import MONDAY, day, days_read
from tests.fieldwork.people import client_of, member
from tests.importing.helpers import errors, load, notices
from tests.installation import TODAY
from tests.values.conftest import enter, logged, picture


@pytest.fixture
def api(site):
    return SiteClient(member(site, Role.PLANNER), site.pk)


@pytest.mark.parametrize("name", ["readings.csv", "readings.xlsx"])
@pytest.mark.parametrize("shape", [[], ["--wide"]])
def test_an_exported_log_comes_back_digit_for_digit(site, tmp_path, name, shape):
    for tag, value in {"PD-1": "|-0.50", "PZ-1": "1.250", "PZ-2": "", "WE-1": "-3", "WE-2": "007"}.items():
        enter(site, tag, value, time=dt.time(8, 5, 7))
    before = logged(site, "date", "time")
    call_command("export", site.name, "--format", "readings", "--out", tmp_path / name, *shape)
    site.marks.all().delete()
    assert load(site, {name: (tmp_path / name).read_bytes()}).saved
    assert logged(site, "date", "time") == before


def test_the_wide_shape_has_a_column_for_each_quantity_and_a_workbook_has_numbers(site):
    enter(site, "PD-1", "1.20|-0.35")
    wide = export_site(site, None, "readings", LogShape(wide=True, first=MONDAY))
    assert csv_rows(wide.content) == [
        {"date": str(MONDAY), "time": "", "PD-1 (x, mm)": "1.20", "PD-1 (y, mm)": "-0.35"}
    ]
    book = client_of(site, Role.VIEWER).get(f"/sites/{site.pk}/log/csv/?xlsx=1&last=2026-12-14").content
    (_head, cell) = workbook(book).active["G"]
    assert (cell.value, cell.number_format) == (12.4, "0.00")


def test_an_import_fills_corrects_and_judges_values(site):
    enter(site, "PZ-1", "")
    enter(site, "PZ-2", "11")
    rows = "tag;date;value\nPZ-1;2027-01-04;25,00\nPZ-2;2027-01-04;11,5\nPZ-3;2027-01-04;dry\nPD-1;2027-01-04;1,5|-3\n"
    assert "kept as notes: 1" in notices(load(site, {"readings.csv": rows}))
    assert logged(site, "unusual", "note") == [
        ("PD-1", "done", "1.5|-3", "range", ""),
        ("PZ-1", "done", "25.00", "range", ""),
        ("PZ-2", "done", "11.5", "", ""),
        ("PZ-3", "done", "", "", "dry"),
    ]
    assert site.changes.get(table="mark").details == [["value", "11", "11.5"]]


def test_ranges_and_quantities_are_imported(site):
    files = {
        "instrument_types.csv": "name,quantities\nweir,flow (l/s)\n",
        "instruments.csv": "tag;low;high\nWE-1;0,5;9\n",
    }
    assert load(site, files).saved
    assert site.instruments.values_list("low", "high", "type__quantities").get(tag="WE-1") == ("0.5", "9", "flow (l/s)")
    assert "below the lowest" in errors(load(site, {"instruments.csv": "tag,low,high\nWE-1,5,1\n"}))[0]


def test_a_cursor_gives_each_entry_correction_and_removal_once(site, api):
    def fetch(cursor):
        page = api.get("readings/changes/", {"cursor": cursor, "limit": 2}).json()
        rest = fetch(page["cursor"]) if page["more"] else ([], [], page["cursor"])
        return page["entries"] + rest[0], page["removed"] + rest[1], rest[2]

    load(site, {"readings.csv": "date,PZ-1,PZ-2,PZ-3\n2027-01-04,11,12,13\n"})
    entries, _removed, cursor = fetch("0-0")
    assert [one["value"] for one in entries] == ["12.40", "12.45", "12.50", "11", "12", "13"]
    assert fetch(cursor) == ([], [], cursor)

    assert api.patch(f"readings/{entries[0]['id']}/", {"value": "12,41"}, format="json").status_code == 200
    delete_entry(site.marks.get(value="13"))
    (corrected,), (removed,), cursor = fetch(cursor)
    (change,) = corrected["corrections"]
    assert (corrected["id"], removed["id"]) == (entries[0]["id"], entries[-1]["id"])
    assert (change["old"], change["new"], change["by"]) == ("12.40", "12.41", "planner 0")
    assert fetch(cursor) == ([], [], cursor)
    assert api.get("readings/changes/?cursor=yesterday").status_code == 400


def test_findings_through_the_api(site, api):
    given = {"kind": "crack", "gallery": site.galleries.get(name="Drain 1").pk}
    assert api.post("findings/", given | {"photo": "bm8="}, format="json").status_code == 400
    made = api.post("findings/", given | {"photo": base64.b64encode(picture()).decode()}, format="json").json()
    assert (made["place"], made["date"]) == ("Drain 1", str(MONDAY))
    assert api.get(f"findings/{made['id']}/photo/").content.startswith(b"\xff\xd8")
    api.post(f"findings/{made['id']}/close/", {"note": "Grouted"}, format="json")
    assert api.get("findings/?open=true").json()["count"] == 0
    api.post(f"findings/{made['id']}/reopen/")
    assert api.get("findings/?open=true").json()["count"] == 1


def test_locks_and_moves_through_the_api(site, api):
    plan, slot = f"plans/{site.plans.get().pk}", {"date": MONDAY, "reader": "Reader 1"}
    move = slot | {"to_date": day(3), "to_reader": "Reader 2", "instrument": site.instruments.get(tag="PZ-4").pk}
    assert api.post(f"{plan}/lock/", slot, format="json").status_code == 200
    assert "locked" in api.post(f"{plan}/move/", move, format="json").text
    api.post(f"{plan}/lock/", slot | {"locked": False}, format="json")
    assert api.post(f"{plan}/move/", move | {"dry_run": True}, format="json").json()["plan"] is None
    assert site.plans.count() == 1
    moved = api.post(f"{plan}/move/", move, format="json").json()["plan"]
    assert days_read(Plan.objects.get(pk=moved["id"]), "PZ-4") == [3]


def test_a_token_and_a_calendar_link_work_through_their_last_day(site):
    person = client_of(site, Role.VIEWER)
    forms = {"name": "script", "rounds": f"site-{site.pk}", "expires": TODAY}
    token, feed = (
        person.post("/account/", forms | {"make": kind}).context[f"new_{kind}"] for kind in ("token", "feed")
    )

    def answers():
        program = Client(headers={"Authorization": f"Bearer {token}"})
        return program.get("/api/v1/sites/").status_code, Client().get(feed).status_code

    assert answers() == (200, 200)
    for kind in ApiToken, FeedLink:
        kind.objects.filter(expires=TODAY).update(expires=TODAY - dt.timedelta(days=1))
    assert answers() == (401, 404)
    assert person.get("/account/").text.count(">expired<") == 2
    assert "has passed" in person.post("/account/", forms | {"make": "token", "expires": "2020-01-01"}).text
