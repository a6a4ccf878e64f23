"""Every set of days that a plan may choose, for random calendars and days off."""

from datetime import date
from itertools import pairwise

from hypothesis import given, settings
from hypothesis import strategies as st

from planner.calendars.choices.options import MOST_OPTIONS, options_for
from planner.calendars.choices.situation import Situation
from planner.calendars.daytext import Minimum
from planner.calendars.duties import Duties, Term
from planner.calendars.rule import Rule
from routing.calendars import can_be_met, visit_range

EVE = date(2027, 1, 3).toordinal()
RULES = [
    Rule(weeks=1, combinations=((1, 4), (2, 5))),
    Rule(weeks=1, combinations=((1, 2, 3, 4, 5),)),
    Rule(weeks=1, readings=2, min_gap=2, max_gap=5),
    Rule(weeks=2, readings=1),
    Rule(weeks=2, readings=5),
    Rule(weeks=1, minimums=(Minimum((1, 2, 3), 1), Minimum((3, 4, 5), 2))),
]
days_off = st.frozensets(st.integers(EVE + 1, EVE + 28), max_size=12)


def situation(rule, off, read=()):
    workable = tuple(EVE + day for day in range(1, 29) if (day - 1) % 7 < 5 and EVE + day not in off)
    duties = Duties((Term(rule, min([EVE + 1, *read]), origin=EVE + 1),))
    return Situation(duties, EVE + 1, EVE + 28, workable, (EVE + 29,), read, unusual=off)


@settings(max_examples=50)
@given(st.sampled_from(RULES), days_off)
def test_each_reading_is_on_its_calendar_or_marked_as_moved_or_lost(rule, off):
    case, bases = situation(rule, off), range(EVE, EVE + 28, rule.length)

    def cycle(days, base):
        return tuple(day - base for day in days if base < day <= base + rule.length)

    options = options_for(case)
    assert 0 < len(options) <= MOST_OPTIONS
    for option in options:
        assert case.open.issuperset(option.days)
        assert len(option.days) + len(option.lost) >= len(bases) * visit_range(rule.cycle, rule.length)[0]
    if all(can_be_met(rule.cycle, rule.length, cycle(case.workable, base)) for base in bases) and not rule.max_gap:
        assert (options[0].moved, options[0].lost) == ((), ())
        assert all(rule.allows(cycle(options[0].days, base)) for base in bases)


@given(st.integers(2, 40), st.integers(-30, 0), days_off)
def test_an_interval_is_never_overrun_without_a_mark(gap, last_read, off):
    case = situation(Rule(max_gap=gap), off, (EVE + last_read,))
    for option in options_for(case):
        assert case.open.issuperset(option.days)
        days = (*case.read, *option.days)
        late = {later for earlier, later in pairwise(days) if later > earlier + gap > EVE}
        assert late <= {day for day, _due in option.moved}
        assert option.lost or days[-1] + gap > case.last
