"""The reserve, the break, and work that is too much for one shift."""

import datetime as dt
from collections import Counter

import pytest
from django.core.management import CommandError
from django.urls import reverse
from openpyxl import Workbook

from planner.demo import load_demo
from planner.models import Site
from tests.factories import MONDAY, day
from tests.rounds.conftest import instruments

MONDAYS = "name,cycle_weeks,combinations\nMondays,1,Mon"


def in_the_adit(count, calendar=""):
    return instruments(*((f"PZ-{n}", "Adit", n * 800 // (count + 1), calendar) for n in range(1, count + 1)))


def test_left_out_the_settings_change_nothing_in_the_problem(dam):
    dam.load(instruments=in_the_adit(3))
    dam.plan()
    problem = dam.newest.problem.to_dict()
    assert ([link["id"] for link in problem["links"]], problem["readers"][0]["shift_seconds"]) == (
        ["Access", "Adit"],
        25_200,
    )
    assert [set(task) for task in problem["tasks"]] == [{"id", "link", "calendar", "seconds", "weight"}]
    assert "rules" not in problem


def test_no_round_fills_the_reserve(dam):
    dam.load(instruments=in_the_adit(36))
    dam.plan()
    assert [round(one.shift_share, 2) for one in dam.rounds()] == [0.93]
    dam.set(reserve_percent=20)
    dam.plan()
    assert len(dam.rounds()) == 2
    assert max(one.shift_share for one in dam.rounds()) <= 0.8


def test_a_long_round_holds_its_break_on_every_page_and_in_every_export(dam, planner):
    dam.load(instruments=in_the_adit(24))
    dam.set(break_minutes=30)
    dam.plan("--publish")
    (round_,) = dam.rounds()
    assert (round_.work_seconds, round_.ends) == (16_200, dt.time(13))
    times = [dt.datetime.strptime(row["time"], "%H:%M") for row in dam.rows()]
    (index,) = (n for n, row in enumerate(dam.rows()) if row["break_after_minutes"] == "30.0")
    assert times[index + 1] - times[index] >= dt.timedelta(minutes=40)
    assert dt.time(10) < round_.rest.starts < dt.time(10, 30)
    words = f"Break, {round_.rest.starts:%H:%M} to {round_.rest.ends:%H:%M}"
    board, *others = dam.pages(planner)
    assert f"08:00–13:00, break at {round_.rest.starts:%H:%M}" in board
    assert all(words in text for text in [*others, *map(dam.text, ("pdf", "xlsx", "ics"))])
    shown = planner.get(reverse("api-rounds", args=[dam.site.pk]), {"week": MONDAY}).json()["features"][0]["properties"]
    assert (shown["ends"][:5], shown["rest"]["starts"][:5]) == ("13:00", f"{round_.rest.starts:%H:%M}")


@pytest.mark.parametrize(("count", "breaks"), [(21, [False]), (22, [True]), (36, [True]), (37, [True, False])])
def test_only_a_round_over_the_hours_has_a_break_and_it_lies_within_the_shift(dam, count, breaks):
    dam.load(instruments=in_the_adit(count))
    dam.set(break_minutes=30)
    dam.plan()
    rounds = sorted(dam.rounds(), key=lambda one: -one.seconds)
    assert (len(rounds), bool(rounds[0].rest) or count == 37) == (len(breaks), breaks[0])
    assert all(one.shift_share <= 1 and bool(one.rest) == (one.work_seconds > 4 * 3600) for one in rounds)


def test_a_reserve_that_is_set_in_mid_week_leaves_the_past_as_it_was(dam, set_today):
    dam.load(calendars=MONDAYS, instruments=in_the_adit(36, "Mondays") + "\nPZ-0,Access,5,,,piezometer")
    dam.plan("--publish")
    monday = dam.rounds()[0]
    set_today(2)
    dam.set(reserve_percent=20)
    dam.plan("--revise")
    assert (dam.rounds()[0].date, dam.rounds()[0].ends) == (day(1), monday.ends)


def test_1500_drains_in_one_gallery_are_split_over_shifts(dam):
    dam.load(instrument_types="name,reading_seconds,calendar\npiezometer,60,weekly", instruments=in_the_adit(1500))
    dam.plan()
    assert Counter(row["instrument"] for row in dam.rows()) == Counter(f"PZ-{n}" for n in range(1, 1501))
    assert len(dam.rounds()) == 4
    assert all(one.shift_share <= 1 and one.length_m == 1800 for one in dam.rounds())


def test_samples_that_are_too_heavy_for_one_round_are_split_too(dam):
    dam.load(instruments=in_the_adit(5))
    dam.site.instrument_types.update(sample_kg=2)
    dam.site.readers.update(sample_capacity_kg=4)
    dam.plan()
    assert sorted(len(one.readings) for one in dam.rounds()) == [1, 2, 2]


def test_the_settings_and_columns_come_back_from_the_sites_workbook(dam):
    dam.load(instruments=instruments(("PZ-1", "Adit", 5, "", "Section 1")))
    dam.load(galleries="name,from,to,walk_through\nAccess,Office,Portal,\nAdit,Portal,Face,no")
    dam.set(
        reserve_percent="15 %", break_minutes="0.5 h", driving_km_h="25 km/h", even_loads="sim", reader_habit="rotation"
    )
    (book := dam.folder / "site.xlsx").write_bytes(dam.export("site"))
    dam.site = Site.objects.create(name="Copy")
    dam.run("import", book)
    names = "reserve_percent", "break_minutes", "driving_km_h", "even_loads", "reader_habit", "walk_through"
    assert [getattr(dam.site, name) for name in names] == [15, 30, 25, True, "rotate", True]
    assert list(dam.site.galleries.values_list("walk_through", flat=True)) == [None, False]
    assert dam.site.instruments.get().round == "Section 1"


def test_a_cell_that_shows_ten_percent_is_ten(dam):
    book = Workbook()
    book.active.title = "settings"
    book.active.append(["setting", "value"])
    book.active.append(["reserve_percent", 0.1])
    book.active["B2"].number_format = "0%"
    book.save(path := dam.folder / "settings.xlsx")
    dam.run("import", path)
    assert dam.site.reserve_percent == 10


@pytest.mark.parametrize(
    "setting", [{"reserve_percent": 100}, {"driving_km_h": 0}, {"break_minutes": -5}, {"walk_through": "maybe"}]
)
def test_a_bad_setting_is_refused_by_its_row(dam, setting):
    with pytest.raises(CommandError, match="row 2"):
        dam.set(**setting)


def test_the_demo_and_a_new_site_suggest_a_reserve_a_break_and_even_loads(planner):
    form, demo = planner.get(reverse("site-new")).context["form"], load_demo(with_log=False)
    for name in "reserve_percent", "break_minutes", "even_loads":
        assert form[name].value() == getattr(demo, name) > 0
    planner.post(reverse("site-new"), {"name": "Plain", "time_zone": "UTC"})
    assert Site.objects.values_list("reserve_percent", "even_loads").get(name="Plain") == (0, False)
