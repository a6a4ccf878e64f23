from dataclasses import replace

import pytest

from planner.schedule import week_schedule
from planner.schedule.directions import directions, instruction
from tests.factories import MONDAY, make_site
from tests.schedule.handmade import handmade_plan

pytestmark = pytest.mark.django_db


def told(site, number):
    week = week_schedule(handmade_plan(site), MONDAY)
    return [instruction(step) for step in directions(week.rounds[number], week.map)]


def test_turns_stairs_and_halts():
    assert told(make_site(), 0) == [
        "Read along Crest 1 to A.",
        "Straight on. Walk along Crest 2 to B.",
        "Turn left. Go down East stairs to E.",
        "Turn left. Read along Drain 2 to D.",
        "Straight on. Read along Drain 1 to C.",
        "Read at C.",
        "Turn left. Go up West stairs to Office.",
    ]


def test_plain_walking_is_one_step_while_the_way_is_obvious():
    assert "Turn left. Walk along Drain 2, Drain 1 to C." in told(make_site(), 1)


def test_a_turn_at_a_fork_is_never_folded_away():
    site = make_site()
    site.junctions.filter(name="D").update(y=140)
    side = site.junctions.create(name="F", x=100, y=200, elevation=70)
    site.galleries.create(name="Adit", start=site.junctions.get(name="D"), end=side)
    assert "Turn left. Walk along Drain 1 to C." in told(site, 1)


def test_a_schematic_map_gives_no_left_or_right():
    site = make_site()
    site.galleries.update(length_m=100)
    site.junctions.update(x=None, y=None)
    assert not any(word in step for step in told(site, 0) for word in ("left", "right", "Straight"))


def test_turning_back():
    week = week_schedule(handmade_plan(make_site()), MONDAY)
    out = replace(week.rounds[0].legs[0], stop=None)
    back = replace(out, start=out.end, end=out.start, forwards=False, path=out.path[::-1])
    steps = directions(replace(week.rounds[0], legs=(out, back), stops=()), week.map)
    assert [instruction(step) for step in steps] == [
        "Walk along Crest 1 to A.",
        "Turn back. Walk along Crest 1 to Office.",
    ]
