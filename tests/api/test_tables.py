from datetime import date

import pytest
from django.contrib.auth.models import User

from planner.api.tables import TABLES
from planner.history import changes_to
from planner.models import Absence, Instrument, Site
from planner.models.site import SiteRecord
from tests.api.conftest import SiteClient
from tests.factories import make_plan, make_site


def new_records(site):
    """A valid record for each table, with every reference that it can hold."""
    junction, gallery, device = site.junctions.first().pk, site.galleries.first().pk, site.devices.first().pk
    calendar, kind = site.calendars.first().pk, site.instrument_types.first().pk
    return [
        ("junctions", {"name": "007", "x": -1.5, "y": 2.0}),
        ("galleries", {"name": "1-2", "start": junction, "end": junction, "bends": [[1, 2], [3, 4, 5]]}),
        ("devices", {"name": "=gauge", "count": 2}),
        ("calendars", {"name": "quarterly", "max_gap_days": 91}),
        ("instrument-types", {"name": "<b>", "device": device, "reading_seconds": 60, "calendar": calendar}),
        ("instruments", {"tag": "1E3", "type": kind, "gallery": gallery, "calendar": calendar}),
        ("instruments", {"tag": "JM-1", "type": kind, "junction": junction}),
        ("readers", {"name": "Reader 3", "devices": [device]}),
        ("absences", {"start": "2027-01-06", "reader": site.readers.first().pk}),
        ("absences", {"start": "2027-01-06", "device": device}),
        ("absences", {"start": "2027-01-06", "gallery": gallery}),
        (
            "alert-levels",
            {"name": "flood", "start": "2027-01-04", "end": "2027-01-10", "calendar": calendar, "types": [kind]},
        ),
    ]


def test_every_table_and_field_is_served():
    assert {viewset.queryset.model for viewset in TABLES.values()} == set(SiteRecord.__subclasses__())
    for viewset in TABLES.values():
        meta = viewset.queryset.model._meta
        stored = {field.name for field in (*meta.fields, *meta.many_to_many) if field.editable}
        assert stored - set(viewset.serializer_class.Meta.fields) <= {"site", "user"}


def test_a_record_is_added_read_saved_back_changed_and_deleted(api, site):
    for table, fields in new_records(site):
        added = api.post(f"{table}/", fields)
        assert added.status_code == 201, added.text
        url = f"{table}/{added.json()['id']}/"
        record = api.get(url).json()
        assert record | fields == record
        assert api.put(url, record).json() == record
        assert api.patch(url, {"notes": "seen"}).json() == record | {"notes": "seen"}
        assert api.delete(url).status_code == 204
        assert api.get(url).status_code == 404


def test_no_reference_can_point_to_another_site(api_as, site, team):
    root = SiteClient(User.objects.create_superuser("root"), site.pk)
    theirs, tried = new_records(make_site("Other dam")), 0
    for (table, ours), (_, other) in zip(new_records(site), theirs, strict=True):
        url = f"{table}/{root.post(f'{table}/', ours).json()['id']}/"
        for field in (field for field in ours if ours[field] != other[field]):
            for response in (
                root.patch(url, {field: other[field]}),
                root.post(f"{table}/", ours | {field: other[field]}),
            ):
                assert "does not exist" in response.json()["messages"][field][0]
            tried += 1
    assert tried == 15


def test_another_sites_record_is_not_found_under_this_one(api):
    theirs = make_site("Other dam").instruments.first()
    for send in (api.get, api.patch, api.delete):
        assert send(f"instruments/{theirs.pk}/").status_code == 404
    assert api.get("instruments/", {"type": theirs.type_id}).json()["count"] == 0


@pytest.mark.parametrize(
    ("table", "fields", "expected"),
    [
        ("junctions", {"name": "A"}, "already exists"),
        ("devices", {"name": "Dip Meter"}, "Letter case and spaces do not tell names apart"),
        ("junctions", {"name": "New", "office": True}, "already the office"),
        ("junctions", {"name": "New", "x": 1}, "y: Give both x and y"),
        ("junctions", {"name": "New", "site": 1}, "site: There is no such field"),
        ("calendars", {"name": "New", "cycle_weeks": 1, "combinations": "Mon Blursday"}, "combinations: "),
        ("calendars", {"name": "New", "cycle_weeks": 1, "readings": 8}, "do not fit in 7 days"),
        ("readers", {"name": "New", "carry_kgs": 5}, "carry_kgs: There is no such field"),
        ("readers", {"name": "New", "user": 1}, "user: There is no such field"),
        ("readers", {"name": "New", "carry_kg": -5}, "carry_kg: Ensure this value is greater than or equal to 0"),
        ("readers", {"name": "New", "carry_kg": "NaN"}, "carry_kg: "),
        ("readers", {"name": "New", "carry_kg": "inf"}, "carry_kg: "),
        ("readers", {"name": "New", "carry_kg": True}, "carry_kg: A valid number"),
        ("readers", {"name": "New", "devices": [1.5]}, "devices: Incorrect type"),
        ("readers", {"name": "New", "devices": [10**30]}, "does not exist"),
        ("absences", {"start": "2027-01-06", "end": "2027-01-05"}, "end: The last day is before the first"),
    ],
)
def test_a_bad_record_is_refused_in_the_models_words(api, table, fields, expected):
    before = api.get(f"{table}/").json()
    response = api.post(f"{table}/", fields)
    assert response.status_code == 400
    assert expected in response.json()["detail"]
    assert api.get(f"{table}/").json() == before


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ('{"name": "x", "weight_kg": NaN}', "weight_kg: Give an ordinary number"),
        ('{"name": "x", "weight_kg": -Infinity}', "weight_kg: Give an ordinary number"),
        ('{"name": "x", "weight_kg": 1e999}', "weight_kg: Give an ordinary number"),
        ('{"name": "x", "count": %s}' % ("9" * 5_000), "not JSON"),
        ('{"name": "a\\u0000"}', "name: The text holds a null"),
        ('{"\\ud800": 1}', "surrogate"),
        ('{"name": %s}' % ("[" * 20 + "]" * 20), "deeper than the limit of 20"),
        ("[" * 100_000, "deeper than the limit of 20"),
        ("[]", "one JSON object"),
        ('{"name": ', "not JSON"),
        (b'{"name": "\xe9"}', "not JSON"),
    ],
    ids=range(11),
)
def test_a_body_that_no_table_could_hold_is_refused(api, body, expected):
    response = api.post("devices/", body, content_type="application/json")
    assert response.status_code == 400
    assert expected in response.json()["detail"]


def test_listing_a_readers_devices_limits_them(api, site):
    assert api.post("readers/", {"name": "New", "devices": [site.devices.first().pk]}).json()["all_devices"] is False


def test_a_record_in_use_stays_and_names_its_users(api, site):
    weir = site.instrument_types.get(name="weir")
    response = api.delete(f"instrument-types/{weir.pk}/")
    assert response.status_code == 409
    assert "instrument “WE-1”" in response.json()["detail"]
    assert not changes_to(weir)


def test_an_instrument_with_marked_readings_stays(api, site):
    instrument = site.instruments.first()
    site.marks.create(instrument=instrument, date=date(2027, 1, 4), state="done", reader_name="Reader 1")
    response = api.delete(f"instruments/{instrument.pk}/")
    assert response.status_code == 409
    assert "retired" in response.json()["detail"]


def test_an_edit_is_noted_and_can_depend_on_the_version_read(api, site):
    device = site.devices.get(name="dip meter")
    url = f"devices/{device.pk}/"
    read = {"If-Match": api.get(url)["ETag"]}
    assert api.patch(url, {"count": 3}, headers=read).status_code == 200
    assert api.patch(url, {"count": 9}, headers=read).status_code == 412
    assert api.delete(url, headers=read).status_code == 412
    assert [(change.user_name, change.details) for change in changes_to(device)] == [("planner", [["count", "2", "3"]])]


def test_lists_are_paged_filtered_and_searched(api, site):
    def tags(**query):
        return [record["tag"] for record in api.get("instruments/", query).json()["results"]]

    first = api.get("instruments/", {"page_size": 4}).json()
    assert (first["count"], len(first["results"]), len(api.get(first["next"]).json()["results"])) == (7, 4, 3)
    assert tags(gallery=site.galleries.get(name="Drain 1").pk) == ["PZ-1", "PZ-2"]
    assert tags(search="we-") == ["WE-1", "WE-2"]
    assert tags(status="retired") == []
    assert "priority" in api.get("instruments/", {"priority": "high"}).json()["messages"]


def test_absences_are_found_by_the_days_that_they_touch(api, site):
    Absence.objects.create(site=site, start=date(2027, 1, 1), end=date(2027, 1, 5), notes="long")
    Absence.objects.create(site=site, start=date(2027, 1, 2), notes="before")
    Absence.objects.create(site=site, start=date(2027, 1, 10), notes="single")
    found = api.get("absences/", {"since": "2027-01-04", "until": "2027-01-10"}).json()["results"]
    assert [absence["notes"] for absence in found] == ["long", "single"]


def test_a_list_takes_a_fixed_number_of_queries(api, site, django_assert_max_num_queries):
    model = site.instruments.first()
    many = (Instrument(site=site, tag=f"T{n}", type=model.type, gallery=model.gallery) for n in range(1_100))
    Instrument.objects.bulk_create(many)
    assert len(api.get("instruments/", {"page_size": 5_000}).json()["results"]) == 1_000
    for table in TABLES:
        with django_assert_max_num_queries(6):
            assert api.get(f"{table}/").status_code == 200


def test_whoever_adds_a_site_plans_it(api, api_as):
    added = api.post("../", {"name": "New dam", "time_zone": "America/Sao_Paulo", "day_start": "07:30"}).json()
    assert (added["role"], added["day_start"]) == ("planner", "07:30:00")
    assert [site["name"] for site in api.get("../").json()["results"]] == ["New dam", "Test dam"]
    assert "time_zone" in api.patch("", {"time_zone": "Mars/Olympus"}).json()["messages"]
    assert api_as("viewer").post("../", {"name": "Another"}).status_code == 403


def test_only_an_administrator_deletes_a_site(api, site):
    make_plan(site, published=True)
    assert api.delete("").status_code == 403
    assert SiteClient(User.objects.create_superuser("root"), site.pk).delete("").status_code == 204
    assert not Site.objects.filter(pk=site.pk).exists()


def test_a_missing_slash_is_explained_and_not_redirected(api):
    response = api.post("devices", {"name": "gauge"})
    assert response.status_code == 404
    assert "ends with a slash" in response.json()["detail"]
