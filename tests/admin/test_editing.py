import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from planner import history
from planner.access import Role, grant
from planner.admin.links import TABLES, add_url, list_url, record_url
from planner.demo import load_demo
from planner.models import Absence, AlertLevel, Device, Instrument, Junction, Site
from tests.admin.helpers import errors, opened, text

pytestmark = pytest.mark.usefixtures("planner")


def edit(client, record, **values):
    response = client.post(record_url(record), opened(client, record_url(record)) | values)
    record.refresh_from_db()
    return response


def add(client, model, site, /, **values):
    return client.post(add_url(model, site.pk), opened(client, add_url(model, site.pk)) | values)


def listed(client, site, **query):
    return [str(row) for row in client.get(list_url(Instrument, site.pk, **query)).context["cl"].result_list]


def test_names_and_notes_are_stored_as_an_import_would(client, site):
    add(client, Device, site, name="steel \xa0tape\u200b", notes="two\r\nlines")
    assert site.devices.get(name="steel tape").notes == "two\nlines"


@pytest.mark.parametrize(
    ("field", "value", "cause"),
    [
        ("tag", "pz-2", 'already has "PZ-2"'),
        ("tag", "\u200b", "a name that can be seen"),
        ("tag", "#N/A", "spreadsheet error"),
        ("last_read", "0026-01-05", "not a date from 1950"),
        ("notes", "x" * 40_000, "at most 32,767"),
    ],
    ids=range(5),
)
def test_what_the_workbook_could_not_carry_is_refused(client, site, field, value, cause):
    response = edit(client, site.instruments.get(tag="PZ-1"), **{field: value})
    assert cause in errors(response)[field][0]


def test_a_bulk_change_refuses_a_mistyped_year(client, site):
    chosen = {"action": "change_last_read", "_selected_action": site.instruments.first().pk, "apply": "1"}
    assert "not a date from 1950" in text(client.post(list_url(Instrument, site.pk), chosen | {"value": "0026-01-05"}))


def test_search_and_filters(client, site):
    weekly, twice = (site.calendars.get(name=name) for name in ("weekly", "twice weekly"))
    site.instruments.filter(tag="PZ-1").update(calendar=twice, status="faulty")
    assert listed(client, site, q="crest") == ["PD-1", "PZ-4"]
    assert listed(client, site, follows=twice.pk) == ["PZ-1", "WE-1", "WE-2"]
    assert listed(client, site, follows=weekly.pk, q="pz") == ["PZ-2", "PZ-3", "PZ-4"]
    assert listed(client, site, status__exact="faulty") == ["PZ-1"]
    assert listed(client, site, gallery=site.galleries.get(name="Drain 1").pk) == ["PZ-1", "PZ-2"]


def test_lists_take_no_query_for_each_row(client, planner, site):
    demo = load_demo()
    grant(planner, demo, Role.PLANNER)
    site.alert_levels.create(name="flood", calendar=site.calendars.first())

    def queries(model, of):
        client.get(list_url(model, of.pk))
        with CaptureQueriesContext(connection) as captured:
            client.get(list_url(model, of.pk))
        return len(captured)

    assert [queries(model, demo) for model in TABLES] == [queries(model, site) for model in TABLES]


def test_a_bulk_change_covers_the_whole_filtered_list_and_is_recorded(client, site):
    twice = site.calendars.get(name="twice weekly")
    url = list_url(Instrument, site.pk, q="PZ")
    action = {"action": "change_calendar", "select_across": 1, "_selected_action": site.instruments.first().pk}
    assert "For 4 instruments." in text(client.post(url, action | {"index": 0}))
    assert "4 rows changed." in text(client.post(url, action | {"apply": "", "value": twice.pk}, follow=True))
    assert [str(one) for one in twice.instruments.all()] == ["PZ-1", "PZ-2", "PZ-3", "PZ-4"]
    assert [change.details for change in site.changes.all()] == [[["calendar", "", "twice weekly"]]] * 4
    client.post(url, action | {"apply": "", "value": ""})
    assert not twice.instruments.exists()


@pytest.mark.parametrize(("field", "good", "bad"), [("status", "retired", "odd"), ("priority", 5, 6)])
def test_a_bulk_change_checks_its_value(client, site, field, good, bad):
    action = {"action": f"change_{field}", "apply": "", "_selected_action": site.instruments.get(tag="PD-1").pk}
    assert client.post(list_url(Instrument, site.pk), action | {"value": bad}).context["form"].errors
    client.post(list_url(Instrument, site.pk), action | {"value": good})
    assert site.instruments.get(**{field: good}).tag == "PD-1"


def test_the_history_says_who_changed_what_and_outlives_the_record(client, site):
    add(client, Device, site, name="<b>torch", count=2)
    torch = site.devices.get(name="<b>torch")
    edit(client, torch, count=3)
    edit(client, torch)
    assert "ana Device &lt;b&gt;torch Count: 2 → 3" in text(client.get(record_url(torch).replace("change", "history")))
    client.post(record_url(torch).replace("change", "delete"), {"post": "yes"})
    history.record_note(None, site, "Imported a file.")
    assert [change.action for change in site.changes.all()] == ["noted", "deleted", "changed", "added"]
    page = text(client.get(reverse("site-changes", args=[site.pk]), {"q": "TORCH"}))
    assert "Deleted Name: &lt;b&gt;torch Count: 3" in page
    assert "Imported a file." not in page


def test_the_second_of_two_editors_is_told_and_may_then_overwrite(client, site):
    reader = site.readers.first()
    second = opened(client, record_url(reader)) | {"carry_kg": 9}
    edit(client, reader, shift_hours=5)
    response = client.post(record_url(reader), second)
    assert "“Reader 1” was changed after you opened it, so nothing was saved." in text(response)
    form = response.context["adminform"].form
    assert form.differences() == [("shift (hours)", "5", "7"), ("carries (kg)", "7", "9")]
    assert site.readers.filter(pk=reader.pk, shift_hours=5, carry_kg=7).exists()
    assert client.post(record_url(reader), second | {"version": form["version"].value()}).status_code == 302
    assert site.readers.filter(pk=reader.pk, shift_hours=7, carry_kg=9).exists()


def test_a_change_made_outside_the_admin_is_a_conflict_too(client, site):
    reader = site.readers.first()
    stale = {record: opened(client, record_url(record)) for record in (reader, site)}
    reader.devices.add(site.devices.first())
    Site.objects.update(climb_up=9)
    for record, values in stale.items():
        assert "was changed after you opened it" in text(client.post(record_url(record), values))


def test_a_name_is_used_once_in_a_site(client, site):
    assert errors(add(client, Device, site, name="dip meter")) == {
        "__all__": ["This site already has one of that name."]
    }


@pytest.mark.parametrize("values", [{"chainage_m": "nan"}, {"gallery": "x"}, {"gallery": ""}, {"tag": "a\0"}])
def test_bad_values_are_refused_by_field(client, site, values):
    assert values.keys() <= errors(edit(client, site.instruments.first(), **values)).keys()


def test_marking_a_junction_as_the_office_moves_the_office(client, site):
    edit(client, site.junctions.get(name="A"), office="on")
    assert Junction.objects.get(office=True).name == "A"
    assert {change.subject for change in site.changes.all()} == {"A", "Office"}


def test_bends_are_typed_as_lines(client, site):
    gallery = site.galleries.first()
    edit(client, gallery, bends="10 5\n\n20.5, 6, 99")
    assert gallery.bends == [[10, 5], [20.5, 6, 99]]
    assert opened(client, record_url(gallery))["bends"] == "10.0 5.0\n20.5 6.0 99.0"
    for bad in ("10 5\n12,5 4", "1", "nan 4"):
        assert "bends" in errors(edit(client, gallery, bends=bad))


def test_a_readers_days_and_devices_are_ticked(client, site):
    reader, dip = site.readers.first(), site.devices.get(name="dip meter")
    assert "devices" in errors(edit(client, reader, devices=[dip.pk]))
    edit(client, reader, work_days=[1, 2, 3, 6], all_devices="", devices=[dip.pk])
    assert (reader.work_days, list(reader.devices.all())) == ("Mon-Wed Sat", [dip])
    assert ["devices", "", "dip meter"] in site.changes.get().details


def test_absences_and_alert_levels(client, site):
    assert "end" in errors(add(client, Absence, site, start="2027-01-05", end="2027-01-04"))
    add(client, Absence, site, start="2199-01-05")
    assert "Holiday for all" in text(client.get(list_url(Absence, site.pk, period="ahead")))
    assert "No absences to show." in text(client.get(list_url(Absence, site.pk, period="past")))
    weir, calendar = site.instrument_types.get(name="weir"), site.calendars.first()
    add(
        client,
        AlertLevel,
        site,
        name="flood",
        start="2027-01-04",
        end="2027-02-01",
        calendar=calendar.pk,
        types=weir.pk,
    )
    assert weir.alert_levels.get().calendar == calendar


def test_site_settings(client, site):
    assert "holiday_region" in errors(edit(client, site, holiday_country="BR", holiday_region="XX"))
    response = edit(client, site, holiday_country="BR", holiday_region="PR", time_zone="America/Sao_Paulo")
    assert response.url == reverse("site-data", args=[site.pk])
    assert (site.holiday_region, site.time_zone) == ("PR", "America/Sao_Paulo")
