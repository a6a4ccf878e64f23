"""The log, dated changes, and calendars in words."""

import pytest

from planner.models import Site
from tests.factories import day


@pytest.fixture(autouse=True)
def today(monkeypatch):
    monkeypatch.setattr(Site, "today", lambda _site: day(10))


def test_a_reading_is_entered_found_corrected_and_deleted(api, site):
    made = api.post("readings/", {"tag": "PZ-1", "date": day(2), "note": "Dry"}, format="json")
    assert (made.status_code, made.data["state"], made.data["tag"]) == (201, "done", "PZ-1")
    url = f"readings/{made.data['id']}/"
    assert [row["note"] for row in api.get("readings/", {"tag": "PZ-1", "since": day(2)}).data["results"]] == ["Dry"]
    assert api.put(url, made.data | {"date": day(4)}, format="json").status_code == 200
    assert site.instruments.get(tag="PZ-1").last_read == day(4)
    assert api.patch(url, {"state": "skipped", "note": "Flooded"}, format="json").data["note"] == "Flooded"
    assert site.instruments.get(tag="PZ-1").last_read is None
    assert (api.delete(url).status_code, site.marks.count()) == (204, 0)


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"date": day(11)}, "date"),
        ({"tag": "PZ-9"}, "tag"),
        ({"state": "skipped"}, "note"),
        ({"vlaue": 1}, "vlaue"),
        ({}, "date"),
    ],
)
def test_a_bad_reading_names_its_field(api, site, values, field):
    good = {"tag": "PZ-1", "date": day(2)}
    api.post("readings/", good, format="json")
    refused = api.post("readings/", good | values, format="json")
    assert (refused.status_code, list(refused.data["messages"]), site.marks.count()) == (400, [field], 1)


def test_words_make_a_calendar_once_and_say_so(api, site):
    first, second = (f"instruments/{pk}/" for pk in site.instruments.values_list("pk", flat=True)[:2])
    answer = api.patch(first, {"calendar": "Trimestral"}, format="json").data
    assert "70 to 112 days apart, in each quarter" in answer["notices"][0]
    assert api.patch(second, {"calendar": "trimestral"}, format="json").data["calendar"] == answer["calendar"]
    assert "two meanings" in api.patch(first, {"calendar": "biweekly"}, format="json").data["detail"]
    assert api.patch(first, {"calendar": "yearly", "gallery": None}, format="json").status_code == 400
    assert not site.calendars.filter(name="yearly").exists()
    assert api.post("calendars/", {"name": "every 45 days"}, format="json").data["max_gap_days"] == 45


def test_a_change_is_dated_and_its_date_can_be_corrected(api, site):
    url = f"instruments/{site.instruments.first().pk}/"
    assert api.patch(url, {"status": "faulty", "changed_on": day(11)}, format="json").status_code == 400
    api.patch(url, {"status": "faulty", "changed_on": day(8)}, format="json")
    (change,) = api.get("dated-changes/").data["results"]
    assert (change["field"], change["old"], change["since"]) == ("status", "active", str(day(8)))
    assert api.patch(f"dated-changes/{change['id']}/", {"since": day(3)}, format="json").data["since"] == str(day(3))


def test_a_ready_alert_level_is_started_and_ended(api, site):
    level = {"name": "flood", "calendar": "daily", "types": [site.instrument_types.first().pk]}
    ready = api.post("alert-levels/", level, format="json").data
    running = api.post(f"alert-levels/{ready['id']}/start/").data
    assert (running["start"], running["end"], running["types"]) == (str(day(10)), None, level["types"])
    assert [row["id"] for row in api.get("alert-levels/", {"since": day(99)}).data["results"]] == [running["id"]]
    assert api.post(f"alert-levels/{running['id']}/end/").data["end"] == str(day(10))
