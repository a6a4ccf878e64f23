import math

import pytest
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st
from pyproj import Geod, Transformer
from scipy.cluster.hierarchy import DisjointSet

from planner.importing import import_paths
from planner.models import Site
from tests.importing.helpers import TABLES, dxf, errors, feature, geojson, load, notices


def draw(site, *lines, **options):
    features = [line if isinstance(line, dict) else feature(line) for line in lines]
    report = load(site, {"plan.geojson": geojson(*features)}, **options)
    assert report.errors == []
    return report


def lengths(site):
    return sorted(round(gallery.length, 2) for gallery in site.galleries.select_related("start", "end"))


def parts(site):
    joined = DisjointSet(site.junctions.values_list("pk", flat=True))
    for ends in site.galleries.values_list("start", "end"):
        joined.merge(*ends)
    return joined.n_subsets


def test_names_kinds_bends_and_elevations_are_kept(empty):
    draw(empty, feature([[0, 0, 100], [30, 0, 100], [30, 4, 97]], name="Access", type="Escada", oneway=True))
    gallery = empty.galleries.get()
    assert (gallery.name, gallery.kind, gallery.one_way, gallery.length) == ("Access", "stairs", True, 35)
    assert gallery.points == [(0, 0, 100), (30, 0, 100), (30, 4, 97)]


def test_ends_join_within_the_tolerance_and_a_near_miss_is_told(empty):
    lines = [[0, 0], [10, 0]], [[10.2, 0], [20, 0]], [[20.6, 0], [30, 0]]
    assert "misses another line by 0.60 m" in notices(draw(empty, *lines))
    assert parts(empty) == 2
    draw(empty, *lines, tolerance_m=1, delete_missing=True)
    assert (parts(empty), empty.galleries.count()) == (1, 3)


def test_a_line_is_split_where_an_end_meets_it(empty):
    draw(empty, feature([[0, 0], [60, 0], [60, 40]], name="Main"), feature([[20, 0.1], [20, 30]], name="Adit"))
    assert {g.name: (g.length, g.bends) for g in empty.galleries.all()} == {
        "Main 1": (20, []),
        "Main 2": (80, [[60, 0]]),
        "Adit": (30, []),
    }
    assert parts(empty) == 1


@pytest.mark.parametrize(("height", "galleries"), [(100, 4), (103, 2)])
def test_lines_that_cross_are_joined_only_on_one_level(empty, height, galleries):
    draw(empty, [[0, 0, 100], [20, 0, 100]], [[10, -10, height], [10, 10, height]])
    assert empty.galleries.count() == galleries


def test_an_end_above_a_line_is_not_joined_whatever_the_tolerance(empty):
    draw(empty, [[0, 0, 100], [40, 0, 100]], [[20, 0, 102.5], [20, 30, 102.5]], tolerance_m=5)
    assert parts(empty) == 2


def test_without_elevations_lines_join_only_at_a_shared_point(empty):
    report = draw(empty, [[0, 0], [10, 0], [40, 0]], [[10, -5], [10, 0], [10, 5]], [[30, -5], [30, 5]])
    assert (lengths(empty), parts(empty)) == ([5, 5, 10, 10, 30], 2)
    assert "the first at 30.0, 0.0" in notices(report)


def test_short_lines_rings_and_parallel_ways_survive(empty):
    chain = [[[n / 10, 0, 9], [(n + 1) / 10, 0, 9]] for n in range(5)]
    ring, shaft = [[0, 0, 9], [-3, 0, 9], [-3, 4, 9], [0, 0, 9]], [[0, 0, 9], [0, 0, 2]]
    report = draw(empty, *chain, ring, ring, feature(shaft, kind="lift"), feature(shaft, kind="ladder"))
    assert (lengths(empty), parts(empty)) == ([0.1] * 5 + [7, 7, 12], 1)
    assert "drawn twice" in notices(report)


def test_numbered_levels_keep_floors_apart_and_a_lift_joins_them(empty):
    floors = [feature([[0, 0], [10, 0]], level=level) for level in (0, 1, 2)]
    draw(empty, *floors, feature([[0, 0], [0, 0]], levels=[0, 2], type="elevator"), level_height_m=4)
    assert (lengths(empty), parts(empty)) == ([4, 4, 10, 10, 10], 1)


def test_longitude_and_latitude_become_metres_on_one_grid_across_imports(empty):
    west, middle, east = [-54.003, -25.4], [-54.0001, -25.401], [-53.997, -25.4]  # across the edge of a UTM zone
    draw(empty, [west, middle])
    draw(empty, [east, middle])
    true = [Geod(ellps="WGS84").inv(*end, *middle)[2] for end in (west, east)]
    assert lengths(empty) == pytest.approx(sorted(true), rel=0.001)
    assert parts(empty) == 1


@pytest.mark.parametrize("code", [3857, 2263, 32618])
def test_a_declared_grid_gives_true_metres(empty, code):
    ends = [(-74, 40.7), (-74, 40.701)]
    line = [list(Transformer.from_crs(4326, code, always_xy=True).transform(*end)) for end in ends]
    crs = {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{code}"}}
    assert load(empty, {"g.geojson": geojson(feature(line), crs=crs)}).saved
    assert lengths(empty) == pytest.approx([111.05], rel=0.001)


@pytest.mark.parametrize(
    ("features", "message"),
    [
        ([feature([[0, 0], [math.nan, 1]])], "feature 1: A coordinate is missing, is not a number"),
        ([feature([[0, 0], [5, 0]]), feature([[0, 0]])], "feature 2: A line needs at least two points"),
        ([feature([[0, 0, 5], [5, 0, 5]]), feature([[5, 0], [9, 0]])], "others have none"),
        ([feature([[-54, -25], [-54.001, -25]])], "far from the site's junctions"),
        ([feature([[[0, 0], [5, 0], [5, 5], [0, 0]]], "Polygon")], "no lines"),
    ],
)
def test_a_faulty_drawing_is_refused(site, features, message):
    assert message in errors(load(site, {"g.geojson": geojson(*features)}))[0]


def test_a_drawing_again_changes_nothing_and_an_extended_one_keeps_its_names(empty):
    lines = [[0, 0], [10, 0]], [[10, 0], [10, 10]]
    draw(empty, *lines)
    before = set(empty.galleries.values_list("pk", "name", "start", "end"))
    assert not draw(empty, *lines[::-1], delete_missing=True).changes_anything
    draw(empty, [[-5, 0], [0, 0]], *lines)
    assert before < set(empty.galleries.values_list("pk", "name", "start", "end"))


def cad(space):
    space.add_line((0, 0, 50_000), (20_000, 0, 50_000), dxfattribs={"layer": "Galerias"})
    space.add_lwpolyline(
        [(20_000, 0, 1), (20_000, 20_000, 0)], "xyb", dxfattribs={"layer": "Galerias", "elevation": 50_000}
    )
    space.add_polyline3d([(0, 0, 50_000), (0, 4000, 47_000), (0, 8000, 44_000)], dxfattribs={"layer": "Escadas"})
    space.add_text("Section A", dxfattribs={"layer": "Galerias"})
    space.add_line((0, 0), (99_000, 0), dxfattribs={"layer": "Frame"})


@pytest.mark.parametrize("binary", [False, True])
def test_dxf_layers_units_and_curves(empty, binary):
    files = {"dam.dxf": dxf(cad, units=4, binary=binary)}
    assert '"Galerias" (2), "Escadas" (1), "Frame" (1)' in errors(load(empty, files))[0]
    assert 'Did you mean "Galerias"?' in errors(load(empty, files, layers=["Galeria"]))[0]
    report = load(empty, files, layers=["galerias", "Escadas"])
    assert lengths(empty) == pytest.approx([10, 20, 10 * math.pi], rel=0.002)
    assert (parts(empty), empty.galleries.get(kind="stairs").end.elevation) == (1, 44)
    assert "1 of the kind TEXT" in notices(report)


def test_a_single_dxf_layer_needs_no_choice_and_the_user_can_overrule_the_units(empty):
    assert load(empty, {"dam.dxf": dxf(lambda space: space.add_line((0, 0), (30, 0)), units=4)}, units="m").saved
    assert [(g.name, g.length, g.start.elevation) for g in empty.galleries.all()] == [("Gallery 1", 30, None)]


@pytest.mark.parametrize(("line_end", "encoding"), [("\r", "utf-8"), (" \r\n", "utf-8-sig"), ("\n", "utf-16")])
def test_a_dxf_file_that_a_text_editor_has_saved(empty, line_end, encoding):
    text = dxf(lambda space: space.add_line((0, 0), (30, 0), dxfattribs={"layer": "Inspeção"}))
    assert load(empty, {"dam.dxf": text.replace("\n", line_end).encode(encoding)}).saved
    assert empty.galleries.get().name == "Inspeção 1"


@pytest.fixture
def levels(empty):
    load(empty, {name: TABLES[name] for name in ("devices.csv", "calendars.csv", "instrument_types.csv")})
    upper, lower = [[0, 0, 100], [50, 0, 100], [50, 50, 100]], [[0, 0, 80], [40, 0, 80]]
    draw(empty, feature(upper, name="Upper"), feature(lower, name="Lower", length_m=80))
    return empty


def test_instruments_snap_to_the_nearest_gallery_and_the_distance_is_told(levels):
    report = load(levels, {"instruments.csv": "tag,type,x,y,z\nA,weir,10,3,84\nB,weir,52,20,\n"})
    assert [(s.tag, s.gallery, s.chainage_m, s.distance_m) for s in report.snapped] == [
        ("A", "Lower", 20, 5),
        ("B", "Upper", 70, 2),
    ]
    assert list(levels.instruments.values_list("gallery__name", "chainage_m")) == [("Lower", 20), ("Upper", 70)]


def test_an_instrument_that_is_far_off_or_between_levels_is_refused(levels):
    found = errors(load(levels, {"instruments.csv": "tag,type,x,y\nA,weir,10,1\nB,weir,150,20\nC,weir,5,\n"}))
    assert "on different levels" in found[0]
    assert '"Upper", is 100.0 m away' in found[1]
    assert "both x and y" in found[2]


def test_points_give_instruments_and_the_office(empty):
    load(empty, {name: TABLES[name] for name in ("devices.csv", "calendars.csv", "instrument_types.csv")})
    points = feature([10.0005, 50], "Point", tag="007", type="weir"), feature([10.001, 50], "Point", office=True)
    draw(empty, [[10, 50], [10.001, 50]], *points)
    assert (
        load(empty, {"instruments.csv": "tag,type,lon,lat\n008,weir,10.0005,50.00001\n"}).snapped[0].distance_m == 1.11
    )
    assert [round(i.chainage_m) for i in empty.instruments.all()] == [36, 36]
    assert empty.galleries.get().end.office


GRID = st.tuples(st.integers(0, 4), st.integers(0, 4), st.integers(1, 2)).map(lambda p: [10 * value for value in p])


@settings(max_examples=40, suppress_health_check=list(HealthCheck))
@given(st.lists(st.lists(GRID, min_size=2, max_size=4, unique_by=tuple), min_size=1, max_size=5))
def test_joining_keeps_the_drawn_length_and_a_second_import_changes_nothing(db, lines):
    site = Site(name=f"Site {Site.objects.count()}")
    features = [feature(line, name=f"L{number}") for number, line in enumerate(lines)]
    assume("overlap" not in notices(draw(site, *features, tolerance_m=0)))
    drawn = sum(math.dist(line[index - 1], line[index]) for line in lines for index in range(1, len(line)))
    assert sum(lengths(site)) == pytest.approx(drawn, abs=0.2)
    assert not draw(site, *features, tolerance_m=0, delete_missing=True).changes_anything


def test_real_indoor_paths_on_three_floors_make_one_network(db, shared):
    assert import_paths("House", [shared / "sites" / "westport-house"]).saved
    site = Site.objects.get()
    assert parts(site) == 1
    assert set(site.junctions.values_list("elevation", flat=True)) == {0, 3, 6}
    assert site.galleries.get(kind="lift").length == pytest.approx(6, abs=0.01)
