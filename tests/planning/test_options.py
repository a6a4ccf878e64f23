"""Every listed set of days, for random calendars and days off, against the calendar's own meaning."""

from itertools import pairwise

from hypothesis import given, settings
from hypothesis import strategies as st

from planner.planning.cycles import cycle_options
from planner.planning.intervals import interval_options
from planner.planning.options import Setting
from planner.planning.rules import Rule
from routing.calendars import can_be_met, visit_range
from routing.problem import Combinations, Period, Periods, Spacing

WEEKDAYS = frozenset(range(1, 6))
RULES = [
    Rule("twice", 7, Combinations(combinations=((1, 4), (2, 5)))),
    Rule("daily", 7, Combinations(combinations=((1, 2, 3, 4, 5),))),
    Rule("spaced", 7, Spacing(visits=2, min_gap=2, max_gap=5), 2, 5),
    Rule("fortnightly", 14, Spacing(visits=1)),
    Rule("many", 14, Spacing(visits=5)),
    Rule("minimums", 7, Periods(periods=(Period(days=(1, 2, 3), at_least=1), Period(days=(3, 4, 5), at_least=2)))),
]
days_off = st.frozensets(st.integers(1, 28), max_size=12)


def setting(rule, off, **more):
    workable = frozenset(day for day in range(1, 29) if (day - 1) % 7 < 5) - off
    return Setting(rule, first=1, last=28, origin=1, workable=workable, weekdays=WEEKDAYS, unusual=off, **more)


@settings(max_examples=50)
@given(st.sampled_from(RULES), days_off)
def test_each_reading_is_on_its_calendar_or_marked_as_moved_or_lost(rule, off):
    case = setting(rule, off)
    bases = range(0, 28, rule.length)

    def cycle(days, base):
        return tuple(sorted(day - base for day in days if base < day <= base + rule.length))

    possible = all(can_be_met(rule.cycle, rule.length, cycle(case.workable, base)) for base in bases)
    options = cycle_options(case)
    assert 0 < len(options) <= 200
    for option in options:
        assert case.workable.issuperset(option.days)
        assert len(option.days) + len(option.lost) >= len(bases) * visit_range(rule.cycle, rule.length)[0]
        if not option.moved and not option.lost:
            assert all(rule.allows(cycle(option.days, base)) for base in bases)
            assert not any(rule.gap_error(earlier, later) for earlier, later in pairwise(option.days))
        if possible and rule.max_gap is None:
            assert (option.moved, option.lost) == ((), ())


@given(st.integers(2, 40), st.integers(-30, 0), days_off)
def test_an_interval_is_never_overrun_without_a_mark(gap, last_read, off):
    case = setting(Rule("interval", 7, None, 1, gap), off, last_read=last_read)
    for option in interval_options(case):
        assert case.workable.issuperset(option.days)
        days = (last_read, *option.days)
        late = {later for earlier, later in pairwise(days) if later > earlier + gap >= 1}
        assert late == {day for day, _due in option.moved}
        assert option.lost or days[-1] + gap > 28
