import datetime as dt
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.importing import limits
from planner.importing.dates import evident_order, read_date
from planner.importing.numbers import evident_mark, read_number
from planner.importing.report import UnreadableError
from planner.importing.schema import TABLES
from planner.importing.values import Convention, read_value

DAYS = st.dates(dt.date(1950, 1, 1), dt.date(2199, 12, 31))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[(text, 12.5) for text in ("12.5", "12,5", "+12,50", "１２.５", "12.5 m", "1250cm", "1.25e1")],
        *[(text, 1250.5) for text in ("1,250.5", "1.250,5", "1 250,5", "1\xa0250.5", "1'250.5")],
        *[(text, -3) for text in ("-3", "−3", "(3)", "3-")],
        ("0,250", 0.25),
        ("1234.567", 1234.567),
        ("1.250.000", 1_250_000),
        ("10 ft", 3.048),
    ],
)
def test_numbers_that_can_mean_only_one_thing(text, value):
    assert read_number(text, unit="m") == value


@pytest.mark.parametrize(
    "cell",
    [
        *[
            "nan",
            "NaN",
            "inf",
            "-Infinity",
            "1e999",
            "9" * 5000,
            "1_000",
            "12 5",
            "1,2,3",
            "1.2.3",
            "12 kg",
            "about 12",
        ],
        *[
            "n/a",
            "1-2",
            "--3",
            "0x10",
            "12%",
            "10²",
            "1½",
            ".",
            math.nan,
            math.inf,
            10**400,
            True,
            dt.date(2027, 5, 12),
        ],
    ],
    ids=lambda cell: str(cell)[:12],
)
def test_what_is_no_usable_number_is_refused(cell):
    with pytest.raises(UnreadableError):
        read_number(cell, "point", "m")


@pytest.mark.parametrize(
    ("cells", "separator", "mark"),
    [
        (["1.250", "12,5"], ";", "comma"),
        (["1.250", "12.5"], ";", "point"),
        (["1.250", "12"], ",", "point"),
        (["1.250", "12"], ";", ""),
        (["1,250", "12"], ",", ""),
        (["1.250", "12,5", "12.5"], ",", ""),
        (["1.250", 12.5], "", ""),
    ],
)
def test_the_decimal_mark_needs_evidence(cells, separator, mark):
    assert evident_mark(cells, separator) == mark


def test_hours_and_minutes():
    assert read_number("7:30", unit="h") == read_number(dt.time(7, 30), unit="h") == 7.5
    assert read_number("2.5 min", unit="s") == read_number(dt.time(0, 2, 30), unit="s") == 150
    for cell in ("2:30", dt.time(2, 30)):
        with pytest.raises(UnreadableError, match="plain number"):
            read_number(cell, unit="s")


@pytest.mark.parametrize(
    "cell",
    [
        *["2027-01-25", "2027/1/25", "20270125", "25/01/2027", "1/25/2027", "25.01.27", "25-Jan-27", "Jan 25th, 2027"],
        *["Monday, 25 January 2027", "25 de janeiro de 2027", "2027-01-25T23:30:00-03:00", "1/25/2027 9:00 AM"],
        *["46412", 46412, 46412.5, dt.datetime(2027, 1, 25, 9)],
    ],
)
def test_spellings_of_a_date(cell):
    assert read_date(cell) == dt.date(2027, 1, 25)


@pytest.mark.parametrize("cell", ["31/02/2027", "2027", "25/01", "13/13/2027", "0001-01-01", "soon", 7, "Jan 2027"])
def test_what_is_no_date_is_refused(cell):
    with pytest.raises(UnreadableError, match="not a date"):
        read_date(cell)


def test_the_order_of_day_and_month_needs_evidence():
    assert evident_order(["01/02/2027", "25/02/2027"]) == "day-first"
    assert evident_order(["01/02/2027", "02/25/2027"]) == "month-first"
    assert evident_order(["01/02/2027", "2027-02-25"]) == evident_order(["25/02/2027", "02/25/2027"]) == ""
    with pytest.raises(UnreadableError, match="2027-01-02 or 2027-02-01"):
        read_date("01/02/2027")


@given(st.integers(-(10**8), 10**8), st.integers(0, 5), st.sampled_from(["point", "comma"]), st.booleans())
def test_a_written_number_is_read_back_or_called_ambiguous(digits, decimals, mark, grouped):
    value = digits / 10**decimals
    text = f"{value:{',' if grouped else ''}.{decimals}f}"
    text = text if mark == "point" else text.translate(str.maketrans(",.", ".,"))
    assert read_number(text, mark) == value
    try:
        assert read_number(text) == value
    except UnreadableError as error:
        assert "ambiguous" in str(error)


@given(
    DAYS, st.sampled_from([("%d/%m/%Y", "day-first"), ("%m/%d/%Y", "month-first"), ("%d %b %Y", ""), ("%Y-%m-%d", "")])
)
def test_a_written_date_is_read_back_or_called_ambiguous(day, spelling):
    text = day.strftime(spelling[0])
    assert read_date(text, spelling[1]) == day
    try:
        assert read_date(text) == day
    except UnreadableError as error:
        assert "ambiguous" in str(error)


@given(st.text() | st.text("0123456789.,-+e :/h") | st.floats() | st.integers() | st.datetimes() | st.times())
def test_any_cell_gives_a_bounded_value_or_a_sentence(cell):
    for column in (column for table in TABLES.values() for column in table.columns):
        try:
            value = read_value(cell, column, Convention())
        except UnreadableError as error:
            assert 10 < len(str(error)) < 400
        else:
            assert not isinstance(value, int | float) or abs(value) <= limits.NUMBER
