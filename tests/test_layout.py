import math
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.maps.layout import positions

NOWHERE = (None, None, None)


def closest_pair(layout):
    return min(math.dist(a[:2], b[:2]) for a, b in combinations(layout.points.values(), 2))


def test_coordinates_are_kept():
    junctions = {"A": (0, 0, 10), "B": (30, 40, 5)}
    layout = positions(junctions, [("A", "B", 50)])
    assert layout.points == junctions
    assert not layout.schematic


@pytest.mark.parametrize("place", [NOWHERE, (7, 7, 0)])
def test_a_ring_without_usable_coordinates_is_drawn_as_a_ring(place):
    names = [f"J{n}" for n in range(12)]
    layout = positions(dict.fromkeys(names, place), [(names[n - 1], names[n], 10) for n in range(12)])
    assert layout.schematic
    for n in range(12):
        assert 8 < math.dist(layout.points[names[n - 1]], layout.points[names[n]]) < 13
        assert math.dist(layout.points[names[n - 6]], layout.points[names[n]]) > 30


def test_twin_dead_ends_and_separate_parts_do_not_coincide():
    galleries = [("hub", f"end {n}", 10) for n in range(6)] + [("X", "Y", 10)]
    names = {end for gallery in galleries for end in gallery[:2]} | {"alone"}
    assert closest_pair(positions(dict.fromkeys(sorted(names), NOWHERE), galleries)) > 3


def test_a_junction_without_coordinates_goes_beside_its_neighbour_at_its_height():
    layout = positions({"A": (0, 0, 90), "B": (50, 0, 80), "C": NOWHERE}, [("A", "B", 50), ("B", "C", 20)])
    assert not layout.schematic
    assert math.dist(layout.points["C"], (50, 0, 80)) == pytest.approx(20)
    assert layout.points["C"][2] == 80


def test_a_large_network_keeps_its_shape():
    names = [str(n) for n in range(1000)]
    layout = positions(dict.fromkeys(names, NOWHERE), [(str(n), str(n + 1), 10) for n in range(999)])
    assert math.dist(layout.points["0"], layout.points["999"]) == pytest.approx(9990, rel=0.01)


NAMES = st.sampled_from("ABCDEFG")
NUMBERS = st.none() | st.integers(-3, 3)


@given(
    st.dictionaries(NAMES, st.tuples(NUMBERS, NUMBERS, NUMBERS)),
    st.lists(st.tuples(NAMES, NAMES, st.sampled_from([None, 0, 0.4, 1000])), max_size=12),
)
def test_every_junction_gets_a_finite_place_and_always_the_same(junctions, galleries):
    layout = positions(junctions, galleries)
    assert layout.points.keys() == junctions.keys()
    assert all(math.isfinite(value) for point in layout.points.values() for value in point)
    assert positions(junctions, galleries) == layout
