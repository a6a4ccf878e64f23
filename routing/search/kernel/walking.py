"""The length of a route. Stops have no fixed direction: a two-state dynamic programme picks them all.

Positions and places are unsigned in these loops, which spares numba's test for a negative index.
"""

from __future__ import annotations

import numpy as np

from routing.search.kernel.arrays import NONE, Array
from routing.search.kernel.compiled import inline, kernel


@inline
def least(one: float, other: float) -> float:
    """Unlike `min`, one machine instruction."""
    return one if one < other else other


@kernel
def label(walks: Array, spots: Array, stops: Array, size: int, first: int, last: int) -> float:
    """Mend the labels after a change to the stops from `first` to `last`, and return the route's length."""
    for position in range(first, size + 2):
        before, stop = stops[np.uint64(position - 1)], stops[np.uint64(position)]
        spot = spots[np.uint64(stop.spot)]
        at_a = _arrive(walks, before, stop.a)
        stop.ahead_forth = at_a + spot.forth
        stop.ahead_back = _arrive(walks, before, stop.b) + spot.back
        stop.to_mark = least(at_a, stop.ahead_back)
    home = stops[size + 1]
    home.behind_forth = home.behind_back = home.from_mark = 0.0
    for position in range(min(last, size), 0, -1):
        stop, after = stops[np.uint64(position)], stops[np.uint64(position + 1)]
        spot = spots[np.uint64(stop.spot)]
        from_a = _leave(walks, stop.a, after)
        stop.behind_forth = spot.forth + _leave(walks, stop.b, after)
        stop.behind_back = spot.back + from_a
        stop.from_mark = least(from_a, stop.behind_forth)
    return float(home.ahead_forth)


@inline
def _arrive(walks: Array, before: np.record, place: int) -> float:
    return least(before.ahead_forth + walks[place, before.b].inward, before.ahead_back + walks[place, before.a].inward)


@inline
def _leave(walks: Array, place: int, after: np.record) -> float:
    return least(walks[place, after.a].outward + after.behind_forth, walks[place, after.b].outward + after.behind_back)


@inline
def length_with(walks: Array, spot: np.record, before: np.record, after: np.record) -> float:
    """The route's length with a stop at this spot between two neighbours."""
    forth = _arrive(walks, before, spot.a) + spot.forth + _leave(walks, spot.b, after)
    back = _arrive(walks, before, spot.b) + spot.back + _leave(walks, spot.a, after)
    return least(forth, back)


@inline
def cheapest_position(
    walks: Array, spot: np.record, stops: Array, size: int, skipped: int, shortest: float
) -> tuple[float, int]:
    """The least length of the route with this spot in it, and where it goes; NONE if nowhere beats `shortest`.

    Either way round, the walk passes each stop's mark. The way from mark to mark rules out most positions at once.
    """
    where, marks = NONE, walks[spot.mark]
    to_spot = stops[0].to_mark + marks[0].inward
    for position in range(1, size + 2):
        after = stops[np.uint64(position)]
        walk = marks[after.mark]
        if to_spot + walk.outward + after.from_mark < shortest:
            length = length_with(walks, spot, stops[np.uint64(position - 1)], after)
            if length < shortest and position != skipped:
                shortest, where = length, position
        to_spot = after.to_mark + walk.inward
    return shortest, where
