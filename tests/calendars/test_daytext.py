import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.calendars import daytext


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("Mon-Fri", (1, 2, 3, 4, 5)),
        (" monday – FRIDAY ", (1, 2, 3, 4, 5)),
        ("Seg a Sex", (1, 2, 3, 4, 5)),
        ("de segunda-feira até sexta-feira", (1, 2, 3, 4, 5)),
        ("2ª a 6ª", (1, 2, 3, 4, 5)),
        ("seg., qua. e sáb.", (1, 3, 6)),
        ("Terça-feira/Quinta feira", (2, 4)),
        ("Mon | Wed", (1, 3)),
        ("Sat-Tue", (1, 2, 6, 7)),
    ],
)
def test_days_as_people_write_them(text, days):
    assert daytext.parse_days(text) == days


def test_combinations_and_minimums():
    assert daytext.parse_combinations("Mon Wed | Tue Thu | Wed Mon") == ((1, 3), (2, 4))
    assert daytext.parse_combinations("Mon1 | ter 1 | Mon2", 2) == ((1,), (2,), (8,))
    assert daytext.parse_minimums("Mon-Fri: 2 | Sat Sun:1") == (((1, 2, 3, 4, 5), 2), ((6, 7), 1))


@pytest.mark.parametrize(
    ("parse", "text", "weeks", "cause"),
    [
        (daytext.parse_days, "Mon Wendesday", 1, "Did you mean “Wed”"),
        (daytext.parse_days, "", 1, "No day is named"),
        (daytext.parse_days, "Mon-Wed-Fri", 1, "not a range"),
        (daytext.parse_combinations, "Mon | Tue", 2, "“Mon” needs its week in a cycle of 2 weeks"),
        (daytext.parse_combinations, "Mon3", 2, "the cycle ends with week 2"),
        (daytext.parse_minimums, "Mon-Fri", 1, "a colon and a whole number"),
        (daytext.parse_minimums, "Sat Sun: 3", 1, "more readings than it has days"),
        (daytext.parse_days, "Mon " * 3000, 1, "longer than the limit"),
    ],
    ids=range(8),
)
def test_errors_name_the_cause(parse, text, weeks, cause):
    with pytest.raises(daytext.DayTextError, match=cause):
        parse(text, weeks)


@given(
    st.integers(1, 12).flatmap(lambda weeks: st.tuples(st.just(weeks), st.sets(st.integers(1, 7 * weeks), min_size=1)))
)
def test_formatted_days_read_back(case):
    weeks, days = case
    assert daytext.parse_days(daytext.format_days(days, weeks), weeks) == tuple(sorted(days))


@given(st.lists(st.sampled_from(["Mon", "sex", *"-|: 20ªa.,²٣ß\0\n–"])).map("".join))
def test_any_text_gives_days_of_the_cycle_or_a_message(text):
    with contextlib.suppress(daytext.DayTextError):
        assert all(1 <= day <= 14 for days in daytext.parse_combinations(text, 2) for day in days)
    with contextlib.suppress(daytext.DayTextError):
        assert all(count <= len(days) for days, count in daytext.parse_minimums(text))
