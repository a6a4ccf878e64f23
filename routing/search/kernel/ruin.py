"""Taking a part of the solution apart. What is removed goes into the queue."""

from __future__ import annotations

from typing import NamedTuple

from routing.search.kernel.arrays import NONE, Scratch, Solution, Tables
from routing.search.kernel.compiled import inline, kernel
from routing.search.kernel.preferences import set_preference
from routing.search.kernel.random_numbers import below, uniform
from routing.search.kernel.swap import swap_readers
from routing.search.kernel.visits import refresh_changed, remove_task, remove_visit, set_standing

ANY = -2
REMOVAL_RANGE = 4.0  # the most, over the fewest
DEVICE, OTHER_DAY = 0.02, 0.2  # shares of the steps, beside those of `Moves`; the rest remove strings
FIRST = -1e6  # a queue key that goes before all others


class Cut(NamedTuple):
    """Which tasks of a stop are removed, and how."""

    device: int
    calendar: int
    whole: bool  # from all their days, so that they may change days; else from this route alone


@kernel
def ruin(data: Tables, current: Solution, scratch: Scratch) -> None:
    random, control = scratch.random, scratch.control[0]
    control.removals = control.fewest_removals * REMOVAL_RANGE ** uniform(random)
    seed = _seed(data, current, scratch)
    job, route, kind, narrow = (
        data.tasks[seed],
        _some_route(data, current, scratch, seed),
        uniform(random),
        uniform(random),
    )
    device, calendar = (
        job.device if narrow < control.one_device else ANY,
        job.calendar if narrow > 1 - control.one_calendar else ANY,
    )
    whole = uniform(random) < control.whole
    control.most_visits = len(data.days) if uniform(random) < control.frequent else control.rare_visits
    if route != NONE and uniform(random) < control.trade:
        _ruin_two_days(data, current, scratch, seed, data.shifts[route].day)
    elif route == NONE or kind < control.place:
        _ruin_place(data, current, scratch, seed, Cut(device, calendar, True))
    elif kind < control.place + DEVICE:
        _remove_stops(data, current, scratch, route, 1, current.routes[route].size, Cut(job.device, ANY, whole))
    elif kind < control.place + DEVICE + OTHER_DAY:
        control.forbidden_day = data.shifts[route].day if len(data.days) > 1 else NONE
        spot = current.placements[seed].spot
        _remove_string(data, current, scratch, route, spot, 2 * control.removals, Cut(device, calendar, True))
    else:
        if kind > 1 - control.swap:
            swap_readers(data, current, scratch, route)
        _ruin_strings(data, current, scratch, seed, data.shifts[route].day, Cut(device, calendar, whole))
    if control.has_preferences:
        _ruin_bundles(data, current, scratch)
    refresh_changed(data, current, scratch.changes)


@kernel
def _ruin_bundles(data: Tables, current: Solution, scratch: Scratch) -> None:
    """Tasks that are read together leave together: none of them could move alone."""
    for place in range(scratch.control[0].queued):
        job = data.tasks[scratch.queue[place]]
        for index in range(job.bundle_first, job.bundle_last):
            remove_task(data, current, scratch.changes, data.bundles[index])
            enqueue(current, scratch, data.bundles[index], 0.0)


@inline
def _seed(data: Tables, current: Solution, scratch: Scratch) -> int:
    """The task at the centre of the ruin: any one, unless something is wrong."""
    seed, totals = scratch.focus[below(scratch.random, scratch.control[0].focused)], current.totals[0]
    if totals.absent:
        return _retry_absent(data, current, scratch, seed)
    if totals.overtimes + totals.overloads and uniform(scratch.random) < 0.2:
        return _task_on_overrun(data, current, scratch, seed)
    return int(seed)


@inline
def enqueue(current: Solution, scratch: Scratch, task: int, key: float) -> None:
    if not scratch.waiting[task]:
        control = scratch.control[0]
        scratch.waiting[task] = True
        scratch.queue[control.queued], scratch.queue_keys[control.queued] = task, key
        control.queued += 1
        set_standing(current, scratch.changes, task, 0.0, 0.0, 0)
        set_preference(current, task, 0.0)


@kernel
def _retry_absent(data: Tables, current: Solution, scratch: Scratch, task: int) -> int:
    """Queue the next absent task. Kits are what keeps it out, so often clear one from a route too."""
    while not current.placements[task].absent:
        task = (task + 1) % len(data.tasks)
    remove_task(data, current, scratch.changes, task)
    enqueue(current, scratch, task, FIRST)
    job = data.tasks[task]
    if job.last > job.first and uniform(scratch.random) < 0.5:
        option = data.options[job.first + below(scratch.random, job.last - job.first)]
        for index in range(option.first, option.last):
            day = data.days[data.option_days[index]]
            route = day.first + below(scratch.random, day.last - day.first)
            if route < day.last and current.routes[route].size:
                _remove_stops(data, current, scratch, route, 1, current.routes[route].size, Cut(ANY, ANY, True))
    return task


@kernel
def _task_on_overrun(data: Tables, current: Solution, scratch: Scratch, otherwise: int) -> int:
    route = below(scratch.random, len(current.routes))
    while current.routes[route].overtime + current.routes[route].overload == 0.0:
        route = (route + 1) % len(current.routes)
    if current.routes[route].size == 0:
        return otherwise
    spot = data.spots[current.stops[route, 1 + below(scratch.random, current.routes[route].size)].spot]
    for index in range(spot.first, spot.last):
        if current.route_of[data.spot_tasks[index], data.shifts[route].day] == route:
            return int(data.spot_tasks[index])
    return otherwise


@inline
def _some_route(data: Tables, current: Solution, scratch: Scratch, task: int) -> int:
    """The route of one of the task's visits; NONE if it has none, or that route is fixed."""
    passed = below(scratch.random, current.placements[task].visits)
    for day in range(len(data.days)):
        route = current.route_of[task, day]
        if route != NONE:
            if passed == 0:
                return NONE if data.shifts[route].fixed else int(route)
            passed -= 1
    return NONE


@inline
def _is_cut(data: Tables, task: int, cut: Cut) -> bool:
    job = data.tasks[task]
    return (cut.device == ANY or cut.device == job.device) and (cut.calendar == ANY or cut.calendar == job.calendar)


@kernel
def _ruin_place(data: Tables, current: Solution, scratch: Scratch, seed: int, cut: Cut) -> None:
    """The tasks nearest to the seed, from all their days."""
    wanted = scratch.control[0].queued + 1 + below(scratch.random, int(1.5 * scratch.control[0].removals))
    for rank in range(data.near.shape[1]):
        spot = data.spots[data.near[data.tasks[seed].spot, rank]]
        for index in range(spot.first, spot.last):
            task = data.spot_tasks[index]
            if _is_cut(data, task, cut) and data.tasks[task].fewest <= scratch.control[0].most_visits:
                remove_task(data, current, scratch.changes, task)
                enqueue(current, scratch, task, 0.0)
        if scratch.control[0].queued >= wanted:
            return


@kernel
def _ruin_two_days(data: Tables, current: Solution, scratch: Scratch, seed: int, day: int) -> None:
    """The visits near the seed that could move between this day and another. Their tasks keep all other visits."""
    control, other = scratch.control[0], _other_used_day(current, scratch, day)
    for rank in range(data.near.shape[1]):
        spot = data.spots[data.near[current.placements[seed].spot, rank]]
        for index in range(spot.first, spot.last):
            task = data.spot_tasks[index]
            here, there = current.route_of[task, day], current.route_of[task, other]
            route = there if here == NONE else here
            if (here == NONE) != (there == NONE) and not data.shifts[route].fixed:
                remove_visit(data, current, scratch.changes, task, data.shifts[route].day)
                enqueue(current, scratch, task, 0.0)
        if control.queued >= control.removals:
            return


@inline
def _other_used_day(current: Solution, scratch: Scratch, day: int) -> int:
    """A random other day with a route; this one, if there is none."""
    chosen, seen = day, 0
    for other in range(len(current.out)):
        if other != day and current.out[other, -1]:
            seen += 1
            chosen = other if below(scratch.random, seen) == 0 else chosen
    return chosen


@kernel
def _ruin_strings(data: Tables, current: Solution, scratch: Scratch, seed: int, day: int, cut: Cut) -> None:
    """A string of stops from each of a few routes near the seed (Christiaens and Vanden Berghe's SISR)."""
    control = scratch.control[0]
    control.stamp += 1  # marks, in `detours`, the routes that have lost a string
    longest = min(control.removals, current.routes[current.route_of[seed, day]].size + 2.0)
    strings = 1 + int(uniform(scratch.random) * (4.0 * control.removals / (1.0 + longest) - 1.0))
    one_day = not cut.whole or uniform(scratch.random) < control.one_day
    for rank in range(data.near.shape[1]):
        spot = data.spots[data.near[current.placements[seed].spot, rank]]
        for index in range(spot.first, spot.last):
            task = data.spot_tasks[index]
            route = current.route_of[task, day] if one_day else _some_route(data, current, scratch, task)
            if route == NONE or data.shifts[route].fixed or scratch.detours[route].stamp == control.stamp:
                continue
            scratch.detours[route].stamp = control.stamp
            _remove_string(data, current, scratch, route, current.placements[task].spot, longest, cut)
            strings -= 1
            if strings == 0 or control.queued >= 2 * control.removals:
                return


@kernel
def _remove_string(
    data: Tables, current: Solution, scratch: Scratch, route: int, spot: int, longest: float, cut: Cut
) -> None:
    """Stops in a row, around the spot. Half of the time, some in the middle are spared."""
    size, position = current.routes[route].size, 1
    while current.stops[route, position].spot != spot:
        position += 1
    length = 1 + int(uniform(scratch.random) * min(longest, size))
    spared = 1 + below(scratch.random, size - length) if 1 < length < size and uniform(scratch.random) < 0.5 else 0
    earliest = max(1, position - length - spared + 1)
    first = earliest + below(scratch.random, min(position, size - length - spared + 1) - earliest + 1)
    head = 1 + below(scratch.random, length - 1) if spared else length
    _remove_stops(data, current, scratch, route, first + head + spared, first + length + spared - 1, cut)
    _remove_stops(data, current, scratch, route, first, first + head - 1, cut)


@kernel
def _remove_stops(
    data: Tables, current: Solution, scratch: Scratch, route: int, first: int, last: int, cut: Cut
) -> None:
    """From the last to the first, so that positions still to come do not move."""
    day = data.shifts[route].day
    for position in range(last, first - 1, -1):
        number = current.stops[route, position].spot
        for index in range(data.spots[number].first, data.spots[number].last):
            task = data.spot_tasks[index]
            if (
                current.route_of[task, day] == route
                and current.placements[task].spot == number
                and _is_cut(data, task, cut)
            ):
                if cut.whole and data.tasks[task].fewest <= scratch.control[0].most_visits:
                    remove_task(data, current, scratch.changes, task)
                else:
                    remove_visit(data, current, scratch.changes, task, day)
                enqueue(current, scratch, task, 0.0)
