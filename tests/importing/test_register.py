"""One sheet of instruments, on a site that has nothing else. All registers are made up."""

import math
import random

import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import shortest_path
from scipy.spatial import distance_matrix

from planner.importing.register.spanner import sparse_lines
from planner.sitecheck import check_site
from tests.importing.helpers import errors, feature, geojson, load, notices, rows_of, workbook

ENGLISH = """Instrument register
Tag,Type,Location,Frequency,Device
PZ-01,Piezometer,Left gallery,Weekly,Dip meter
PZ-02,Piezometer,Left gallery,Monthly,Dip meter
PZ-03,Piezometer,Toe,Weekly,Dip meter
WE-01,Weir,Toe,Twice a week,
"""
PORTUGUESE = """Código;Tipo;Local;Frequência de leitura
PZ-01;Piezômetro;Galeria esquerda;Semanal
PZ-02;Piezômetro;Galeria esquerda;Mensal
MV-01;Medidor de vazão;Pé da barragem;Trimestral
"""


def listed(site):
    return [
        (one.tag, one.type.name, str(one.gallery or one.junction), (one.calendar or one.type.calendar).name.lower())
        for one in site.instruments.order_by("tag")
    ]


def assumed(report):
    return {one.key: one.value for one in report.assumptions}


def test_types_devices_calendars_and_places_are_made_from_the_sheet(empty):
    report = load(empty, {"list.csv": ENGLISH})
    assert listed(empty) == [
        ("PZ-01", "Piezometer", "Left gallery", "weekly"),
        ("PZ-02", "Piezometer", "Left gallery", "monthly"),
        ("PZ-03", "Piezometer", "Toe", "weekly"),
        ("WE-01", "Weir", "Toe", "twice a week"),
    ]
    assert dict(empty.instrument_types.values_list("name", "device__name")) == {"Piezometer": "Dip meter", "Weir": None}
    times = {"seconds:Piezometer": "180", "seconds:Weir": "180"}
    assert assumed(report) == times | {"length:Left gallery": "100", "length:Toe": "100"}
    assert [finding.code for finding in check_site(empty)] == ["no-readers"]
    assert not load(empty, {"list.csv": ENGLISH}).changes_anything


def test_a_register_in_portuguese(empty):
    assert load(empty, {"cadastro.csv": PORTUGUESE.encode("cp1252")}).saved
    assert [row[:3] for row in listed(empty)][:2] == [
        ("MV-01", "Medidor de vazão", "Pé da barragem"),
        ("PZ-01", "Piezômetro", "Galeria esquerda"),
    ]
    periods = [(one.calendar or one.type.calendar).period for one in empty.instruments.order_by("tag")]
    assert periods == ["quarter", "", "month"]


def test_a_sheet_for_each_type(empty):
    sheets = {
        "Pendulums": rows_of("Tag,Location,Frequency\nA1,Shaft,weekly"),
        "Joint meters": rows_of("Tag,Location,Frequency\nB1,Shaft,monthly"),
    }
    assert load(empty, {"dam.xlsx": workbook(sheets)}).saved
    assert listed(empty) == [("A1", "Pendulums", "Shaft", "weekly"), ("B1", "Joint meters", "Shaft", "monthly")]


def test_each_assumption_can_be_changed_and_a_wrong_change_is_named(empty):
    files = {"list.csv": "Tag,Location\nPZ-1,Crest\n"}
    assert assumed(load(empty, files, dry_run=True))["calendar:piezometer"] == "weekly"
    assert "Length of" in errors(load(empty, files, assume={"length:Crest": "long"}))[0]
    changes = {"type:PZ": "well", "calendar:well": "monthly", "seconds:well": "4 min", "device:well": "tape"}
    assert load(empty, files, assume=changes | {"length:Crest": "350"}).saved
    kind = empty.instrument_types.get()
    assert (kind.name, kind.calendar.name, kind.reading_seconds, kind.device.name) == ("well", "monthly", 240, "tape")
    assert empty.galleries.get().length == 350


def test_an_unknown_frequency_is_refused_with_its_cell(empty):
    (error,) = errors(load(empty, {"list.csv": ENGLISH.replace("Monthly", "now and then")}))
    assert "row 4, column D (Frequency)" in error


def with_coordinates(points):
    return "Tag,Type,x,y\n" + "".join(f"P{n},well,{x},{y}\n" for n, (x, y) in enumerate(points))


def test_straight_lines_join_the_instruments_and_the_office(empty):
    files = {"list.csv": with_coordinates([(300, 0), (600, 0), (600, 400), (600, 400.2)]) + "Office,,0,0\n"}
    assert load(empty, files).as_dict()["questions"] == ["straight_lines"]
    assert load(empty, files, straight_lines=True).saved
    assert sorted(round(gallery.length) for gallery in empty.galleries.all()) == [300, 300, 400]
    assert (empty.junctions.get(office=True).x, empty.instruments.count(), empty.basis()) == (0, 4, "straight")
    assert not load(empty, files).changes_anything


def test_a_true_drawing_replaces_the_straight_lines(empty):
    register = {"list.csv": with_coordinates([(300, 5), (600, -5)])}
    load(empty, register, straight_lines=True)
    report = load(empty, register | {"crest.geojson": geojson(feature([[0, 0], [700, 0]], name="Crest"))})
    assert list(empty.instruments.values_list("gallery__name", "chainage_m")) == [("Crest", 300), ("Crest", 600)]
    assert (empty.galleries.count(), empty.junctions.count(), empty.basis()) == (1, 2, "")
    assert "No junction is the office" in notices(report)


@pytest.mark.parametrize("shape", ["scattered", "horseshoe", "line", "grid"])
def test_straight_lines_are_sparse_and_make_no_absurd_detour(shape):
    chance = random.Random(1)
    place = {
        "scattered": lambda n: (chance.uniform(0, 900), chance.uniform(0, 300)),
        "horseshoe": lambda n: (500 * math.cos(n / 20) + chance.random(), 500 * math.sin(n / 20)),
        "line": lambda n: (500_000 + 3 * n, 7_000_000 + 4 * n),
        "grid": lambda n: (n % 12 * 10, n // 12 * 10),
    }[shape]
    points = np.array([place(n) for n in range(120)], dtype=float)
    one, other = np.array(sparse_lines(points)).T
    direct = distance_matrix(points, points)
    walked = shortest_path(coo_array((direct[one, other], (one, other)), shape=direct.shape).tocsr(), directed=False)
    assert len(one) <= 2.5 * len(points)
    assert (walked <= 1.8 * direct).all()
