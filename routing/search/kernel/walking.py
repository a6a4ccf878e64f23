"""The length of a route. Stops have no fixed direction: a two-state dynamic programme picks them all."""

from __future__ import annotations

import numpy as np

from routing.search.kernel.compiled import inline, kernel
from routing.search.kernel.state import Array

INWARD, OUTWARD = 0, 1


@inline
def least(one: float, other: float) -> float:
    """Unlike `min`, one machine instruction."""
    return one if one < other else other


@kernel
def label(walks: Array, spots: Array, stops: Array, size: int) -> float:
    """Work out `ahead` and `behind` for each stop, and return the route's length."""
    for position in range(1, size + 2):
        before, stop = stops[position - 1], stops[position]
        spot = spots[stop.spot]
        stop.ahead_forth = spot.forth + _arrive(walks, before, stop.a)
        stop.ahead_back = spot.back + _arrive(walks, before, stop.b)
    home = stops[size + 1]
    home.behind_forth = home.behind_back = 0.0
    for position in range(size, 0, -1):
        stop, after = stops[position], stops[position + 1]
        spot = spots[stop.spot]
        stop.behind_forth = spot.forth + _leave(walks, stop.b, after)
        stop.behind_back = spot.back + _leave(walks, stop.a, after)
    return float(home.ahead_forth)


@inline
def _arrive(walks: Array, before: np.record, place: int) -> float:
    return least(
        before.ahead_forth + walks[place, before.b, INWARD], before.ahead_back + walks[place, before.a, INWARD]
    )


@inline
def _leave(walks: Array, place: int, after: np.record) -> float:
    return least(
        walks[place, after.a, OUTWARD] + after.behind_forth, walks[place, after.b, OUTWARD] + after.behind_back
    )


@inline
def length_with(walks: Array, spot: np.record, before: np.record, after: np.record) -> float:
    """The route's length with a stop at this spot between two neighbours."""
    forth = _arrive(walks, before, spot.a) + spot.forth + _leave(walks, spot.b, after)
    back = _arrive(walks, before, spot.b) + spot.back + _leave(walks, spot.a, after)
    return least(forth, back)


@inline
def cheapest_position(walks: Array, spot: np.record, stops: Array, size: int, skipped: int) -> tuple[float, int]:
    """The least length of the route with this spot in it, and the spot's position then."""
    shortest, where = np.inf, 0
    for position in range(1, size + 2):
        length = length_with(walks, spot, stops[position - 1], stops[position])
        if length < shortest and position != skipped:
            shortest, where = length, position
    return shortest, where
