from datetime import date, timedelta

import pytest
from django.urls import reverse

from planner.access import Role
from planner.calendars import breaches
from planner.calendars.duties import Duties, Term
from planner.fieldwork import attention, mark_readings, mark_rest, published_week, report
from planner.models import Calendar
from tests.exports.files import csv_rows, text_of
from tests.factories import MONDAY
from tests.fieldwork.people import client_of
from tests.schedule.handmade import THURSDAY, handmade_plan

SUNDAY = date(2027, 1, 10)
WEEKLY = {"cycle_weeks": 1, "readings": 1}
TWICE = {"cycle_weeks": 1, "combinations": "Mon Thu | Tue Fri"}
MINIMUMS = {"cycle_weeks": 1, "at_least": "Mon-Fri: 2 | Sat Sun: 1"}


def day(offset):
    return MONDAY + timedelta(days=offset)


def overdue(site, today):
    return {item.instrument.tag: (item.due, item.days_late) for item in attention(site, today).overdue}


def make_quarterly(site, tag, last_read):
    calendar = site.calendars.get_or_create(name="quarterly", max_gap_days=91)[0]
    site.instruments.filter(tag=tag).update(calendar=calendar, last_read=last_read)


def raise_alert(site, first, last):
    daily = site.calendars.create(name="daily", cycle_weeks=1, combinations="Mon Tue Wed Thu Fri")
    alert = site.alert_levels.create(name="high reservoir", start=first, end=last, calendar=daily)
    alert.types.add(site.instrument_types.get(name="pendulum"))


def required(site, tag, first, last):
    return next(row.required for row in report(site, first, last).rows if row.tag == tag)


@pytest.mark.parametrize(
    ("calendar", "first", "last", "expected"),
    [
        (WEEKLY, 0, 27, 4),
        (WEEKLY, 0, 4, 1),
        (WEEKLY, 0, 2, 0),
        (WEEKLY, 2, 8, 1),
        (TWICE, 0, 6, 2),
        (TWICE, 0, 8, 3),
        (TWICE, 5, 6, 2),  # nothing was read earlier in that week
        ({"cycle_weeks": 2, "readings": 1}, 0, 6, 0),
        ({"cycle_weeks": 2, "readings": 1}, 0, 11, 1),
        ({"cycle_weeks": 4, "readings": 8}, 0, 55, 16),
        ({"cycle_weeks": 4, "readings": 8}, 0, 25, 8),
        (MINIMUMS, 0, 13, 6),
        (MINIMUMS, 0, 3, 1),
        ({"max_gap_days": 91}, 0, 364, 4),
    ],
)
def test_the_fewest_readings_that_meet_a_calendar(calendar, first, last, expected):
    rule, start = Calendar(**calendar).rule, MONDAY.toordinal()
    duties, read = Duties((Term(rule, start, origin=start),)), [start - 1] if rule.is_interval else []
    assert breaches.required(duties, read, start + first, start + last) == expected


def test_an_instrument_is_overdue_after_its_longest_gap(site):
    site.instruments.update(last_read=MONDAY)
    assert overdue(site, day(4)) == {}
    assert overdue(site, day(7)) == {"WE-1": (day(5), 2), "WE-2": (day(5), 2)}
    site.instruments.filter(tag="PZ-3").update(priority=5)
    site.instruments.filter(tag="PZ-4").update(status="retired")
    assert list(overdue(site, day(12))) == ["PZ-3", "WE-1", "WE-2", "PD-1", "PZ-1", "PZ-2"]


def test_never_read_is_due_at_once_on_an_interval_and_else_when_its_first_period_ends(site):
    make_quarterly(site, "PZ-1", None)
    make_quarterly(site, "PZ-2", day(-91))
    assert overdue(site, MONDAY) == {}
    assert overdue(site, day(1)) == {"PZ-1": (MONDAY, 1), "PZ-2": (MONDAY, 1)}
    assert overdue(site, day(7))["PD-1"] == (SUNDAY, 1)


def test_an_alert_level_brings_readings_forward_and_requires_more(site):
    site.instruments.update(last_read=MONDAY)
    raise_alert(site, day(1), day(4))
    assert overdue(site, day(4)) == {"PD-1": (day(1), 3)}
    assert (required(site, "PD-1", MONDAY, day(13)), required(site, "PZ-1", MONDAY, day(13))) == (5, 2)


def test_an_interval_is_required_from_the_last_reading(site):
    make_quarterly(site, "PZ-1", day(-80))
    assert [required(site, "PZ-1", MONDAY, day(last)) for last in (10, 11, 101, 102)] == [0, 1, 1, 2]
    make_quarterly(site, "PZ-1", None)
    assert required(site, "PZ-1", MONDAY, MONDAY) == 1


@pytest.fixture
def worked(site, set_today):
    """A published week, replaced once, whose Monday round is done but for one skip; and a draft of the next."""
    handmade_plan(site, pendulum_day=2)
    handmade_plan(site)
    handmade_plan(site, start=day(7), published=False)
    round_ = published_week(site, MONDAY).rounds[0]
    mark_readings(site, round_, [site.instruments.get(tag="PZ-1").pk], "skipped", "=flooded <b>")
    mark_rest(site, round_, "done")
    set_today(day(7))
    return client_of(site, Role.VIEWER)


def test_the_report_gives_required_planned_and_done(site, worked):
    response = worked.get(reverse("report", args=[site.pk]), {"first": MONDAY, "last": day(13)})
    rows = {row.tag: (row.required, row.planned, row.done, row.skipped, row.short) for row in response.context["page"]}
    assert (rows["PZ-1"], rows["PZ-2"], rows["WE-1"]) == ((2, 1, 0, 1, 1), (2, 1, 1, 0, 0), (4, 2, 1, 0, 1))
    assert report(site, day(1), THURSDAY).totals == {"required": 0, "planned": 2, "done": 0, "skipped": 0, "short": 0}


def test_the_report_starts_with_the_first_published_week_and_filters(site, worked):
    response = worked.get(reverse("report", args=[site.pk]), {"short": "on"})
    assert (response.context["report"].first, response.context["report"].last) == (MONDAY, day(13))
    assert [row.tag for row in response.context["page"]] == ["PD-1", "PZ-1", "WE-1", "WE-2"]


def test_the_report_opens_on_nothing_short_before_the_rounds_begin(site, set_today):
    set_today(day(-5))
    viewer, url = client_of(site, Role.VIEWER), reverse("report", args=[site.pk])
    found = viewer.get(url).context["report"]
    assert (found.first, found.last, found.totals["short"]) == (day(-5), day(-1), 0)
    handmade_plan(site)
    found = viewer.get(url).context["report"]
    assert (found.first, found.last, found.totals["short"]) == (MONDAY, SUNDAY, 0)


def test_attention_can_fetch_only_the_first_few_and_still_count_all(site, worked):
    mark_rest(site, published_week(site, MONDAY).rounds[-1], "skipped", "storm")
    whole, few = attention(site, day(30)), attention(site, day(30), most=1)
    assert (few.overdue, few.skipped) == (whole.overdue[:1], whole.skipped[:1])
    assert (few.overdue_count, few.skipped_count) == (7, len(whole.skipped))
    assert few.skipped_count > 1


def test_a_retired_instrument_keeps_its_history_and_owes_nothing_more(site, worked):
    site.instruments.filter(tag="PZ-2").update(status="retired")
    row = next(row for row in report(site, MONDAY, SUNDAY).rows if row.tag == "PZ-2")
    assert (row.status, row.required, row.done) == ("", 1, 1)
    assert "PZ-2" not in [row.tag for row in report(site, day(7), day(13)).rows]


@pytest.mark.parametrize("format", ["csv", "xlsx", "pdf"])
def test_the_report_downloads_with_the_reasons(site, worked, format):
    response = worked.get(reverse("report-download", args=[site.pk, format]), {"first": MONDAY, "last": SUNDAY})
    assert f"test-dam-report-2027-01-04-2027-01-10.{format}" in response["Content-Disposition"]
    assert all(words in text_of(format, response.content) for words in ("PZ-1", "WE-2", "=flooded <b>"))
    if format == "csv":
        row = csv_rows(response.content)[2]
        assert [row[name] for name in ("instrument", "required", "planned", "done")] == ["PZ-2", "1", "1", "1"]


def test_bad_dates_are_explained(site, worked):
    query = {"first": SUNDAY, "last": MONDAY}
    assert "before the first" in worked.get(reverse("report", args=[site.pk]), query).text
    assert worked.get(reverse("report-download", args=[site.pk, "csv"]), query).status_code == 400


def test_the_attention_page_lists_skips_and_overdue_instruments_for_staff_only(site, worked):
    text = worked.get(reverse("attention", args=[site.pk])).text
    assert all(words in text for words in ("=flooded &lt;b&gt;", "PD-1", "WE-2"))
    assert "overdue" in text.partition('id="due"')[2]
    reader = client_of(site, Role.READER, "Reader 1")
    assert {reader.get(reverse(name, args=[site.pk])).status_code for name in ("attention", "report")} == {403}
