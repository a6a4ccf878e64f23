import pytest
from django.urls import reverse

from planner.admin.links import add_url, record_url
from planner.calendars.wording import describe
from planner.models import Calendar, Site
from tests.admin.helpers import errors, opened
from tests.factories import day

pytestmark = pytest.mark.usefixtures("planner")

# The page sends the fields of every kind; those of the other kinds are only hidden.
EVERYTHING = {
    "cycle_weeks": 2,
    "combinations-0": [1, 10],
    "combinations-2": [2, 11],
    "at_least-0": [1, 2, 3, 4, 5],
    "at_least-0-count": 2,
    "readings": 3,
    "min_gap_days": 2,
    "max_gap_days": 7,
}


def save(client, site, **values):
    return client.post(add_url(Calendar, site.pk), {"site": site.pk, "name": "new", **values})


def preview(client, site, **values):
    return client.post(reverse("admin:planner_calendar_preview"), {"site": site.pk, "kind": "spacing", **values}).json()


@pytest.mark.parametrize(
    ("kind", "meaning"),
    [
        ("combinations", "Mon1 Wed2, or Tue1 Thu2, every 2 weeks"),
        ("minimums", "at least 2 on Mon1-Fri1, every 2 weeks"),
        ("spacing", "3 readings, 2 to 7 days apart, every 2 weeks"),
        ("interval", "2 to 7 days after the last reading"),
    ],
)
def test_each_kind_takes_only_its_own_fields(client, site, kind, meaning):
    assert save(client, site, kind=kind, **EVERYTHING).status_code == 302
    calendar = site.calendars.get(name="new")
    assert (calendar.kind, describe(calendar.rule)) == (kind, meaning)
    assert preview(client, site, kind=kind, **EVERYTHING)["summary"] == meaning


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"kind": "combinations", "cycle_weeks": 1}, "combinations"),
        ({"kind": "combinations", "cycle_weeks": 1, "combinations-0": 8}, "combinations"),
        ({"kind": "minimums", "cycle_weeks": 1, "at_least-0": 1, "at_least-0-count": 2}, "at_least"),
        ({"kind": "minimums", "cycle_weeks": 1, "at_least-0": 1, "at_least-0-count": "x"}, "at_least"),
        ({"kind": "spacing", "cycle_weeks": 1}, "readings"),
        ({"kind": "spacing", "cycle_weeks": 1, "readings": 3, "min_gap_days": 3}, "min_gap_days"),
        ({"kind": "spacing", "cycle_weeks": 99, "readings": 3}, "cycle_weeks"),
        ({"kind": "interval"}, "max_gap_days"),
        ({}, "words"),
    ],
)
def test_a_faulty_rule_is_refused_at_its_field(client, site, values, field):
    assert list(errors(save(client, site, **values))) == [field]
    assert len(preview(client, site, **{"kind": "", **values})["errors"]) == 1


def test_the_preview_lists_the_working_days_that_a_spacing_rule_allows(client, site):
    answer = preview(client, site, cycle_weeks=1, readings=2, min_gap_days=3)
    assert (answer["examples"], answer["possible"]) == ([[1, 4], [1, 5], [2, 5]], [1, 2, 4, 5])
    assert answer["note"] == "3 sets of working days (Mon-Fri) meet this rule."
    assert not site.calendars.filter(name="").exists()


def test_the_preview_warns_when_the_weekend_breaks_the_rule(client, site):
    rule = {"cycle_weeks": 1, "readings": 4, "max_gap_days": 2}
    assert preview(client, site, **rule)["note"].startswith("No set of working days")
    site.readers.update(work_days="Mon-Sat")
    assert preview(client, site, **rule)["examples"]


def test_the_preview_does_not_list_millions_of_sets(client, site):
    answer = preview(client, site, cycle_weeks=8, readings=20)
    assert answer["note"].startswith("More than 500 sets")
    assert (len(answer["examples"]), len(answer["possible"])) == (6, 40)


def test_words_alone_make_a_calendar(client, site):
    assert client.post(add_url(Calendar, site.pk), {"site": site.pk, "words": "trimestral"}).status_code == 302
    assert describe(site.calendars.get(name="trimestral").rule) == "1 reading, 70 to 112 days apart, in each quarter"
    assert "two meanings" in errors(save(client, site, words="biweekly"))["words"][0]


def test_an_instrument_takes_words_and_a_date_for_its_calendar(client, site, monkeypatch):
    monkeypatch.setattr(Site, "today", lambda _site: day(30))
    site.instruments.update(added=day(1))
    url = record_url(site.instruments.get(tag="PZ-1"))
    change = opened(client, url) | {"calendar": "every 45 days"}
    assert list(errors(client.post(url, change | {"changed_on": day(31)}))) == ["changed_on"]
    assert not site.calendars.filter(name="every 45 days").exists()
    assert "is taken as a new calendar" in client.post(url, change | {"changed_on": day(20)}, follow=True).text
    assert list(site.dated_changes.values_list("subject", "new", "since")) == [("PZ-1", "every 45 days", day(20))]
