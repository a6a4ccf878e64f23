"""Inputs that are known to break tools like this one, from the files to the plan and back out."""

import io

import pytest
from openpyxl import load_workbook

from planner.importing import site_workbook
from planner.jobs import run_now
from planner.maps.layout import positions
from planner.models import Site
from planner.planning import PlanningError, PlanRequest
from tests.factories import MONDAY
from tests.importing.helpers import contents, csv_of, errors, load, notices, workbook

SMALLEST = {
    "junctions.csv": "name,office\nA,yes\nB,\n",
    "galleries.csv": "name,from,to,length_m\nG,A,B,10\n",
    "calendars.csv": "name,cycle_weeks,combinations\nweekly,1,Mon\n",
    "instrument_types.csv": "name,reading_seconds,calendar\npiezometer,60,weekly\n",
    "instruments.csv": "tag,type,gallery\nP1,piezometer,G\n",
    "readers.csv": "name,shift_hours\nReader 1,8\n",
}


def planned(site, files):
    assert load(site, SMALLEST | files).errors == []
    job = run_now(site, PlanRequest(start=MONDAY, seconds=5))
    if job.plan is None:
        raise PlanningError(*job.reasons)
    return job.plan


def test_a_ring_of_short_galleries_is_four_metres(empty):
    ring = range(10)
    files = {
        "junctions.csv": "name,office\n" + "".join(f"J{n},{'no' if n else 'yes'}\n" for n in ring),
        "galleries.csv": "name,from,to,length_m\n" + "".join(f"G{n},J{n},J{(n + 1) % 10},0.4\n" for n in ring),
        "instruments.csv": "tag,type,gallery\n" + "".join(f"P{n},piezometer,G{n}\n" for n in ring),
    }
    assert planned(empty, files).distance == pytest.approx(4)


def test_stairs_and_a_lift_between_the_same_junctions_are_both_walked(empty):
    files = {
        "galleries.csv": "name,from,to,length_m,kind\nStairs,A,B,30,stairs\nLift,A,B,10,lift\n",
        "instruments.csv": "tag,type,gallery\nP1,piezometer,Stairs\nP2,piezometer,Lift\n",
    }
    [route] = planned(empty, files).solution.routes
    assert sorted(step.link for step in route.steps) == ["Lift", "Stairs"]


def test_an_instrument_that_nothing_joins_to_the_office_is_named(empty):
    files = {
        "junctions.csv": "name,office\nA,yes\nB,\nC,\nD,\n",
        "galleries.csv": "name,from,to,length_m\nG,A,B,10\nIsland,C,D,10\n",
        "instruments.csv": "tag,type,gallery\nP-far,piezometer,Island\n",
    }
    with pytest.raises(PlanningError) as refusal:
        planned(empty, files)
    assert "Island" in str(refusal.value)
    assert "P-far" in str(refusal.value)


def test_a_reading_longer_than_any_shift_is_named_with_both_figures(empty):
    with pytest.raises(PlanningError) as refusal:
        planned(empty, {"instrument_types.csv": "name,reading_seconds,calendar\npiezometer,500 min,weekly\n"})
    assert all(word in str(refusal.value) for word in ("piezometer", "500", "480"))


def test_the_only_reader_who_may_use_the_coordinometer_gets_the_pendulums(empty):
    files = {
        "devices.csv": "name\ncoordinometer\ndip meter\n",
        "instrument_types.csv": "name,device,reading_seconds,calendar\npendulum,coordinometer,60,weekly\n",
        "instruments.csv": "tag,type,gallery\nPD-1,pendulum,G\n",
        "readers.csv": "name,devices\nReader 1,dip meter\nReader 2,coordinometer\nReader 3,none\n",
    }
    assert [route.reader for route in planned(empty, files).solution.routes] == ["Reader 2"]


@pytest.mark.parametrize(("files", "distance"), [({}, 20), ({"instruments.csv": "tag,type,gallery\n"}, 0)])
def test_one_instrument_gives_a_plan_and_none_an_empty_plan(empty, files, distance):
    assert planned(empty, files).distance == distance


def lengths(site, files, **options):
    report = load(site, {"junctions.csv": SMALLEST["junctions.csv"]} | files, **options)
    return list(site.galleries.values_list("length_m", flat=True)) if report.saved else errors(report)


def test_a_byte_order_mark_semicolons_and_a_decimal_comma(empty):
    assert lengths(empty, {"galleries.csv": "name;from;to;length_m\nG;A;B;12,5\n".encode("utf-8-sig")}) == [12.5]


def test_a_number_beside_a_text_with_a_decimal_comma(empty):
    rows = [["name", "from", "to", "length_m"], ["G", "A", "B", 12.5], ["H", "A", "B", "12,5"]]
    assert lengths(empty, {"dam.xlsx": workbook({"galleries": rows})}) == [12.5, 12.5]


def test_an_ambiguous_number_follows_the_files_convention_or_is_refused(empty):
    text = "name;from;to;length_m\nG;A;B;1.250\n"
    [error] = lengths(empty, {"galleries.csv": text})
    assert error.startswith('galleries.csv, row 2, column D (length_m): "1.250" is ambiguous: it could be 1.25 or 1250')
    assert lengths(empty, {"galleries.csv": text}, decimal="comma") == [1250]
    assert lengths(empty, {"galleries.csv": text.replace(";", ",")}) == [1.25]
    assert "read as 1250" in notices(load(empty, {"galleries.csv": text + "H;A;B;12,5\n"}))
    assert lengths(empty, {"galleries.csv": text + "H;A;B;12.5\n"}) == [1.25, 12.5]


def test_tags_like_numbers_dates_formulas_and_markup_stay_as_typed(empty):
    tags = ["007", "1E3", "=1+1", "+1", "-", "@SUM(A1)", "<b>P</b>", "TRUE", "NA"]
    files = {
        "galleries.csv": "name,from,to,length_m\n1-2,A,B,10\n",
        "instruments.csv": csv_of([["tag", "type", "gallery"], *([tag, "piezometer", "1-2"] for tag in tags)]),
    }
    assert load(empty, SMALLEST | files).saved
    exported = site_workbook(empty)
    rows = list(load_workbook(io.BytesIO(exported))["instruments"].iter_rows(min_row=2))
    assert [(row[0].value, row[0].data_type, row[2].value) for row in rows] == [(tag, "s", "1-2") for tag in tags]
    again = Site(name="Again")
    load(again, {"site.xlsx": exported})
    assert contents(again) == contents(empty)


@pytest.mark.parametrize("junctions", ["name,office\nA,yes\nB,\n", "name,x,y,office\nA,5,5,yes\nB,5,5,\n"])
def test_a_site_without_usable_coordinates_still_gets_a_map(empty, junctions):
    assert load(empty, SMALLEST | {"junctions.csv": junctions}).saved
    layout = positions({j.name: (j.x, j.y, j.elevation) for j in empty.junctions.all()}, [("A", "B", 10)])
    assert layout.schematic
    assert layout.points["A"] != layout.points["B"]
