import datetime as dt

import pytest
from django.core.exceptions import ValidationError

from planner.access import Role
from planner.formats.value_text import as_value
from planner.phone.clock import true_time
from planner.planning import morning
from tests.factories import MONDAY
from tests.fieldwork.people import client_of
from tests.values.conftest import NINE, enter


@pytest.mark.parametrize(
    ("typed", "kept"), [("12,50", "12.50"), (" 007 ", "007"), ("\u22121 | +2.0", "-1|+2.0"), ("|3", "|3"), ("3|", "3")]
)
def test_the_digits_are_kept_as_typed(typed, kept):
    assert as_value(typed) == kept


@pytest.mark.parametrize("typed", ["1,234.5", "nan", "=1+1", "1 2", "\u0663", "1e999", "|".join("123456789")])
def test_what_is_no_value_is_named(typed):
    with pytest.raises(ValidationError, match="number"):
        as_value(typed)


@pytest.mark.parametrize(
    ("tag", "value", "doubt"),
    [
        ("PZ-4", "12.80", ""),
        ("PZ-4", "12.81", "jump"),
        ("PZ-4", "20.01", "range"),
        ("PZ-1", "20", ""),
        ("PD-1", "|-2.1", "range"),
        ("WE-1", "9999", ""),
    ],
)
def test_a_value_is_judged_and_never_refused(site, tag, value, doubt):
    assert enter(site, tag, value).unusual == doubt


def test_an_unusual_value_waits_until_it_is_noted_or_corrected(site):
    def waiting():
        return [item.instrument for one in morning(site).decisions if one.kind == "unusual" for item in one.items]

    planner, log = client_of(site, Role.PLANNER), f"/sites/{site.pk}/log/"
    high, mistyped = enter(site, "PZ-1", "25"), enter(site, "PZ-2", "115")
    assert waiting() == ["PZ-2", "PZ-1"]
    assert "expected 10 to 20" in planner.get(f"{log}unusual/").text
    planner.post(f"{log}unusual/note/", {"entries": high.pk})
    planner.post(f"{log}{mistyped.pk}/", {"tag": "PZ-2", "date": MONDAY, "state": "done", "value": "11,5"})
    assert waiting() == []
    assert "Value: 115 → 11.5" in planner.get(f"{log}{mistyped.pk}/").text


def test_the_instruments_page_plots_each_quantity_with_its_range(site):
    for days, value in (2, "0|1"), (1, "1"), (0, "2|6"):
        entry = enter(site, "PD-1", value, MONDAY - dt.timedelta(days=days))
    page = client_of(site, Role.VIEWER).get(f"/sites/{site.pk}/report/instruments/{entry.instrument_id}/")
    x, y = page.context["plots"]
    assert [(dot.y, dot.is_unusual) for dot in x.dots] == [("76.0", False), ("44.0", False), ("12.0", False)]
    assert [(dot.value, dot.is_unusual) for dot in y.dots] == [("1", False), ("6", True)]
    assert [line.y1 for line in y.lines() if line.style == "limit"] == ["140.0", "76.0"]
    assert "x 2 mm, y 6 mm" in page.text


def test_a_better_reading_time_is_offered_once_there_are_enough(site):
    planner, url = client_of(site, Role.PLANNER), f"/sites/{site.pk}/log/times/"
    for minute, seconds in enumerate([2, 9_000, *[88] * 9]):
        enter(site, "PZ-1", "", time=dt.time(8, minute), seconds=seconds)
    assert "Use 90 s" not in planner.get(url).text
    kind = enter(site, "PZ-2", "", seconds=400).instrument.type
    assert "Use 90 s" in planner.get(url).text
    assert "about right" in planner.post(f"{url}accept/", {"type": kind.pk, "seconds": 90}, follow=True).text
    assert site.changes.latest("pk").details == [["reading_seconds", "150", "90"]]


@pytest.mark.parametrize(
    ("errors", "hour", "is_sure"),
    [
        ((0, 0, 0), 10, True),
        ((-(10**8), -(10**8), -(10**8)), 10, True),
        ((7 * 86_400, 7 * 86_400, 0), 10, True),
        ((0, -(10**9), -(10**9)), 10, True),
        ((0, -(10**9), 0), 12, False),
    ],
)
def test_the_true_time_of_an_entry(errors, hour, is_sure):
    """The clock's errors at nine, when it last had a signal; at ten, when it was read; and at twelve, when sent."""
    before, made, sent = (
        NINE.timestamp() + 3_600 * hours + error for hours, error in zip((0, 1, 3), errors, strict=True)
    )
    moment = true_time(NINE.replace(hour=12), sent, made, (NINE.timestamp(), before), MONDAY)
    assert moment == (NINE.replace(hour=hour), is_sure)
