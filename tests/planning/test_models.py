import pytest
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction

from planner.models import Absence, Calendar, Gallery, Junction, Plan, Publication, Reader, Site
from planner.planning import PlanRequest
from tests.factories import MONDAY, day, make_plan, make_site


def errors_of(row):
    with pytest.raises(ValidationError) as caught:
        row.full_clean()
    return caught.value.message_dict


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"combinations": "Mon", "readings": 2}, "readings", "of one kind"),
        ({"combinations": "Mno"}, "combinations", "is not a day"),
        ({"readings": 1}, "cycle_weeks", "how many weeks"),
        ({"cycle_weeks": 1, "readings": 3, "min_gap_days": 3}, "min_gap_days", "do not fit in 7 days"),
        ({"cycle_weeks": 1, "readings": 2, "max_gap_days": 3}, "max_gap_days", "cannot span 7 days"),
        ({"cycle_weeks": 4, "max_gap_days": 30}, "readings", "leave the cycle empty"),
        ({}, "__all__", "Give combinations"),
    ],
)
def test_a_bad_calendar_names_its_field(site, fields, field, words):
    assert words in errors_of(Calendar(site=site, name="new", **fields))[field][0]


def test_day_text_is_stored_in_one_spelling(site):
    calendar, reader = Calendar(site=site, name="new", at_least="seg a sex:2"), Reader(site=site, name="new")
    reader.work_days = "sáb, dom"
    calendar.full_clean()
    reader.full_clean()
    assert (calendar.at_least, calendar.cycle_weeks, reader.work_days) == ("Mon-Fri: 2", 1, "Sat Sun")


def test_bad_values_are_refused_by_field(site):
    stranger, office = make_site("Other").junctions.get(name="A"), site.junctions.get(office=True)
    assert "another site" in errors_of(Gallery(site=site, name="new", start=office, end=stranger))["end"][0]
    assert "bends" in errors_of(Gallery(site=site, name="new", start=office, end=office, bends=[[1, "2"]]))
    assert "speed_m_s" in errors_of(Reader(site=site, name="new", speed_m_s=float("nan")))
    assert "y" in errors_of(Junction(site=site, name="new", x=1))
    assert "end" in errors_of(Absence(site=site, start=day(2), end=day(1)))
    assert errors_of(Site(name="new", time_zone="../x", holiday_country="zz")).keys() == {
        "time_zone",
        "holiday_country",
    }


@pytest.mark.parametrize(
    "change",
    [
        lambda site: site.junctions.update(office=True),
        lambda site: site.galleries.update(length_m=-1),
        lambda site: site.instruments.update(priority=6),
        lambda site: site.instruments.update(gallery=None),
        lambda site: site.readers.update(name="Same"),
        lambda site: site.calendars.update(at_least="Mon: 1"),
        lambda site: site.absences.create(start=MONDAY, reader=site.readers.first(), device=site.devices.first()),
        lambda site: Publication.objects.create(site=site, monday=MONDAY, plan=make_plan(site, published=True)),
    ],
)
def test_the_database_refuses_what_validation_would(site, change):
    with pytest.raises(IntegrityError), transaction.atomic():
        change(site)


def test_length_and_climb_follow_the_bends():
    ends = {"start": Junction(x=0, y=0, elevation=0), "end": Junction(x=8, y=0, elevation=0)}
    stairs = Gallery(kind="stairs", bends=[[4, 0, 3]], **ends)
    assert (stairs.length, stairs.climb) == (10, (3, 3))
    assert Gallery(kind="lift", bends=[[4, 0, 3]], **ends).climb == (0, 0)
    assert Gallery(start=Junction(), end=ends["end"]).length is None


def test_a_stored_plan_never_changes_and_outlives_edits(site):
    plan = make_plan(site, published=True)
    with pytest.raises(ValueError, match="never changes"):
        plan.save()
    site.instruments.all().delete()
    site.readers.all().delete()
    assert Plan.objects.get().snapshot == plan.snapshot
    assert plan.rounds.first().reader_name == "Reader 1"
    site.delete()
    assert not Plan.objects.exists()


@pytest.mark.parametrize(
    ("given", "settles", "seconds"),
    [
        ({}, True, 300),
        ({"seconds": 20}, False, 20),
        ({"seconds": 20, "until_settled": True}, True, 20),
        ({"until_settled": False}, False, 30),
        ({"revises": 1}, False, 30),
    ],
)
def test_a_new_plan_with_no_time_runs_until_it_stops_improving(given, settles, seconds):
    stored = PlanRequest(start=MONDAY, **given).model_dump(mode="json")
    request = PlanRequest.model_validate(stored)
    assert (request.until_settled, request.seconds) == (settles, seconds)
