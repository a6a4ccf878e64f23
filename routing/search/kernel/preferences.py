"""The costs of `routing.preferences`: exactly for a task or a solution, and as a guide for one more visit."""

from __future__ import annotations

import math

import numpy as np

from routing.search.kernel.compiled import inline, kernel
from routing.search.kernel.state import NONE, Scratch, Solution, Tables


@inline
def finds_its_reader(job: np.record) -> bool:
    """Whether the task is to keep to one reader, and none is named."""
    return bool(job.reader_penalty > 0.0 and job.turns_first == job.turns_last and job.most_readers == 1)


@inline
def visit_preference(data: Tables, now: Solution, task: int, route: int) -> float:
    """What a visit on this route pays for its reader, and for being apart from the task's leader."""
    job, shift = data.tasks[task], data.shifts[route]
    turn = now.placements[task].turn
    is_usual = job.turns_first == job.turns_last and (turn == NONE or turn == shift.turn)
    for index in range(job.turns_first, job.turns_last):
        is_usual |= data.usual[index] == shift.turn
    is_apart = job.leader != NONE and now.route_of[job.leader, shift.day] != route
    return float((0.0 if is_usual else job.reader_penalty) + (job.apart_penalty if is_apart else 0.0))


@inline
def set_preference(now: Solution, task: int, cost: float) -> None:
    now.totals[0].penalty += cost - now.placements[task].preference
    now.placements[task].preference = cost


@kernel
def settle_preference(data: Tables, now: Solution, work: Scratch, task: int) -> None:
    """Work out the task's cost from the visits that it now has. The task must be in the journal."""
    job, cost = data.tasks[task], 0.0
    if finds_its_reader(job):
        now.placements[task].turn = commonest_turn(data, now, work, task)
    elif job.reader_penalty > 0.0 and job.turns_first == job.turns_last:
        now.placements[task].turn = NONE
        cost = job.reader_penalty * _visits_by_others(data, now, work, task)
    for day in range(len(data.days) if job.reader_penalty + job.apart_penalty > 0.0 else 0):
        if now.route_of[task, day] != NONE:
            cost += visit_preference(data, now, task, now.route_of[task, day])
    set_preference(now, task, cost)


@kernel
def commonest_turn(data: Tables, now: Solution, work: Scratch, task: int) -> int:
    for turn in range(len(work.turns)):
        work.turns[turn] = 0
    most, chosen = 0, NONE
    for day in range(len(data.days)):
        if now.route_of[task, day] != NONE:
            turn = data.shifts[now.route_of[task, day]].turn
            work.turns[turn] += 1
            if work.turns[turn] > most:
                most, chosen = work.turns[turn], turn
    return chosen


@kernel
def _visits_by_others(data: Tables, now: Solution, work: Scratch, task: int) -> int:
    """Than the `most_readers` who make most."""
    commonest_turn(data, now, work, task)
    visits = int(now.placements[task].visits)
    for _ in range(data.tasks[task].most_readers):
        top = 0
        for turn in range(len(work.turns)):
            top = turn if work.turns[turn] > work.turns[top] else top
        visits -= work.turns[top]
        work.turns[top] = 0
    return visits


@inline
def _level(data: Tables, now: Solution, week: int) -> float:
    worked, hours = 0.0, 1e-9
    for reader in range(data.hours.shape[1]):
        worked, hours = worked + now.worked[week, reader], hours + data.hours[week, reader]
    return worked / hours


@inline
def _off_level(control: np.record, worked: float, hours: float, level: float) -> float:
    """One reader's cost in one week."""
    off, easing = abs(worked - level * hours) - control.free_share * hours, control.easing * hours
    return float(control.uneven_price * (math.sqrt(off * off + easing * easing) - easing)) if off > 0.0 else 0.0


@kernel
def uneven_cost(data: Tables, now: Solution, work: Scratch) -> float:
    cost = 0.0
    for week in range(len(data.hours)):
        level = _level(data, now, week)
        for reader in range(data.hours.shape[1]):
            cost += _off_level(work.control[0], now.worked[week, reader], data.hours[week, reader], level)
    return cost


@kernel
def note_levels(data: Tables, now: Solution, work: Scratch) -> None:
    for week in range(len(data.hours)):
        work.levels[week] = _level(data, now, week)


@inline
def _rise(data: Tables, now: Solution, work: Scratch, week: int, reader: int, seconds: float) -> float:
    control, level = work.control[0], work.levels[week]
    worked, hours = now.worked[week, reader], data.hours[week, reader]
    return _off_level(control, worked + seconds, hours, level) - _off_level(control, worked, hours, level)


@kernel
def most_relief(data: Tables, now: Solution, work: Scratch, day: int, seconds: float) -> float:
    """What these seconds would save in the hands of the day's reader who has least to do."""
    relief = 0.0
    for route in range(data.days[day].first, data.days[day].last):
        relief = max(relief, -_rise(data, now, work, data.days[day].week, data.shifts[route].reader, seconds))
    return relief


@inline
def uneven_guide(data: Tables, now: Solution, work: Scratch, route: int, seconds: float) -> float:
    """What these seconds cost on this route, beyond the best that they could do. So no offer is below nought."""
    shift = data.shifts[route]
    return max(0.0, float(work.control[0].relief) + _rise(data, now, work, shift.week, shift.reader, seconds))
