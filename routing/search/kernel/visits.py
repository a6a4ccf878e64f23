"""Adding and removing one visit, with all the bookkeeping: stops, kits, stocks, overruns and totals."""

from __future__ import annotations

from routing.search.kernel.arrays import NONE, ROUNDING, Journal, Scratch, Solution, Tables
from routing.search.kernel.compiled import inline, kernel
from routing.search.kernel.journal import note
from routing.search.kernel.walking import label, length_with

SHARED = 0  # as a position: the route already stops at this spot


@inline
def excess(amount: float, limit: float) -> float:
    return amount - limit if amount > limit + ROUNDING else 0.0


@inline
def can_carry(data: Tables, current: Solution, route: int, device: int) -> bool:
    """Whether the route has the device, or can take one."""
    if device == NONE or current.kits[route, device]:
        return True
    shift = data.shifts[route]
    if current.out[shift.day, device] >= data.stock[shift.day, device]:
        return False
    return bool(current.routes[route].kit_weight + data.weights[shift.reader, device] <= shift.carry + ROUNDING)


@inline
def can_use(data: Tables, current: Solution, scratch: Scratch, route: int) -> bool:
    """Whether the route is under way, or may start."""
    shift = data.shifts[route]
    return bool(
        not shift.fixed and (current.routes[route].size > 0 or current.out[shift.day, -1] < scratch.caps[shift.day])
    )


@inline
def stops_at(data: Tables, current: Solution, route: int, spot: int) -> bool:
    day = data.shifts[route].day
    for index in range(data.spots[spot].first, data.spots[spot].last):
        task = data.spot_tasks[index]
        if current.route_of[task, day] == route and current.placements[task].spot == spot:
            return True
    return False


@inline
def change_cost(data: Tables, task: int, route: int) -> float:
    row = data.tasks[task]
    for index in range(row.usual_first, row.usual_last):
        if data.usual[index] == route:
            return 0.0
    return float(row.change_penalty)


@inline
def book(data: Tables, current: Solution, route: int, length: float) -> None:
    """Record a route's new length, and what it now overruns."""
    row, shift, totals = current.routes[route], data.shifts[route], current.totals[0]
    time = length * shift.pace + row.seconds
    overtime = excess(time, shift.seconds)
    overload = excess(row.load, shift.capacity)
    totals.distance += length - row.length
    totals.overtime += overtime - row.overtime
    totals.overload += overload - row.overload
    totals.overtimes += int(overtime > 0) - int(row.overtime > 0)
    totals.overloads += int(overload > 0) - int(row.overload > 0)
    current.worked[shift.week, shift.reader] += time - row.time
    row.length, row.time, row.overtime, row.overload = length, time, overtime, overload


@inline
def refresh(data: Tables, current: Solution, route: int) -> None:
    """Label the route again, if its stops changed."""
    row = current.routes[route]
    if row.stale_first:
        walks = data.walks[data.shifts[route].network]
        book(
            data,
            current,
            route,
            label(walks, data.spots, current.stops[route], row.size, row.stale_first, row.stale_last),
        )
        row.stale_first = row.stale_last = 0


@kernel
def refresh_changed(data: Tables, current: Solution, changes: Journal) -> None:
    for index in range(1, changes.routes[0] + 1):
        refresh(data, current, changes.routes[index])


@kernel
def add_visit(data: Tables, current: Solution, changes: Journal, task: int, route: int, position: int) -> None:
    """Read the task on this route, with no load as yet. The route must be fresh, unless the stop is SHARED."""
    row, shift, stops = current.routes[route], data.shifts[route], current.stops[route]
    length = row.length
    if position != SHARED:
        spot = data.spots[current.placements[task].spot]
        length = length_with(data.walks[shift.network], spot, stops[position - 1], stops[position])
        for later in range(row.size + 1, position - 1, -1):
            stops[later + 1] = stops[later]
        stop = stops[position]
        stop.spot, stop.a, stop.b, stop.mark = current.placements[task].spot, spot.a, spot.b, spot.mark
        current.out[shift.day, -1] += row.size == 0
        row.size += 1
        row.stale_first = row.stale_last = position
    current.route_of[task, shift.day] = route
    _count_visit(data, current, changes, task, route, 1)
    book(data, current, route, length)


@kernel
def remove_visit(data: Tables, current: Solution, changes: Journal, task: int, day: int) -> None:
    """Take the visit off its route, whose length is out of date until it is refreshed."""
    route, spot = current.route_of[task, day], current.placements[task].spot
    row, stops = current.routes[route], current.stops[route]
    current.route_of[task, day] = NONE
    row.load -= current.load_of[task, day]
    current.load_of[task, day] = 0.0
    _count_visit(data, current, changes, task, route, -1)
    if not stops_at(data, current, route, spot):
        position = 1
        while stops[position].spot != spot:
            position += 1
        for later in range(position, row.size + 1):
            stops[later] = stops[later + 1]
        row.size -= 1
        row.stale_first = min(row.stale_first, position) if row.stale_first else position
        row.stale_last = max(row.stale_last, position)
        if row.size == 0:
            current.out[day, -1] -= 1
            row.seconds = row.load = row.kit_weight = 0.0  # so that rounding errors cannot build up
    book(data, current, route, row.length)


@inline
def _count_visit(data: Tables, current: Solution, changes: Journal, task: int, route: int, change: int) -> None:
    note(changes.routes, changes.route_marks, route)
    note(changes.tasks, changes.task_marks, task)
    row, shift, device = current.routes[route], data.shifts[route], data.tasks[task].device
    row.seconds += change * data.tasks[task].seconds
    current.placements[task].visits += change
    current.totals[0].penalty += change * change_cost(data, task, route)
    if device != NONE:
        had = current.kits[route, device] > 0
        current.kits[route, device] += change
        if had != (current.kits[route, device] > 0):
            current.out[shift.day, device] += change
            row.kit_weight += change * data.weights[shift.reader, device]


@kernel
def remove_task(data: Tables, current: Solution, changes: Journal, task: int) -> None:
    """Take the task off every route that is not fixed."""
    for day in range(len(data.days)):
        route = current.route_of[task, day]
        if route != NONE and not data.shifts[route].fixed:
            remove_visit(data, current, changes, task, day)


@inline
def set_standing(current: Solution, changes: Journal, task: int, penalty: float, lost: float, absent: int) -> None:
    """Record what the task's days cost, the coverage that they give up, and whether it has no place at all."""
    note(changes.tasks, changes.task_marks, task)
    placement, totals = current.placements[task], current.totals[0]
    totals.penalty += penalty - placement.penalty
    totals.lost += lost - placement.lost
    totals.absent += absent - placement.absent
    placement.penalty, placement.lost, placement.absent = penalty, lost, absent
