"""Coordinate systems. The places are made up, and the right values come from pyproj's geodesics."""

import pytest
from pyproj import Geod, Transformer

from tests.importing.helpers import errors, feature, geojson, load
from tests.importing.test_drawings import draw, lengths, parts

EARTH = Geod(ellps="WGS84")


def declared(name, *features):
    return geojson(*features, crs={"type": "name", "properties": {"name": name}})


def on(code, *place):
    return list(Transformer.from_crs(4326, code, always_xy=True).transform(*place))


def from_here(place, bearing, metres):
    return list(EARTH.fwd(*place, bearing, metres)[:2])


@pytest.mark.parametrize(
    ("code", "place", "grid"),
    [
        (4618, (-54.2, -24.9), "EPSG:29191"),  # SAD69 in degrees, some 70 m from WGS 84
        (4618, (-54.2, -24.9), ""),
        (4267, (-119.5, 37.2), ""),  # NAD27
        (2056, (8.3, 46.6), ""),  # oblique Mercator
        (2227, (-121.5, 37.3), ""),  # US survey feet
        (3857, (8.3, 60.0), ""),
    ],
)
def test_a_drawing_and_a_register_in_different_systems_meet(empty, code, place, grid):
    line = [on(code, *place), on(code, *from_here(place, 90, 400))]
    longitude, latitude = from_here(place, 90, 130)
    files = {
        "plan.geojson": declared(f"EPSG:{code}", feature(line)),
        "instruments.csv": f"tag,type,longitude,latitude\nP1,weir,{longitude:.8f},{latitude:.8f}\n",
    }
    (snap,) = load(empty, files, crs=grid).snapped
    assert (snap.chainage_m, snap.distance_m) == pytest.approx((130, 0), abs=0.5)
    assert lengths(empty) == pytest.approx([400], rel=0.002)


@pytest.mark.parametrize(
    ("name", "code", "grid", "metres_up"),
    [
        ("EPSG:2227", 2227, "EPSG:32610", 0.3048006),
        ("urn:ogc:def:crs,crs:EPSG::26910,crs:EPSG::6360", 26910, "", 0.3048006),
        ("urn:ogc:def:crs,crs:EPSG::4269,crs:EPSG::5703", 4269, "", 1),
        ("EPSG:4979", 4326, "", 1),
    ],
)
def test_heights_have_their_own_unit(empty, name, code, grid, metres_up):
    place = -121.5, 37.3
    line = [[*on(code, *place), 500], [*on(code, *from_here(place, 0, 800)), 700]]
    assert load(empty, {"plan.geojson": declared(name, feature(line))}, crs=grid).saved
    gallery = empty.galleries.get()
    assert gallery.end.elevation - gallery.start.elevation == pytest.approx(200 * metres_up, abs=0.01)
    assert gallery.length == pytest.approx((800**2 + (200 * metres_up) ** 2) ** 0.5, rel=0.002)


def test_a_canal_wider_than_a_zones_edge_is_degrees_on_one_grid(empty):
    west, middle, east = [-54.41, -20.2], [-53.93, -20.25], [-53.52, -20.2]
    files = {"a.geojson": geojson(feature([west, middle])), "b.geojson": geojson(feature([middle, east]))}
    assert load(empty, files).saved
    assert lengths(empty) == pytest.approx(sorted(EARTH.inv(*end, *middle)[2] for end in (west, east)), rel=0.003)
    assert parts(empty) == 1


def test_numbers_that_could_be_degrees_or_metres_are_a_question(empty):
    files = {"instruments.csv": "tag,x,y\nPZ-1,10.001,50.2\nPZ-2,10.002,50.2\n"}
    assert load(empty, files, straight_lines=True).as_dict()["questions"] == ["units"]
    assert load(empty, files, straight_lines=True, units="degrees").saved
    assert lengths(empty) == pytest.approx([EARTH.inv(10.001, 50.2, 10.002, 50.2)[2]], rel=0.002)


def test_swapped_longitudes_and_latitudes_are_called_so(empty):
    draw(empty, [[-51.3, -20.4], [-51.299, -20.4]])
    files = {"instruments.csv": "tag,type,longitude,latitude\nP1,weir,-20.4,-51.2995\n"}
    assert "seem swapped" in errors(load(empty, files))[0]


def test_degrees_minutes_and_seconds(empty):
    draw(empty, [[-51.3, -20.5], [-51.29, -20.5]])
    (snap,) = load(empty, {"instruments.csv": "tag;type;lat;lon\nP1;weir;20°30'00 S;51°17'42 O\n"}).snapped
    assert snap.chainage_m == pytest.approx(EARTH.inv(-51.3, -20.5, -51.295, -20.5)[2], rel=0.002)
