"""The costs of `routing.preferences`: exactly for a task or a solution, and as a guide for one more visit."""

from __future__ import annotations

import math

import numpy as np

from routing.search.kernel.arrays import NONE, Scratch, Solution, Tables
from routing.search.kernel.compiled import inline, kernel


@inline
def finds_its_reader(job: np.record) -> bool:
    """Whether the task is to keep to one reader, and none is named."""
    return bool(job.reader_penalty > 0.0 and job.turns_first == job.turns_last and job.most_readers == 1)


@inline
def visit_preference(data: Tables, current: Solution, task: int, route: int) -> float:
    """What a visit on this route pays for its reader, and for being apart from the task's leader."""
    job, shift = data.tasks[task], data.shifts[route]
    turn = current.placements[task].turn
    is_usual = job.turns_first == job.turns_last and (turn == NONE or turn == shift.turn)
    for index in range(job.turns_first, job.turns_last):
        is_usual |= data.usual[index] == shift.turn
    is_apart = job.leader != NONE and current.route_of[job.leader, shift.day] != route
    return float((0.0 if is_usual else job.reader_penalty) + (job.apart_penalty if is_apart else 0.0))


@inline
def set_preference(current: Solution, task: int, cost: float) -> None:
    current.totals[0].penalty += cost - current.placements[task].preference
    current.placements[task].preference = cost


@kernel
def settle_preference(data: Tables, current: Solution, scratch: Scratch, task: int) -> None:
    """Work out the task's cost from the visits that it now has. The task must be in the journal."""
    job, cost = data.tasks[task], 0.0
    if finds_its_reader(job):
        current.placements[task].turn = commonest_turn(data, current, scratch, task)
    elif job.reader_penalty > 0.0 and job.turns_first == job.turns_last:
        current.placements[task].turn = NONE
        cost = job.reader_penalty * _visits_by_others(data, current, scratch, task)
    for day in range(len(data.days) if job.reader_penalty + job.apart_penalty > 0.0 else 0):
        if current.route_of[task, day] != NONE:
            cost += visit_preference(data, current, task, current.route_of[task, day])
    set_preference(current, task, cost)


@kernel
def commonest_turn(data: Tables, current: Solution, scratch: Scratch, task: int) -> int:
    for turn in range(len(scratch.turns)):
        scratch.turns[turn] = 0
    most, chosen = 0, NONE
    for day in range(len(data.days)):
        if current.route_of[task, day] != NONE:
            turn = data.shifts[current.route_of[task, day]].turn
            scratch.turns[turn] += 1
            if scratch.turns[turn] > most:
                most, chosen = scratch.turns[turn], turn
    return chosen


@kernel
def _visits_by_others(data: Tables, current: Solution, scratch: Scratch, task: int) -> int:
    """Than the `most_readers` who make most."""
    commonest_turn(data, current, scratch, task)
    visits = int(current.placements[task].visits)
    for _ in range(data.tasks[task].most_readers):
        top = 0
        for turn in range(len(scratch.turns)):
            top = turn if scratch.turns[turn] > scratch.turns[top] else top
        visits -= scratch.turns[top]
        scratch.turns[top] = 0
    return visits


@inline
def _level(data: Tables, current: Solution, week: int) -> float:
    worked, hours = 0.0, 1e-9
    for reader in range(data.hours.shape[1]):
        worked, hours = worked + current.worked[week, reader], hours + data.hours[week, reader]
    return worked / hours


@inline
def _off_level(control: np.record, worked: float, hours: float, level: float) -> float:
    """One reader's cost in one week."""
    off, easing = abs(worked - level * hours) - control.free_share * hours, control.easing * hours
    return float(control.uneven_price * (math.sqrt(off * off + easing * easing) - easing)) if off > 0.0 else 0.0


@kernel
def uneven_cost(data: Tables, current: Solution, scratch: Scratch) -> float:
    cost = 0.0
    for week in range(len(data.hours)):
        level = _level(data, current, week)
        for reader in range(data.hours.shape[1]):
            cost += _off_level(scratch.control[0], current.worked[week, reader], data.hours[week, reader], level)
    return cost


@kernel
def note_levels(data: Tables, current: Solution, scratch: Scratch) -> None:
    for week in range(len(data.hours)):
        scratch.levels[week] = _level(data, current, week)


@inline
def _rise(data: Tables, current: Solution, scratch: Scratch, week: int, reader: int, seconds: float) -> float:
    control, level = scratch.control[0], scratch.levels[week]
    worked, hours = current.worked[week, reader], data.hours[week, reader]
    return _off_level(control, worked + seconds, hours, level) - _off_level(control, worked, hours, level)


@kernel
def most_relief(data: Tables, current: Solution, scratch: Scratch, day: int, seconds: float) -> float:
    """What these seconds would save in the hands of the day's reader who has least to do."""
    relief = 0.0
    for route in range(data.days[day].first, data.days[day].last):
        relief = max(relief, -_rise(data, current, scratch, data.days[day].week, data.shifts[route].reader, seconds))
    return relief


@inline
def uneven_guide(data: Tables, current: Solution, scratch: Scratch, route: int, seconds: float) -> float:
    """What these seconds cost on this route, beyond the best that they could do. So no offer is below nought."""
    shift = data.shifts[route]
    return max(0.0, float(scratch.control[0].relief) + _rise(data, current, scratch, shift.week, shift.reader, seconds))
