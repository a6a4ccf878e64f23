"""Running CP-SAT inside a solve: it stops when the solve does."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import CpModel, CpSolver, CpSolverSolutionCallback

from routing.solve_state import SolveState


@dataclass(frozen=True)
class Outcome:
    solver: CpSolver
    found: bool = False
    optimal: bool = False
    infeasible: bool = False


class _OnSolution(CpSolverSolutionCallback):
    def __init__(self, action: Callable[[CpSolverSolutionCallback], object]) -> None:
        super().__init__()
        self.action = action

    def on_solution_callback(self) -> None:
        self.action(self)


@dataclass(frozen=True)
class Runner:
    """Solves models until `until`, in the solve's seconds. A `repeatable` runner counts CP-SAT's own work instead."""

    state: SolveState
    until: float
    seed: int = 1
    workers: int = 1
    repeatable: bool = False

    @classmethod
    def lasting(
        cls, state: SolveState, seconds: float, seed: int, workers: int = 1, repeatable: bool = False
    ) -> Runner:
        return cls(state, state.elapsed + seconds, seed, workers, repeatable)

    @property
    def left(self) -> float:
        if self.state.stopped:
            return 0.0
        return self.state.left if self.repeatable else min(self.state.left, self.until - self.state.elapsed)

    def solve(
        self,
        model: CpModel,
        *,
        seconds: float | None = None,
        probing: bool = True,
        on_bound: Callable[[float], None] | None = None,
        on_solution: Callable[[CpSolverSolutionCallback], object] | None = None,
    ) -> Outcome:
        solver = CpSolver()
        if self.left <= 0:
            return Outcome(solver)
        parameters = solver.parameters
        parameters.max_time_in_seconds = max(0.0, min(self.left, seconds or self.left))
        if self.repeatable:
            parameters.max_deterministic_time = 2.0
        parameters.num_workers, parameters.random_seed = self.workers, self.seed % 2**31
        parameters.linearization_level = 2
        if not probing:  # on a set partition, presolve takes longer than the search
            parameters.cp_model_presolve, parameters.cp_model_probing_level, parameters.symmetry_level = False, 0, 0
        parameters.catch_sigint_signal = False  # or Ctrl-C would abort the whole process
        solver.best_bound_callback = on_bound
        with self.state.interruptible(solver.stop_search):
            status = solver.solve(model, _OnSolution(on_solution) if on_solution else None)
        found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
        if found and on_bound:
            on_bound(solver.best_objective_bound)
        return Outcome(solver, found, status == cp_model.OPTIMAL, status == cp_model.INFEASIBLE)
