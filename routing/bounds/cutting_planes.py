"""Solve the horizon's programme, add the rows that its answer breaks, and solve again."""

from __future__ import annotations

import math

from routing.bounds.cuts import Separator, add_shells
from routing.bounds.horizon import HorizonModel
from routing.counting import least_penalty
from routing.exact.runner import Runner
from routing.exact.scaling import scale_for
from routing.preprocessing import Preprocessed
from routing.problem import Combinations, Problem

_LONGEST_SOLVE = 20.0  # seconds; the solver cannot be interrupted, so this is how long a stop may have to wait
_STALLED = 3  # rounds with no gain to speak of


def bound_over_horizon(prepared: Preprocessed, runner: Runner) -> None:
    model, penalty, unit = HorizonModel(prepared), least_penalty(prepared), _unit_of_cost(prepared.problem)
    add_shells(model)
    separator, bounds = Separator(model, lambda: runner.left > 0), [0.0] * _STALLED
    while runner.left > 0 and (answer := model.programme.solve(max(0.01, min(runner.left, _LONGEST_SOLVE)))):
        bound = (answer.bound + penalty) * (1 - 1e-9)
        runner.state.bound_primary_objective(math.ceil(bound / unit - 1e-6) * unit if unit else bound)
        bounds.append(bound)
        if bound < bounds[-1 - _STALLED] * (1 + 1e-4) or not separator.add_broken(answer.values):
            return


def _unit_of_cost(problem: Problem) -> float:
    """What every plan's cost is a multiple of, or 0."""
    costs = [length for link in problem.links for _, _, length in link.ways]
    costs += [task.miss_penalty or 0.0 for task in problem.tasks]
    costs += [cost for c in problem.calendars.values() if isinstance(c, Combinations) for cost in c.penalties or ()]
    scale = scale_for(costs, 1.0)
    return 1 / scale if scale <= 1_000 else 0.0
