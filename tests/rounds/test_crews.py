"""Named rounds, even loads, habits and rotation."""

import re
from collections import defaultdict
from datetime import timedelta

import pytest

from planner.planning import Move, apply_move
from tests.benchmarks.crews import habit, widest_spread
from tests.benchmarks.made_up import write_dam
from tests.factories import MONDAY, away, day, days_read
from tests.rounds.conftest import Dam, instruments


@pytest.fixture
def two_ways(dam):
    """A second adit on the far side of the office, and shifts too short for all of both."""
    dam.load(
        junctions="name,x,y\nFar,-900,0",
        galleries="name,from,to\nTunnel,Office,Far",
        readers="name,speed_m_s,shift_hours\nReader 1,1,2\nReader 2,1,2",
        calendars="name,cycle_weeks,combinations\nTuesdays,1,Tue\nFridays,1,Fri",
    )
    return dam


@pytest.fixture
def made_up(site, tmp_path):
    dam = Dam(tmp_path, site)
    dam.run("import", write_dam(tmp_path / "tables", "small", 1))
    return dam


def slots(plan, pk_of):
    return {
        tag: {(r.date, r.reader_name) for r in plan.rounds.all() if pk in r.instruments} for tag, pk in pk_of.items()
    }


def visits(dam, plan=None):
    return slots(plan or dam.newest, dict(dam.site.instruments.values_list("tag", "pk")))


def section(name):
    fill = [(f"{place}-{n}", place, 10 * n) for place in ("Adit", "Tunnel") for n in range(6)]
    return instruments(
        ("A", "Adit", 5, "", name), ("B", "Tunnel", 5, "", name), ("C", "Access", 5, "every 2 weeks", name), *fill
    )


def test_a_named_round_goes_to_one_reader_on_one_day_although_that_is_longer(two_ways):
    two_ways.load(instruments=section(""))
    two_ways.plan("--weeks", 2)
    apart, found = two_ways.newest.distance, visits(two_ways)
    assert not found["A"] & found["B"]
    two_ways.load(instruments=section("Section 3"))
    assert "could not be kept whole" not in two_ways.plan("--weeks", 2)
    found = visits(two_ways)
    assert found["A"] == found["B"] >= found["C"] != set()
    assert two_ways.newest.distance > apart
    assert {row["round"] for row in two_ways.rows() if row["instrument"] in "AB"} == {"Section 3"}


def test_a_named_round_stays_whole_through_a_re_plan_and_a_move(two_ways):
    two_ways.load(instruments=section("Section 3"))
    two_ways.plan("--weeks", 2, "--publish")
    date, reader = min(visits(two_ways)["A"])
    away(two_ways.site, (date - MONDAY).days + 1, reader=reader)
    two_ways.plan("--revise")
    found = visits(two_ways)
    assert (date, reader) not in found["A"] == found["B"] >= found["C"]
    round_ = next(one for one in two_ways.rounds() if (one.date, one.reader) == min(found["A"]))
    free = next(day(n) for n in range(1, 6) if day(n) not in {one.date for one in two_ways.rounds()} | {date})
    task = next(one.task for one in round_.readings if one.tag == "A")
    found = visits(
        two_ways, apply_move(two_ways.site, two_ways.newest, Move(round_.date, round_.reader, free, "Reader 1", task))
    )
    assert (free, "Reader 1") in found["A"] == found["B"]


def test_instruments_that_are_never_due_together_are_read_on_their_own_days(two_ways):
    two_ways.load(instruments=instruments(("A", "Adit", 5, "Tuesdays", "S"), ("B", "Adit", 5, "Fridays", "S")))
    assert "could not be kept whole" not in two_ways.plan()
    assert [days_read(two_ways.newest, tag) for tag in "AB"] == [[2], [5]]


def test_a_named_round_that_finds_no_room_is_read_in_parts_and_the_plan_says_so(two_ways, planner):
    two_ways.load(
        instruments=instruments(*((f"{p}-{n}", p, n, "", "<S>") for p in ("Adit", "Tunnel") for n in range(4)))
    )
    assert "Named rounds that could not be kept whole: <S>." in two_ways.plan()
    assert two_ways.newest.readings == 8
    assert "could not keep these named rounds whole: &lt;S&gt;" in planner.get(two_ways.url("week")).text


def test_even_loads_and_habits_hold_through_a_plan_and_into_the_next_and_the_page_states_the_price(made_up, planner):
    made_up.plan()
    assert widest_spread(made_up.newest) > 12
    made_up.set(even_loads="yes")
    printed, first = made_up.plan("--publish"), made_up.newest
    note = re.search(r"within (\d+) points of each other. (That adds .*)", printed)
    assert int(note[1]) == round(widest_spread(first)) <= 12
    assert note[2] in planner.get(made_up.url("week"), {"week": MONDAY}).text
    assert note[2] in planner.get(made_up.url("plan-compare", first.pk)).text
    made_up.plan(start=MONDAY + timedelta(weeks=4))
    assert widest_spread(made_up.newest) <= 12
    assert habit(first, made_up.newest) >= 90
    made_up.plan("--no-even-loads")
    assert not made_up.newest.problem.rules.even_loads


def test_a_new_reader_gets_a_share_in_spite_of_the_others_habits(made_up):
    made_up.site.readers.exclude(name="Reader 1").delete()
    made_up.plan("--publish")
    made_up.load(readers="name,shift_hours\nReader 2,5")
    made_up.plan("--even-loads", start=MONDAY + timedelta(weeks=4))
    assert widest_spread(made_up.newest) <= 12


@pytest.mark.parametrize("weeks", [1, 2])
def test_under_rotation_an_instrument_has_another_reader_each_week(two_ways, weeks):
    two_ways.load(instruments=instruments(("A", "Adit", 5), ("B", "Tunnel", 5)))
    two_ways.set(reader_habit="rotate")
    readers = defaultdict(list)
    for week in range(0, 4, weeks):
        two_ways.plan("--publish", "--weeks", weeks, start=MONDAY + timedelta(weeks=week))
        for tag, found in visits(two_ways).items():
            readers[tag] += [reader for _date, reader in sorted(found)]
    for one, two, three, four in readers.values():
        assert one == three != two == four
