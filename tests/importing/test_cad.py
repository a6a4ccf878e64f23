"""Drawings as CAD programs write them."""

import math
from itertools import pairwise

import pytest
from ezdxf.math import Matrix44
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from planner.models import Site
from planner.sitecheck import check_site
from tests.importing.helpers import dxf, errors, feature, geojson, load, notices
from tests.importing.test_drawings import draw, lengths, parts


def cad(site, drawing, *, units=6, binary=False, **options):
    report = load(site, {"dam.dxf": dxf(drawing, units, binary)}, **options)
    assert report.errors == []
    return report


def test_the_frame_of_a_smoothed_polyline_is_no_gallery(empty):
    def drawing(space):
        line = space.add_polyline2d([(0, 0), (50, 400), (100, 0), (0, 0), (30, 40), (60, 80)], dxfattribs={"flags": 4})
        for number, vertex in enumerate(line.vertices):
            vertex.dxf.flags = 16 if number < 3 else 8

    cad(empty, drawing)
    assert lengths(empty) == [100]


def test_a_periodic_spline_is_a_ring(empty):
    count, radius = 24, 50
    ring = [(radius * math.cos(math.tau * n / count), radius * math.sin(math.tau * n / count)) for n in range(count)]

    def drawing(space):
        spline = space.add_spline()
        spline.control_points, spline.knots, spline.closed = ring + ring[:3], range(count + 7), True

    cad(empty, drawing)
    true_radius = radius * (2 + math.cos(math.tau / count)) / 3  # of a uniform cubic B-spline
    assert lengths(empty) == pytest.approx([math.tau * true_radius], rel=0.001)
    assert empty.junctions.count() == 1


def test_nested_scaled_and_repeated_blocks_are_read_but_not_their_symbols(empty):
    def drawing(space):
        inner, outer = space.doc.blocks.new("adit"), space.doc.blocks.new("pair")
        inner.add_line((0, 0), (0, 10))
        inner.add_circle((0, 10), 0.1)
        outer.add_blockref("adit", (0, 0), {"yscale": 2}).grid((1, 2), (0, 10))
        space.add_line((0, 0), (100, 0))
        space.add_blockref("pair", (20, 0), {"xscale": 3, "yscale": 1.5})

    assert "taken for symbols" in notices(cad(empty, drawing))
    assert (lengths(empty), parts(empty)) == ([20, 30, 30, 30, 50], 1)


def test_a_block_that_holds_itself_is_refused(empty):
    def drawing(space):
        space.doc.blocks.new("loop").add_blockref("loop", (1, 0))
        space.add_blockref("loop", (0, 0))

    assert "hold themselves" in errors(load(empty, {"dam.dxf": dxf(drawing)}))[0]


@pytest.mark.parametrize("radius", [150, 1_500, 9_000])
def test_a_branch_meets_a_large_arc(empty, radius):
    def drawing(space):
        space.add_arc((0, 0), radius, 0, 80)
        space.add_line(*((r * math.cos(0.37), r * math.sin(0.37)) for r in (radius, radius + 40)))

    cad(empty, drawing)
    assert lengths(empty) == pytest.approx([40, 0.37 * radius, (math.radians(80) - 0.37) * radius], abs=0.1)
    assert parts(empty) == 1


def test_what_the_drawing_does_not_show_is_left_out_with_a_notice(empty):
    def drawing(space):
        space.doc.layers.add("Old").off()
        space.add_line((0, 0), (70, 0))
        space.add_line((70, 0), (70, 30), dxfattribs={"invisible": 1})
        space.add_line((0, 0), (0, 30), dxfattribs={"layer": "Old"})

    said = notices(cad(empty, drawing))
    assert lengths(empty) == [70]
    assert "1 invisible" in said
    assert 'switched off or frozen: "Old"' in said


@pytest.mark.parametrize("binary", [False, True])
def test_escaped_letters_in_a_name(empty, binary):
    cad(empty, lambda space: space.add_line((0, 0), (30, 0), dxfattribs={"layer": r"G\U+0142owna"}), binary=binary)
    assert empty.galleries.get().name == "Głowna 1"


@pytest.mark.parametrize(("header", "length", "meant"), [(4, 300, "m"), (6, 300_000, "mm")])
def test_units_that_make_an_unlikely_dam_are_a_question(empty, header, length, meant):
    files = {"dam.dxf": dxf(lambda space: space.add_line((0, 0), (length, 0)), header)}
    assert load(empty, files).as_dict()["questions"] == ["units"]
    assert load(empty, files, units=meant).saved
    assert lengths(empty) == [300]


def test_the_site_check_doubts_a_tiny_site(empty):
    assert load(empty, {"dam.dxf": dxf(lambda space: space.add_line((0, 0), (300, 0)))}, units="mm").saved
    assert "tiny-site" in [finding.code for finding in check_site(empty)]


@pytest.mark.parametrize("second", [[[60, 0], [130, 0]], [[130, 0], [60, 0]], [[60, 0], [75, 0], [130, 0]]])
def test_a_stretch_that_two_lines_share_counts_once(empty, second):
    assert "overlap" in notices(draw(empty, [[0, 0], [100, 0]], second))
    assert (sum(lengths(empty)), parts(empty)) == (130, 1)


def test_an_empty_line_is_left_out_and_minus_one_runs_against_the_line(empty):
    report = load(empty, {"g.geojson": geojson(feature([]), feature([[0, 0], [40, 0]], oneway=-1))})
    gallery = empty.galleries.get()
    assert (gallery.one_way, gallery.start.x, gallery.end.x) == (True, 40, 0)
    assert "feature 1" in notices(report)


@st.composite
def combs(draw):
    """A straight crest that ends in a quarter circle, with branches: (crest, radius, {position: length})."""
    crest, radius = draw(st.integers(6, 30)) * 10, draw(st.integers(10, 400))
    return crest, radius, draw(st.dictionaries(st.integers(1, 5).map(lambda n: 10 * n), st.integers(5, 90), max_size=4))


def as_lines(space, crest, radius, branches):
    space.add_line((0, 0), (crest, 0))
    space.add_arc((crest, radius), radius, 270, 360)
    for at, length in branches.items():
        space.add_line((at, 0), (at, -length))


def as_polylines(space, crest, radius, branches):
    space.add_lwpolyline([(crest, 0), (0, 0)])
    space.add_polyline2d([(crest + radius, radius, -math.tan(math.pi / 8)), (crest, 0, 0)], "xyb")
    for at, length in branches.items():
        space.add_polyline3d([(at, -length, 0), (at, -1, 0), (at, 0, 0)])


def as_blocks(space, crest, radius, branches):
    space.doc.blocks.new("unit").add_line((0, 0), (1, 0))
    space.doc.blocks.new("bend").add_arc((0, 0), 1, 0, 90)
    whole = space.doc.blocks.new("whole")
    whole.add_blockref("unit", (0, 0), {"xscale": crest})
    whole.add_blockref("bend", (crest, radius), {"xscale": radius, "yscale": -radius})
    for at, length in branches.items():
        whole.add_blockref("unit", (at, 0), {"xscale": length, "rotation": -90})
    space.add_blockref("whole", (0, 0))


@settings(max_examples=12, suppress_health_check=list(HealthCheck))
@pytest.mark.parametrize("style", [as_lines, as_polylines, as_blocks])
@given(comb=combs(), turn=st.integers(0, 359), mirror=st.sampled_from([1, -1]), shift=st.integers(-(10**6), 10**6))
def test_a_network_is_the_same_however_it_is_drawn_moved_turned_or_mirrored(db, style, comb, turn, mirror, shift):
    placing = Matrix44.scale(mirror, 1, 1) @ Matrix44.z_rotate(math.radians(turn)) @ Matrix44.translate(shift, 7, 0)

    def drawing(space):
        style(space, *comb)
        for entity in space:
            entity.transform(placing)

    site, (crest, radius, branches) = Site(name=f"Site {Site.objects.count()}"), comb
    cad(site, drawing)
    stops = [0, *sorted(branches), crest]
    true = [*(b - a for a, b in pairwise(stops)), *branches.values(), math.pi * radius / 2]
    assert lengths(site) == pytest.approx(sorted(true), abs=0.05)
    assert parts(site) == 1
