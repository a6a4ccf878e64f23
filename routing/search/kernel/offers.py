"""The cheapest place for one visit on one day. Offers are remembered until `control.stamp` changes."""

from __future__ import annotations

import numpy as np

from routing.search.kernel.arrays import NONE, Scratch, Solution, Tables
from routing.search.kernel.compiled import inline, kernel
from routing.search.kernel.preferences import most_relief, uneven_guide, visit_preference
from routing.search.kernel.random_numbers import below
from routing.search.kernel.visits import SHARED, can_carry, can_use, change_cost, excess, refresh
from routing.search.kernel.walking import cheapest_position

_TIE = 0.01  # metres; of two readers who could start a route, the one who can do more is taken
BLINK = 100  # one position in so many is overlooked, so that the same ruin is not always mended the same way


@inline
def offer(
    data: Tables, current: Solution, scratch: Scratch, task: int, day: int, load: float, strict: bool, limit: float
) -> float:
    """The cost of the visit, or infinity if that is `limit` or more. A `strict` visit may overrun nothing."""
    if current.route_of[task, day] != NONE:
        return 0.0
    if not data.open[task, day] or day == scratch.control[0].forbidden_day:
        return np.inf
    known = scratch.offers[day]
    if known.stamp != scratch.control[0].stamp or known.load != load or known.strict != strict:
        known.stamp, known.load, known.strict = scratch.control[0].stamp, load, strict
        known.cost, known.route = limit, NONE
        _search_day(data, current, scratch, task, day)
    return np.inf if known.route == NONE else float(known.cost)


@kernel
def _search_day(data: Tables, current: Solution, scratch: Scratch, task: int, day: int) -> None:
    spot, best = data.spots[current.placements[task].spot], scratch.offers[day]
    if scratch.control[0].uneven_price > 0.0:
        scratch.control[0].relief = most_relief(data, current, scratch, day, data.tasks[task].seconds)
    for index in range(spot.first, spot.last):
        other = data.spot_tasks[index]
        route = current.route_of[other, day]
        if route != NONE and current.placements[other].spot == current.placements[task].spot:
            detour = scratch.detours[route]
            detour.stamp, detour.length, detour.position = scratch.control[0].stamp, 0.0, SHARED
            _try_route(data, current, scratch, task, route)
    control = scratch.control[0]
    control.searches += 1
    for rank in range(1, control.neighbours):
        near = data.spots[data.near[current.placements[task].spot, rank]]
        for index in range(near.first, near.last):
            route = current.route_of[data.spot_tasks[index], day]
            if route != NONE and scratch.detours[route].search != control.searches:
                if best.cost <= 0.0:
                    return
                scratch.detours[route].search = control.searches
                _try_route(data, current, scratch, task, route)
    first, count = data.days[day].first, data.days[day].last - data.days[day].first
    route = first + below(scratch.random, count)
    # Past its neighbours, a visit tries one route by chance, and the others only while a route of its own could pay.
    for turn in range(count):
        if best.cost <= 0.0 or (turn and control.neighbours and best.cost <= data.tasks[task].reach):
            return
        if scratch.detours[route].search != control.searches:
            _try_route(data, current, scratch, task, route)
        route = route + 1 if route + 1 < first + count else first


@inline
def _try_route(data: Tables, current: Solution, scratch: Scratch, task: int, route: int) -> None:
    row, shift, control = current.routes[route], data.shifts[route], scratch.control[0]
    best, detour, job = scratch.offers[shift.day], scratch.detours[route], data.tasks[task]
    if not (can_use(data, current, scratch, route) and can_carry(data, current, route, job.device)):
        return
    overload = excess(row.load + best.load, shift.capacity) - row.overload
    cost = control.load_price * overload + change_cost(data, task, route)
    if row.size == 0:
        cost += _TIE * shift.weakness
    if control.has_preferences:
        cost += visit_preference(data, current, task, route)
        cost += uneven_guide(data, current, scratch, route, job.seconds) if control.uneven_price > 0.0 else 0.0
    seconds = row.length * shift.pace + row.seconds + job.seconds
    if detour.stamp != control.stamp:
        detour.stamp, detour.position, detour.length = control.stamp, NONE, max(0.0, job.reach - row.length)
    overtime = excess(seconds + detour.length * shift.pace, shift.seconds) - row.overtime
    if cost + detour.length + control.time_price * overtime >= best.cost or (best.strict and overtime + overload > 0.0):
        return
    if detour.position == NONE:
        _find_detour(
            data,
            current,
            scratch,
            current.placements[task].spot,
            route,
            best.cost - cost - control.time_price * overtime,
        )
        overtime = excess(seconds + detour.length * shift.pace, shift.seconds) - row.overtime
    cost += detour.length + control.time_price * overtime
    if detour.position != NONE and cost < best.cost and not (best.strict and overtime > 0.0):
        best.cost, best.route, best.position = cost, route, detour.position


@inline
def _find_detour(data: Tables, current: Solution, scratch: Scratch, spot: int, route: int, limit: float) -> None:
    refresh(data, current, route)
    row, detour, walks = current.routes[route], scratch.detours[route], data.walks[data.shifts[route].network]
    if row.size + 2 < current.stops.shape[1]:
        skipped = below(scratch.random, max(BLINK, row.size + 2)) if row.size else NONE
        stops, longest = current.stops[route], row.length + limit
        length, detour.position = cheapest_position(walks, data.spots[spot], stops, row.size, skipped, longest)
        detour.length = length - row.length
