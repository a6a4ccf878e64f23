"""Two readers of one day exchange their routes. Ruin and recreate would take many lucky steps to do that."""

from __future__ import annotations

from routing.search.kernel.chance import below
from routing.search.kernel.compiled import inline, kernel
from routing.search.kernel.journal import note
from routing.search.kernel.state import ROUNDING, Journal, Scratch, Solution, Tables
from routing.search.kernel.visits import book, change_cost

_PARKED = -3  # stands for a route while its visits wait for the other's to move


@kernel
def swap_readers(data: Tables, now: Solution, work: Scratch, one: int) -> None:
    """Swap with a random route of the same day, if each reader can carry the other's kit."""
    day = data.days[data.shifts[one].day]
    other = day.first + below(work.random, day.last - day.first)
    weight, other_weight = _kit_weight(data, now, other, one), _kit_weight(data, now, one, other)
    heavy = weight > data.shifts[one].carry + ROUNDING or other_weight > data.shifts[other].carry + ROUNDING
    if one == other or heavy or data.shifts[other].fixed:
        return
    _hand_over(data, now, work.changes, one, one, _PARKED)
    _hand_over(data, now, work.changes, other, other, one)
    _hand_over(data, now, work.changes, one, _PARKED, other)
    row, other_row = now.routes[one], now.routes[other]
    for position in range(1, max(row.size, other_row.size) + 2):
        stop, twin = now.stops[one, position], now.stops[other, position]
        stop.spot, stop.a, stop.b, twin.spot, twin.a, twin.b = twin.spot, twin.a, twin.b, stop.spot, stop.a, stop.b
        stop.mark, twin.mark = twin.mark, stop.mark
    for device in range(now.kits.shape[1]):
        now.kits[one, device], now.kits[other, device] = now.kits[other, device], now.kits[one, device]
    row.size, other_row.size = other_row.size, row.size
    row.seconds, other_row.seconds = other_row.seconds, row.seconds
    row.load, other_row.load = other_row.load, row.load
    row.kit_weight, other_row.kit_weight = weight, other_weight
    row.stale_first, row.stale_last, other_row.stale_first, other_row.stale_last = 1, row.size, 1, other_row.size
    book(data, now, one, row.length)
    book(data, now, other, other_row.length)


@inline
def _kit_weight(data: Tables, now: Solution, route: int, shift: int) -> float:
    weight = 0.0
    for device in range(now.kits.shape[1]):
        if now.kits[route, device]:
            weight += data.weights[data.shifts[shift].reader, device]
    return weight


@kernel
def _hand_over(data: Tables, now: Solution, changes: Journal, route: int, old: int, new: int) -> None:
    """Mark as on route `new` the visits, at the stops of `route`, that are marked as on `old`."""
    note(changes.routes, changes.route_marks, route)
    day = data.shifts[route].day
    for position in range(1, now.routes[route].size + 1):
        spot = data.spots[now.stops[route, position].spot]
        for index in range(spot.first, spot.last):
            task = data.spot_tasks[index]
            if now.route_of[task, day] == old:
                note(changes.tasks, changes.task_marks, task)
                now.route_of[task, day] = new
                now.totals[0].penalty += change_cost(data, task, new) - change_cost(data, task, old)
