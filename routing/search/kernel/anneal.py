"""The kernel's entry: take up a starting solution, and anneal."""

from __future__ import annotations

import math

import numpy as np

from routing.search.kernel.arrays import ABSENT, NONE, Array, Memory, Scratch, Solution, Tables
from routing.search.kernel.compiled import entry, inline, kernel
from routing.search.kernel.journal import carry_over, copy_changes
from routing.search.kernel.preferences import note_levels, uneven_cost
from routing.search.kernel.random_numbers import uniform
from routing.search.kernel.recreate import place, recreate
from routing.search.kernel.reference import by_reference
from routing.search.kernel.ruin import ruin
from routing.search.kernel.visits import (
    SHARED,
    add_visit,
    can_carry,
    can_use,
    refresh,
    refresh_changed,
    remove_task,
    set_standing,
    stops_at,
)
from routing.search.kernel.walking import cheapest_position, length_with

PRICE_PERIOD = 100  # steps between changes of the prices of overruns
PRICE_STEP = 1.1


@entry
def advance(memory: Memory, visits: Array, tasks: Array, steps: int, temperature: float) -> None:
    """Take up these visits and tasks, if any; then anneal. One entry for both halves the code to compile."""
    search = by_reference(memory)
    if len(visits) or len(tasks):
        _take_up(search, visits, tasks)
    _anneal(search, steps, temperature)


@kernel
def _take_up(search: Memory, visits: Array, tasks: Array) -> None:
    """Append these visits (task, spot, route) where they can go. Then complete these tasks, in this order."""
    data, current, scratch = search.data, search.current, search.scratch
    for index in range(len(visits)):
        at_end = index < scratch.control[0].appended
        _add(data, current, scratch, visits[index, 0], visits[index, 1], visits[index, 2], at_end)
    for index in range(len(tasks)):
        task = tasks[index]
        if scratch.control[0].uneven_price > 0.0:
            note_levels(data, current, scratch)
        set_standing(current, scratch.changes, task, 0.0, 0.0, 0)
        if not place(data, current, scratch, task, ABSENT):
            remove_task(data, current, scratch.changes, task)
            refresh_changed(data, current, scratch.changes)
            if not place(data, current, scratch, task, ABSENT):
                set_standing(current, scratch.changes, task, 0.0, 0.0, 1)
    _accept(search)


@kernel
def _add(data: Tables, current: Solution, scratch: Scratch, task: int, spot: int, route: int, at_end: bool) -> None:
    row, shift, placement = current.routes[route], data.shifts[route], current.placements[task]
    if current.route_of[task, shift.day] != NONE or (placement.visits and placement.spot != spot):
        return
    if not data.open[task, shift.day] or not can_carry(data, current, route, data.tasks[task].device):
        return
    if row.size + 2 == current.stops.shape[1] or not can_use(data, current, scratch, route):
        return
    refresh(data, current, route)
    walks, stops, position = data.walks[shift.network], current.stops[route], row.size + 1
    length = length_with(walks, data.spots[spot], stops[row.size], stops[row.size + 1])
    if stops_at(data, current, route, spot):
        length, position = row.length, SHARED
    elif not at_end:
        length, position = cheapest_position(walks, data.spots[spot], stops, row.size, NONE, np.inf)
    if length < np.inf:
        placement.spot = spot
        add_visit(data, current, scratch.changes, task, route, position)


@kernel
def _anneal(search: Memory, steps: int, temperature: float) -> None:
    data, current, accepted, scratch = search.data, search.current, search.accepted, search.scratch
    for _ in range(steps):
        allowance = -temperature * math.log(1.0 - uniform(scratch.random)) + 1e-9
        ruin(data, current, scratch)
        if recreate(data, current, scratch, accepted.totals, allowance):
            _accept(search)
        else:
            copy_changes(data.shifts, scratch.changes, accepted, current)
        _adapt_prices(scratch.control[0], current.totals[0])


@kernel
def _accept(search: Memory) -> None:
    data, current, scratch = search.data, search.current, search.scratch
    refresh_changed(data, current, scratch.changes)
    totals, control = current.totals[0], scratch.control[0]
    if totals.overtimes == 0:
        totals.overtime = 0.0  # rather than what rounding has left
    if totals.overloads == 0:
        totals.overload = 0.0
    if control.uneven_price > 0.0:
        totals.uneven = uneven_cost(data, current, scratch)
        note_levels(data, current, scratch)
    carry_over(scratch.changes, search.unsaved)
    copy_changes(data.shifts, scratch.changes, current, search.accepted)
    valid = totals.absent + totals.overtimes + totals.overloads == 0
    if valid and (control.found == 0 or _is_better(totals, search.best.totals[0])):
        copy_changes(data.shifts, search.unsaved, current, search.best)
        control.found += 1


@inline
def _is_better(totals: np.record, best: np.record) -> bool:
    if abs(totals.lost - best.lost) > 1e-6:
        return bool(totals.lost < best.lost)
    return bool(totals.distance + totals.penalty + totals.uneven < best.distance + best.penalty + best.uneven - 1e-6)


@inline
def _adapt_prices(control: np.record, totals: np.record) -> None:
    """Steer each price so that its limit is kept in a set share of the steps."""
    control.steps += 1
    control.in_time += totals.overtimes == 0
    control.in_load += totals.overloads == 0
    if control.steps == PRICE_PERIOD:
        control.time_price = _steer(control, control.time_price, control.in_time, control.fair_time_price)
        control.load_price = _steer(control, control.load_price, control.in_load, control.fair_load_price)
        control.steps = control.in_time = control.in_load = 0


@inline
def _steer(control: np.record, price: float, valid_steps: int, fair: float) -> float:
    price *= PRICE_STEP if valid_steps < control.valid_share * PRICE_PERIOD else 1 / PRICE_STEP
    return float(min(max(price, fair * control.least_price), fair * 1e9))
