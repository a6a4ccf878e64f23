"""Two readers of one day exchange their routes. Ruin and recreate would take many lucky steps to do that."""

from __future__ import annotations

from routing.search.kernel.arrays import NONE, ROUNDING, Journal, Scratch, Solution, Tables
from routing.search.kernel.compiled import inline, kernel
from routing.search.kernel.journal import note
from routing.search.kernel.preferences import settle_preference
from routing.search.kernel.random_numbers import below
from routing.search.kernel.visits import book, change_cost

_PARKED = -3  # stands for a route while its visits wait for the other's to move


@kernel
def swap_readers(data: Tables, current: Solution, scratch: Scratch, one: int) -> None:
    """Swap with a random route of the same day. Where tasks keep their readers, often do so in every week."""
    day = data.days[data.shifts[one].day]
    other = day.first + below(scratch.random, day.last - day.first)
    if not scratch.control[0].has_preferences:
        if current.routes[other].size == 0 and below(scratch.random, 8):
            other = _stronger(data, current, scratch, one)
        _swap(data, current, scratch, one, other)
        return
    step = 7 if below(scratch.random, 3) else len(data.days)
    for each in range(data.shifts[one].day % step, len(data.days), step):
        mine, theirs = _route_like(data, each, one), _route_like(data, each, other)
        if mine != NONE and theirs != NONE:
            _swap(data, current, scratch, mine, theirs)
    for index in range(1, scratch.changes.tasks[0] + 1):
        if not scratch.waiting[scratch.changes.tasks[index]]:
            settle_preference(data, current, scratch, scratch.changes.tasks[index])


@inline
def _stronger(data: Tables, current: Solution, scratch: Scratch, route: int) -> int:
    """An empty route of that day whose reader can do no less, if there is one."""
    day, chosen = data.days[data.shifts[route].day], route
    for other in range(day.first, day.last):
        is_free = current.routes[other].size == 0 and not data.shifts[other].fixed
        if is_free and data.shifts[other].weakness <= data.shifts[chosen].weakness and below(scratch.random, 3):
            chosen = other
    return chosen


@inline
def _route_like(data: Tables, day: int, like: int) -> int:
    """The day's free route with the same turn."""
    for route in range(data.days[day].first, data.days[day].last):
        if data.shifts[route].turn == data.shifts[like].turn and not data.shifts[route].fixed:
            return route
    return NONE


@kernel
def _swap(data: Tables, current: Solution, scratch: Scratch, one: int, other: int) -> None:
    """Only if each reader can carry the other's kit."""
    weight, other_weight = _kit_weight(data, current, other, one), _kit_weight(data, current, one, other)
    heavy = weight > data.shifts[one].carry + ROUNDING or other_weight > data.shifts[other].carry + ROUNDING
    if one == other or heavy or data.shifts[other].fixed:
        return
    _hand_over(data, current, scratch.changes, one, one, _PARKED)
    _hand_over(data, current, scratch.changes, other, other, one)
    _hand_over(data, current, scratch.changes, one, _PARKED, other)
    row, other_row = current.routes[one], current.routes[other]
    for position in range(1, max(row.size, other_row.size) + 2):
        stop, twin = current.stops[one, position], current.stops[other, position]
        stop.spot, stop.a, stop.b, twin.spot, twin.a, twin.b = twin.spot, twin.a, twin.b, stop.spot, stop.a, stop.b
        stop.mark, twin.mark = twin.mark, stop.mark
    for device in range(current.kits.shape[1]):
        current.kits[one, device], current.kits[other, device] = current.kits[other, device], current.kits[one, device]
    row.size, other_row.size = other_row.size, row.size
    row.seconds, other_row.seconds = other_row.seconds, row.seconds
    row.load, other_row.load = other_row.load, row.load
    row.kit_weight, other_row.kit_weight = weight, other_weight
    row.stale_first, row.stale_last, other_row.stale_first, other_row.stale_last = 1, row.size, 1, other_row.size
    book(data, current, one, row.length)
    book(data, current, other, other_row.length)


@inline
def _kit_weight(data: Tables, current: Solution, route: int, shift: int) -> float:
    weight = 0.0
    for device in range(current.kits.shape[1]):
        if current.kits[route, device]:
            weight += data.weights[data.shifts[shift].reader, device]
    return weight


@kernel
def _hand_over(data: Tables, current: Solution, changes: Journal, route: int, old: int, new: int) -> None:
    """Mark as on route `new` the visits, at the stops of `route`, that are marked as on `old`."""
    note(changes.routes, changes.route_marks, route)
    day = data.shifts[route].day
    for position in range(1, current.routes[route].size + 1):
        spot = data.spots[current.stops[route, position].spot]
        for index in range(spot.first, spot.last):
            task = data.spot_tasks[index]
            if current.route_of[task, day] == old:
                note(changes.tasks, changes.task_marks, task)
                current.route_of[task, day] = new
                current.totals[0].penalty += change_cost(data, task, new) - change_cost(data, task, old)
