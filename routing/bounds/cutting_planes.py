"""Solve the horizon's programme, add the rows that its answer breaks, and solve again."""

from __future__ import annotations

import math

from routing.bounds.cuts import Separator
from routing.bounds.horizon import HorizonModel
from routing.counting import least_penalty
from routing.exact.runner import Runner
from routing.exact.scaling import scale_for
from routing.preprocessing import Preprocessed
from routing.problem import Combinations, Problem

_SOLVING_SECONDS = 3e-8  # times the square of the rows; in less there would be no first answer
_STALLED = 2  # rounds in a row
_LEAST_GAIN = 5e-4  # of the bound, or a hundredth of what is left to prove


def bound_over_horizon(prepared: Preprocessed, runner: Runner) -> None:
    state, model = runner.state, HorizonModel(prepared, lambda: runner.left <= 0)
    if runner.left <= _SOLVING_SECONDS * model.programme.rows**2:
        return
    penalty, unit = least_penalty(prepared), _unit_of_cost(prepared.problem)
    separator, bounds = Separator(model), [-math.inf] * _STALLED
    separator.add_first()
    while answer := model.programme.solve(runner):
        bound = (answer.bound + penalty) * (1 - 1e-9)
        state.bound_primary_objective(math.ceil(bound / unit - 1e-6) * unit if unit else bound)
        bounds.append(bound)
        left = state.verdict.primary_objective("distance") - bound if state.verdict else math.inf
        has_stalled = bound - bounds[-1 - _STALLED] < min(_LEAST_GAIN * bound, left / 100)
        if has_stalled or not separator.add_broken(answer.values):
            state.horizon_is_solved = True
            return


def _unit_of_cost(problem: Problem) -> float:
    """What every plan's cost is a multiple of, or 0."""
    costs = [length for link in problem.links for _, _, length in link.ways]
    costs += [task.miss_penalty or 0.0 for task in problem.tasks]
    costs += [cost for c in problem.calendars.values() if isinstance(c, Combinations) for cost in c.penalties or ()]
    scale = scale_for(costs, 1.0)
    return 1 / scale if scale <= 1_000 else 0.0
