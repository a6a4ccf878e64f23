"""Choosing a task's days, one function for each kind of calendar.

Each keeps the visits that the task still has. If it finds days that cost less than `limit`, it leaves their
places in `scratch.picks` and returns their cost; otherwise it returns `limit`.
"""

from __future__ import annotations

import numpy as np

from routing.search.kernel.arrays import NONE, Array, Scratch, Solution, Tables
from routing.search.kernel.compiled import inline, kernel
from routing.search.kernel.loads import listed_load, typical_load
from routing.search.kernel.offers import offer
from routing.search.kernel.random_numbers import below, uniform

NOISE = 0.01  # how often an option or a day is passed over


@inline
def _clear(picks: Array) -> None:
    for day in range(len(picks)):
        picks[day].route = NONE


@inline
def _pick(current: Solution, scratch: Scratch, picks: Array, task: int, day: int) -> None:
    if current.route_of[task, day] == NONE:
        picks[day].route, picks[day].position = scratch.offers[day].route, scratch.offers[day].position


@inline
def _adopt_draft(scratch: Scratch) -> None:
    for day in range(len(scratch.picks)):
        scratch.picks[day] = scratch.draft[day]


@inline
def visits_within(data: Tables, current: Solution, task: int, option: int) -> int:
    count = 0
    for index in range(data.options[option].first, data.options[option].last):
        count += current.route_of[task, data.option_days[index]] != NONE
    return count


@kernel
def choose_listed(data: Tables, current: Solution, scratch: Scratch, task: int, limit: float) -> float:
    """The cheapest combination. A visit that may be missed is made only where it fits and pays."""
    job, kept = data.tasks[task], current.placements[task].visits
    worth, count = scratch.control[0].worth_price * job.worth, job.last - job.first
    missing, start, found = job.miss_penalty + worth, below(scratch.random, count), False
    for turn in range(start, start + count):
        number = job.first + (turn if turn < count else turn - count)
        option = data.options[number]
        if option.penalty >= limit:
            continue
        if (kept and visits_within(data, current, task, number) < kept) or (found and uniform(scratch.random) < NOISE):
            continue
        cost = option.penalty + worth * (job.most - (option.last - option.first))
        for index in range(option.first, option.last):
            if cost >= limit:
                break
            load = listed_load(data, task, number, index)
            cost += min(
                missing, offer(data, current, scratch, task, data.option_days[index], load, missing < np.inf, limit)
            )
        if cost < limit:
            limit, found = cost, True
            _clear(scratch.picks)
            for index in range(option.first, option.last):
                day = data.option_days[index]
                known = scratch.offers[day]
                if known.stamp == scratch.control[0].stamp and known.cost <= missing:
                    _pick(current, scratch, scratch.picks, task, day)
    return limit


@kernel
def choose_periods(data: Tables, current: Solution, scratch: Scratch, task: int, limit: float) -> float:
    """Add the day that meets needs most cheaply until none is left; then any further visit that pays."""
    job, load, cost = data.tasks[task], typical_load(data, task), 0.0
    _clear(scratch.draft)
    for period in range(job.first, job.last):
        scratch.needs[period - job.first] = data.options[period].at_least - visits_within(data, current, task, period)
    while _count_needs(data, scratch, task):
        day = _most_useful_day(data, current, scratch, task, limit)
        if day == NONE:
            return limit
        cost += scratch.offers[day].cost
        _pick(current, scratch, scratch.draft, task, day)
        for period in range(job.first, job.last):
            for index in range(data.options[period].first, data.options[period].last):
                scratch.needs[period - job.first] -= data.option_days[index] == day
    worth = scratch.control[0].worth_price * job.worth
    for day in range(len(data.days) if worth > 0.0 or job.pile != NONE else 0):
        if scratch.draft[day].route == NONE and current.route_of[task, day] == NONE:
            price = offer(data, current, scratch, task, day, load, worth > 0.0, limit)
            lightens = job.pile != NONE and price < np.inf and uniform(scratch.random) < 10 * NOISE
            if price < worth or lightens:
                _pick(current, scratch, scratch.draft, task, day)
            cost += min(price, worth)
    if cost < limit:
        _adopt_draft(scratch)
    return min(cost, limit)


@inline
def _count_needs(data: Tables, scratch: Scratch, task: int) -> bool:
    """Leave in `chain_links[0]`, for each day, how many unmet periods hold it. Tell whether there are any."""
    job, unmet = data.tasks[task], False
    for day in range(len(data.days)):
        scratch.chain_links[0, day] = 0
    for period in range(job.first, job.last):
        if scratch.needs[period - job.first] > 0:
            unmet = True
            for index in range(data.options[period].first, data.options[period].last):
                scratch.chain_links[0, data.option_days[index]] += 1
    return unmet


@inline
def _most_useful_day(data: Tables, current: Solution, scratch: Scratch, task: int, limit: float) -> int:
    horizon, load = len(data.days), typical_load(data, task)
    lowest, chosen, start = np.inf, NONE, below(scratch.random, horizon)
    for turn in range(start, start + horizon):
        day = turn if turn < horizon else turn - horizon
        meets = scratch.chain_links[0, day]
        if meets and scratch.draft[day].route == NONE and current.route_of[task, day] == NONE:
            price = (offer(data, current, scratch, task, day, load, False, limit) + 1e-9) / meets
            if price < lowest and (chosen == NONE or uniform(scratch.random) >= NOISE):
                lowest, chosen = price, day
    return chosen


@kernel
def choose_spaced(data: Tables, current: Solution, scratch: Scratch, task: int, limit: float) -> float:
    """The cheapest cycle of visits through one anchor day: a kept one, or else the cheapest that has a cycle."""
    horizon, load = len(data.days), typical_load(data, task)
    lowest, anchor, start = np.inf, 0, below(scratch.random, horizon)
    for turn in range(start, start + horizon):
        day = turn % horizon
        price = (
            -1.0
            if current.route_of[task, day] != NONE
            else offer(data, current, scratch, task, day, load, False, limit)
        )
        if price < lowest:
            lowest, anchor = price, day
    if lowest >= 0.0 and uniform(scratch.random) < 0.3:
        anchor = start
    for turn in range(anchor, anchor + (1 if lowest < 0.0 else data.tasks[task].max_gap)):
        cost = _cheapest_cycle(data, current, scratch, task, turn % horizon, limit)
        if cost < limit:
            _clear(scratch.picks)
            offset = horizon
            for visit in range(data.tasks[task].most, 0, -1):
                offset = scratch.chain_links[visit, offset]
                _pick(current, scratch, scratch.picks, task, (turn + offset) % horizon)
            return cost
    return limit


@kernel
def _cheapest_cycle(data: Tables, current: Solution, scratch: Scratch, task: int, anchor: int, limit: float) -> float:
    """A shortest path over (visit, days after the anchor) that ends on the anchor again, one horizon later."""
    job, horizon, load = data.tasks[task], len(data.days), typical_load(data, task)
    costs, earliest, latest = scratch.chain_costs, 0, 0
    costs[0, 0] = 0.0
    for visit in range(1, job.most + 1):
        left = job.most - visit
        first = max(earliest + job.min_gap, horizon - left * job.max_gap)
        last = min(latest + job.max_gap, horizon - left * job.min_gap)
        if first > last:
            return np.inf
        for offset in range(first, last + 1):
            cheapest = np.inf
            for before in range(offset - 1, max(earliest, offset - job.max_gap) - 1, -1):
                if before <= min(latest, offset - job.min_gap) and costs[visit - 1, before] < cheapest:
                    cheapest, scratch.chain_links[visit, offset] = costs[visit - 1, before], before
                if current.route_of[task, (anchor + before) % horizon] != NONE:  # a kept visit cannot be stepped over
                    break
            costs[visit, offset] = cheapest + offer(
                data, current, scratch, task, (anchor + offset) % horizon, load, False, limit
            )
        earliest, latest = first, last
    return float(costs[job.most, horizon])
