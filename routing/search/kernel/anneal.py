"""The kernel's two entries: take up a starting solution, and anneal."""

from __future__ import annotations

import math

import numpy as np

from routing.search.kernel.chance import uniform
from routing.search.kernel.compiled import entry, inline, kernel
from routing.search.kernel.journal import carry_over, copy_changes
from routing.search.kernel.recreate import place, recreate
from routing.search.kernel.ruin import ruin
from routing.search.kernel.state import ABSENT, NONE, Array, Journal, Scratch, Solution, Tables
from routing.search.kernel.visits import (
    SHARED,
    add_visit,
    can_carry,
    refresh,
    refresh_changed,
    remove_task,
    set_standing,
    stops_at,
)
from routing.search.kernel.walking import length_with

PRICE_PERIOD = 100  # steps between changes of the prices of overruns
PRICE_STEP = 1.1
PRICE_RANGE = 1e9


@entry
def take_up(
    data: Tables,
    now: Solution,
    kept: Solution,
    best: Solution,
    work: Scratch,
    unsaved: Journal,
    visits: Array,
    tasks: Array,
) -> None:
    """Append these visits (task, spot, route) where they can go. Then complete these tasks, in this order."""
    for index in range(len(visits)):
        _append(data, now, work, visits[index, 0], visits[index, 1], visits[index, 2])
    for index in range(len(tasks)):
        task = tasks[index]
        set_standing(now, work.changes, task, 0.0, 0.0, 0)
        if not place(data, now, work, task, ABSENT):
            remove_task(data, now, work.changes, task)
            refresh_changed(data, now, work.changes)
            if not place(data, now, work, task, ABSENT):
                set_standing(now, work.changes, task, 0.0, 0.0, 1)
    _accept(data, now, kept, best, work, unsaved)


@kernel
def _append(data: Tables, now: Solution, work: Scratch, task: int, spot: int, route: int) -> None:
    row, shift, placement = now.routes[route], data.shifts[route], now.placements[task]
    if now.route_of[task, shift.day] != NONE or (placement.visits and placement.spot != spot):
        return
    if shift.fixed or not data.open[task, shift.day] or not can_carry(data, now, route, data.tasks[task].device):
        return
    if row.size + 2 == now.stops.shape[1] or (row.size == 0 and now.out[shift.day, -1] >= work.control[0].route_cap):
        return
    refresh(data, now, route)
    stops, position = now.stops[route], SHARED if stops_at(data, now, route, spot) else row.size + 1
    length = length_with(data.walks[shift.network], data.spots[spot], stops[row.size], stops[row.size + 1])
    if position == SHARED or length < np.inf:
        placement.spot = spot
        add_visit(data, now, work.changes, task, route, position)


@entry
def anneal(
    data: Tables,
    now: Solution,
    kept: Solution,
    best: Solution,
    work: Scratch,
    unsaved: Journal,
    steps: int,
    temperature: float,
) -> None:
    """`kept` is the last solution accepted, and `best` the best that overruns nothing."""
    for _ in range(steps):
        allowance = -temperature * math.log(1.0 - uniform(work.random)) + 1e-9
        ruin(data, now, work)
        if recreate(data, now, work, kept.totals, allowance):
            _accept(data, now, kept, best, work, unsaved)
        else:
            copy_changes(data.shifts, work.changes, kept, now)
        _adapt_prices(work.control[0], now.totals[0])


@kernel
def _accept(data: Tables, now: Solution, kept: Solution, best: Solution, work: Scratch, unsaved: Journal) -> None:
    refresh_changed(data, now, work.changes)
    totals, control = now.totals[0], work.control[0]
    if totals.overtimes == 0:
        totals.overtime = 0.0  # rather than what rounding has left
    if totals.overloads == 0:
        totals.overload = 0.0
    carry_over(work.changes, unsaved)
    copy_changes(data.shifts, work.changes, now, kept)
    valid = totals.absent + totals.overtimes + totals.overloads == 0
    if valid and (control.found == 0 or _is_better(totals, best.totals[0])):
        copy_changes(data.shifts, unsaved, now, best)
        control.found += 1


@inline
def _is_better(totals: np.record, best: np.record) -> bool:
    if abs(totals.lost - best.lost) > 1e-6:
        return bool(totals.lost < best.lost)
    return bool(totals.distance + totals.penalty < best.distance + best.penalty - 1e-6)


@inline
def _adapt_prices(control: np.record, totals: np.record) -> None:
    """Steer each price so that its limit is kept in a set share of the steps."""
    control.steps += 1
    control.in_time += totals.overtimes == 0
    control.in_load += totals.overloads == 0
    if control.steps == PRICE_PERIOD:
        wanted = control.feasible_share * PRICE_PERIOD
        control.time_price = _steer(control.time_price, control.least_time_price, control.in_time < wanted)
        control.load_price = _steer(control.load_price, control.least_load_price, control.in_load < wanted)
        control.steps = control.in_time = control.in_load = 0


@inline
def _steer(price: float, lowest: float, upwards: bool) -> float:
    return min(price * PRICE_STEP, lowest * PRICE_RANGE) if upwards else max(price / PRICE_STEP, lowest)
