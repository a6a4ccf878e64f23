"""Putting the queued tasks back, each on its cheapest days, routes and positions."""

from __future__ import annotations

import numpy as np

from routing.search.kernel.arrays import ABSENT, LISTED, NONE, SPACED, Array, Scratch, Solution, Tables
from routing.search.kernel.compiled import inline, kernel
from routing.search.kernel.days import choose_listed, choose_periods, choose_spaced, visits_within
from routing.search.kernel.journal import note
from routing.search.kernel.loads import load_since
from routing.search.kernel.preferences import commonest_turn, finds_its_reader, settle_preference, uneven_cost
from routing.search.kernel.random_numbers import below, uniform
from routing.search.kernel.visits import add_visit, book, set_standing

_BUNDLES_FIRST = -1e7  # a queue key below all others
_MOST_TURNS = 3  # readers tried for one task


@inline
def cost_above(control: np.record, totals: np.record, base: np.record) -> float:
    """How much worse one solution is than another, at the present prices."""
    return float(
        (totals.distance - base.distance)
        + (totals.penalty - base.penalty)
        + (totals.uneven - base.uneven)
        + control.worth_price * (totals.lost - base.lost)
        + control.time_price * (totals.overtime - base.overtime)
        + control.load_price * (totals.overload - base.overload)
        + ABSENT * (totals.absent - base.absent)
    )


@kernel
def recreate(data: Tables, current: Solution, scratch: Scratch, base: Array, allowance: float) -> bool:
    """Empty the queue. Gives up, and returns False, once the solution must end `allowance` above `base`."""
    control, going = scratch.control[0], True
    _sort_queue(data, current, scratch)
    current.totals[0].uneven = 0.0  # the least that it can end as
    for index in range(control.queued):
        task = scratch.queue[index]
        scratch.waiting[task] = False
        if going:
            budget = allowance - cost_above(control, current.totals[0], base[0])
            going = budget > 0.0 and (
                place(data, current, scratch, task, budget) or _leave_absent(current, scratch, task, budget)
            )
    control.queued, control.forbidden_day = 0, NONE
    if going and control.uneven_price > 0.0:
        current.totals[0].uneven = uneven_cost(data, current, scratch)
    return going and cost_above(control, current.totals[0], base[0]) < allowance


@inline
def _leave_absent(current: Solution, scratch: Scratch, task: int, budget: float) -> bool:
    set_standing(current, scratch.changes, task, 0.0, 0.0, 1)
    return budget > ABSENT / 2


@kernel
def _sort_queue(data: Tables, current: Solution, scratch: Scratch) -> None:
    """By a rule drawn afresh for each step. Keys start at 0, or below it for tasks that are to go first."""
    rule, keys, queue = uniform(scratch.random), scratch.queue_keys, scratch.queue
    by_frequency = uniform(scratch.random) < scratch.control[0].by_frequency
    in_order = uniform(scratch.random) < scratch.control[0].in_order
    for index in range(scratch.control[0].queued):
        task, job = queue[index], data.tasks[queue[index]]
        if in_order:
            key = 1.0 - 1.0 / (2.0 + index) if rule < 0.5 else 1.0 / (2.0 + index)
        elif rule < 0.4:
            key = uniform(scratch.random)
        elif rule < 0.65:
            key = 1.0 / (1.0 + job.bulk)
        else:
            key = 1.0 / (2.0 + job.reach) if rule < 0.9 else 1.0 - 1.0 / (2.0 + job.reach)
        key += keys[index] - (job.fewest if by_frequency else 0)
        if job.bundle_last:  # each bundle in one piece, leaders first
            key = _BUNDLES_FIRST + 1e3 * ((job.bundle_first * rule) % 1.0) + 1e-4 * job.depth
        while index > 0 and keys[index - 1] > key:
            keys[index], queue[index] = keys[index - 1], queue[index - 1]
            index -= 1
        keys[index], queue[index] = key, task


@kernel
def place(data: Tables, current: Solution, scratch: Scratch, task: int, budget: float) -> bool:
    """Give the task the visits that it lacks, if that costs less than the budget."""
    control, forbidden = scratch.control[0], scratch.control[0].forbidden_day
    found = _choose(data, current, scratch, task, budget)
    if not found and forbidden != NONE:
        control.forbidden_day = NONE
        found = _choose(data, current, scratch, task, budget)
        control.forbidden_day = forbidden
    if found:
        for day in range(len(data.days)):
            if scratch.picks[day].route != NONE:
                add_visit(data, current, scratch.changes, task, scratch.picks[day].route, scratch.picks[day].position)
        _settle(data, current, scratch, task)
    return found


@kernel
def _choose(data: Tables, current: Solution, scratch: Scratch, task: int, budget: float) -> bool:
    """Choose the days, and under `same_direction` the way to walk, unless a kept visit has settled it."""
    job, placement = data.tasks[task], current.placements[task]
    ways = 1 if placement.visits else job.spots
    first = placement.spot - job.spot if placement.visits else below(scratch.random, ways)
    lowest, chosen = budget, placement.spot
    placement.turn = (
        commonest_turn(data, current, scratch, task) if placement.visits and finds_its_reader(job) else NONE
    )
    for turn in range(first, first + ways):
        placement.spot = job.spot + turn % job.spots
        scratch.control[0].stamp += 1
        cost = _choose_days(data, current, scratch, task, lowest)
        if cost < lowest:
            lowest, chosen = cost, placement.spot
    placement.spot = chosen
    if lowest < budget and placement.turn == NONE and finds_its_reader(job):
        scratch.control[0].stamp += ways - 1
        return _choose_reader(data, current, scratch, task, budget)
    return lowest < budget


@kernel
def _choose_days(data: Tables, current: Solution, scratch: Scratch, task: int, limit: float) -> float:
    if data.tasks[task].kind == LISTED:
        return choose_listed(data, current, scratch, task, limit)
    if data.tasks[task].kind == SPACED:
        return choose_spaced(data, current, scratch, task, limit)
    return choose_periods(data, current, scratch, task, limit)


@kernel
def _choose_reader(data: Tables, current: Solution, scratch: Scratch, task: int, budget: float) -> bool:
    """The picks are the cheapest with any readers. Where they have several, choose again with each as the usual one."""
    count, turns = 0, scratch.turns
    for day in range(len(data.days)):
        if scratch.picks[day].route != NONE and count < min(_MOST_TURNS, len(turns)):
            turns[count], known = data.shifts[scratch.picks[day].route].turn, 0
            while turns[known] != turns[count]:
                known += 1
            count += known == count
    if count < 2:
        return True
    lowest = budget
    for index in range(count):
        current.placements[task].turn = turns[index]
        for day in range(len(data.days)):
            scratch.offers[day].stamp = NONE  # the detours still hold
        lowest = _choose_days(data, current, scratch, task, lowest)
    return lowest < budget


@kernel
def _settle(data: Tables, current: Solution, scratch: Scratch, task: int) -> None:
    """Work out the task's penalty and loads from the days that it now has, as the checker will."""
    job, visits = data.tasks[task], current.placements[task].visits
    penalty, option = 0.0, NONE
    if job.kind == LISTED and (job.penalised or job.loads != NONE):
        penalty, option = _combination(data, current, task)
    set_standing(current, scratch.changes, task, penalty, job.worth * (job.most - visits), 0)
    if scratch.control[0].has_preferences:
        settle_preference(data, current, scratch, task)
    if job.loads != NONE:
        for index in range(data.options[option].first, data.options[option].last):
            load = data.loads[job.loads + index - data.options[job.first].first]
            _set_load(data, current, scratch, task, data.option_days[index], load)
    elif visits and (job.load > 0.0 or job.pile != NONE):
        before = len(data.days) - 1
        while current.route_of[task, before] == NONE:
            before -= 1
        for day in range(len(data.days)):
            if current.route_of[task, day] != NONE:
                _set_load(data, current, scratch, task, day, load_since(data, task, before, day))
                before = day


@inline
def _combination(data: Tables, current: Solution, task: int) -> tuple[float, int]:
    """The first cheapest combination that holds the visits made, and what it costs."""
    job, visits = data.tasks[task], current.placements[task].visits
    lowest, fewest, chosen = np.inf, 0, NONE
    for option in range(job.first, job.last):
        row = data.options[option]
        missed = row.last - row.first - visits
        cost = row.penalty + (missed * job.miss_penalty if missed > 0 else 0.0)
        better = cost < lowest or (cost == lowest and missed < fewest)
        if better and visits_within(data, current, task, option) == visits:
            lowest, fewest, chosen = cost, missed, option
    return lowest, chosen


@inline
def _set_load(data: Tables, current: Solution, scratch: Scratch, task: int, day: int, load: float) -> None:
    route = current.route_of[task, day]
    if route != NONE and load != current.load_of[task, day]:
        note(scratch.changes.routes, scratch.changes.route_marks, route)
        current.routes[route].load += load - current.load_of[task, day]
        current.load_of[task, day] = load
        book(data, current, route, current.routes[route].length)
