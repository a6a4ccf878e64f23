"""Turning back at the last instrument, driving on roads, and one measure of distance."""

import random

import pytest

from planner.planning import Move, apply_move, conflicts, lock_round
from planner.schedule import week_schedule
from planner.schedule.measures import plan_measures
from tests.exports.files import workbook
from tests.factories import MONDAY, away, day
from tests.rounds.conftest import instruments

DAYS = "name,cycle_weeks,combinations\nMondays,1,Mon\nThursdays,1,Thu"


@pytest.fixture
def adit(dam):
    dam.load(instruments=instruments(("PZ-1", "Adit", 30)))
    dam.set(walk_through="no")
    return dam


def test_a_reading_30_m_into_an_adit_costs_60_m_and_all_show_where_to_turn(adit, planner):
    assert "Distance: 260.00 m" in adit.plan("--publish")
    (round_,) = adit.rounds()
    assert [(leg.gallery, leg.length_m, leg.turn_at_m) for leg in round_.legs[1:3]] == [
        ("Adit", 30, 30),
        ("Adit", 30, None),
    ]
    assert [(row["gallery"], row["junction"], row["chainage_m"]) for row in adit.rows()] == [("Adit", "", "30.0")]
    _board, panel, phone = adit.pages(planner)
    assert all("Turn back at chainage 30 m" in text for text in [panel, phone, *map(adit.text, ("pdf", "xlsx", "ics"))])
    assert "Read along Adit to chainage 30 m, and no further." in phone
    (drawn,) = planner.get(adit.url("week-map"), {"week": MONDAY}).json()["rounds"]
    assert (drawn["turns"][0]["point"], drawn["legs"][1][3]) == ([100, 30, 0], [[100, 0, 0], [100, 30, 0]])


@pytest.mark.parametrize(
    ("site_says", "gallery_says", "metres"), [("yes", "no", 260), ("no", "yes", 1800), ("yes", "", 1800)]
)
def test_a_gallery_overrules_the_site(adit, site_says, gallery_says, metres):
    adit.set(walk_through=site_says)
    adit.load(galleries=f"name,from,to,walk_through\nAdit,Portal,Face,{gallery_says}")
    assert f"Distance: {metres:,}.00 m" in adit.plan()


@pytest.mark.parametrize("seed", range(8))
def test_a_dead_end_is_entered_only_as_far_as_its_last_instrument(adit, seed):
    chance = random.Random(seed)
    places = [
        chance.choice([0, 800, 900]) if seed == n else chance.randint(1, 700) for n in range(chance.choice([4, 90]))
    ]
    is_reversed = seed % 2
    adit.load(
        galleries=f"name,from,to\nAdit,{'Face,Portal' if is_reversed else 'Portal,Face'}",
        instrument_types="name,reading_seconds,calendar\npiezometer,30,weekly",
        instruments=instruments(*((f"PZ-{n + 1}", "Adit", at) for n, at in enumerate(places))),
    )
    adit.plan()
    (round_,) = adit.rounds()
    assert round_.length_m == pytest.approx(200 + 2 * (800 - min(places) if is_reversed else min(800, max(places))))
    assert sorted(reading.chainage_m for reading in round_.readings) == sorted(places)
    assert len(round_.stops) == 1
    assert all(
        reading.point[1] == pytest.approx(abs(800 * is_reversed - min(800, reading.chainage_m)))
        for reading in round_.readings
    )


def test_a_gallery_with_two_ways_in_is_read_from_both_ends(adit):
    adit.load(
        galleries="name,from,to,length_m\nShort cut,Portal,Face,50",
        instruments=instruments(("PZ-1", "Adit", 30), ("PZ-2", "Adit", 780)),
    )
    assert "Distance: 400.00 m" in adit.plan()


def test_closing_a_gallery_closes_all_its_pieces(adit):
    adit.plan("--publish")
    away(adit.site, 1, 7, gallery="Adit")
    assert "Adit is closed on" in conflicts(adit.newest)[0]
    assert "Adit is closed" in adit.plan("--short-handed")
    assert adit.newest.missed == 1


@pytest.mark.parametrize("change", ["new instrument", "walk through", "turn back", "renamed", "shorter"])
@pytest.mark.parametrize("today", [1, 2])
def test_replanning_keeps_past_begun_and_locked_rounds_when_the_turning_points_change(adit, set_today, change, today):
    adit.load(
        calendars=DAYS, instruments=instruments(("PZ-1", "Adit", 30, "Mondays"), ("PZ-2", "Adit", 200, "Thursdays"))
    )
    adit.set(walk_through="yes" if change == "turn back" else "no")
    adit.plan("--publish")
    monday = adit.rounds()[0]
    lock_round(adit.newest, day(4), "Reader 1")
    set_today(today)
    adit.load(readings=f"tag,date\nPZ-1,{MONDAY}")
    if change == "new instrument":
        adit.load(instruments=instruments(("PZ-3", "Adit", 10), ("PZ-4", "Adit", 100)))
    elif change in ("renamed", "shorter"):
        adit.site.galleries.filter(name="Adit").update(
            **{"name": "Drift"} if change == "renamed" else {"length_m": 500}
        )
    else:
        adit.set(walk_through="yes" if change == "walk through" else "no")
    adit.plan("--revise")
    rounds = {one.date: one for one in adit.rounds()}
    assert (rounds[MONDAY].length_m, rounds[MONDAY].ends) == (monday.length_m, monday.ends)
    assert [one.tag for one in rounds[day(4)].readings] == ["PZ-2"]
    assert rounds[day(4)].length_m == (1800 if change == "walk through" else 600)
    assert adit.newest.missed == 0


def test_a_reading_at_a_turning_point_can_be_moved_by_hand(adit):
    adit.plan()
    (round_,) = adit.rounds()
    other = day(5 if round_.date != day(5) else 4)
    moved = apply_move(
        adit.site, adit.newest, Move(round_.date, "Reader 1", other, "Reader 1", round_.readings[0].task)
    )
    assert [(one.date, one.length_m) for one in week_schedule(moved, MONDAY).rounds] == [(other, 260)]


def test_roads_are_driven_and_shown_apart(dam, planner):
    dam.load(
        galleries="name,from,to,kind,length_m\nAccess,Office,Portal,road,18000",
        readers="name,speed_m_s,work_days\nReader 1,1,Mon-Fri\nReader 2,2,Sun",
        instruments=instruments(("PZ-1", "Adit", 30, "Mondays")),
        calendars=DAYS,
    )
    dam.site.readers.filter(name="Reader 2").update(shift_hours=1)
    with pytest.raises(SystemExit):
        dam.plan()
    dam.set(driving_km_h=36)
    assert "Walked: 1,600 m; driven: 36,000 m" in dam.plan("--publish")
    (round_,) = dam.rounds()
    assert (round_.driving_seconds, round_.walking_seconds, f"{round_.ends:%H:%M}") == (3600, 1600, "09:36")
    board, panel, phone = dam.pages(planner)
    assert "<dt>Walked</dt><dd>1.60 km</dd>" in board
    assert "<dt>Driven</dt><dd>36.00 km" in board
    assert "1 h 00 min driving" in panel
    assert "Drive along Access to Portal." in phone
    assert "walk 1,600 m · drive 36,000 m" in dam.text("pdf")
    assert "Drive 36,000 m" in dam.text("ics")
    header, row, _total = [row for row in workbook(dam.export("xlsx")).active.values if row[6]]
    assert (row[header.index("Walk (m)")], row[header.index("Drive (m)")]) == (1600, 36_000)


def test_the_weeks_add_up_to_the_plan_in_true_metres_on_every_page(dam, planner):
    dam.load(
        junctions="name,x,y,elevation,office\nOffice,0,0,30,yes\nPortal,40,0,0,\nFace,40,800,0,",
        galleries="name,from,to,kind\nAccess,Office,Portal,stairs",
        instruments=instruments(("PZ-1", "Adit", 30)),
    )
    printed, plan = dam.plan("--weeks", 2), dam.newest
    assert "Distance: 3,400.00 m\nClimb: 60 m" in printed
    assert "as long as 4,120.00 m on the level" in printed
    weeks = [week_schedule(plan, day(number)).totals for number in (1, 8)]
    assert sum(week.work_seconds for week in weeks) == pytest.approx(plan_measures(plan).seconds)
    for address in (
        dam.url("week"),
        dam.url("plan-list"),
        dam.url("plan-compare", plan.pk),
        dam.url("job", plan.jobs.get().pk),
    ):
        page = planner.get(address).text
        assert "3.40 km" in page
        assert "4.12 km" not in page
    type(plan).objects.update(figure_data={})  # as release 1.0.0 stored it
    assert plan_measures(dam.newest) == plan_measures(plan)
