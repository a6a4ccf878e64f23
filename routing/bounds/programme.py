"""A linear programme that grows row by row and keeps its basis. Its bound does not rest on the solver's tolerances."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from ortools.linear_solver import linear_solver_pb2, pywraplp
from scipy.sparse import csr_array

from routing.exact.runner import Runner

Terms = list[tuple[float, int]]  # coefficient, column
Values = NDArray[np.float64]
_KEEP_BASIS = "use_dual_simplex: true use_preprocessing: false perturb_costs_in_dual_simplex: true"
ONE = 0  # the column for constants


def times(factor: float, terms: Terms) -> Terms:
    return [(factor * value, column) for value, column in terms]


class Answer(NamedTuple):
    bound: float
    values: Values


class Programme:
    """Minimise the cost, with every column from 0 to its own limit."""

    def __init__(self) -> None:
        self._costs, self._limits = [0.0], [1.0]
        self._rows: list[int] = []
        self._columns: list[int] = []
        self._values: list[float] = []
        self._floors: list[float] = []
        self._solver = pywraplp.Solver.CreateSolver("GLOP")
        self._solver.SetSolverSpecificParametersAsString(_KEEP_BASIS)
        self._variables = [self._solver.NumVar(0.0, 0.0, "")]

    def column(self, limit: float, cost: float = 0.0) -> int:
        self._costs.append(0.0)
        self._limits.append(limit)
        self._variables.append(self._solver.NumVar(0.0, limit, ""))
        self.pay([(cost, len(self._costs) - 1)])
        return len(self._costs) - 1

    def pay(self, terms: Terms) -> None:
        for value, column in terms:
            if value:
                self._costs[column] += value
                self._solver.Objective().SetCoefficient(self._variables[column], self._costs[column])

    @property
    def rows(self) -> int:
        return len(self._floors)

    def most(self, terms: Terms) -> float:
        """No value of these terms is higher."""
        return sum(value * self._limits[column] for value, column in terms if value > 0 or column == ONE)

    def at_least(self, terms: Iterable[tuple[float, int]], other: Iterable[tuple[float, int]] = ()) -> None:
        """The row `terms >= other`."""
        summed: dict[int, float] = {}
        for sign, side in (1, terms), (-1, other):
            for value, column in side:
                summed[column] = summed.get(column, 0.0) + sign * value
        floor = -summed.pop(ONE, 0.0)
        if floor <= 0 and min(summed.values(), default=0.0) >= 0:
            return
        row = self._solver.RowConstraint(floor, np.inf, "")
        for column, value in summed.items():
            row.SetCoefficient(self._variables[column], value)
        self._rows += [len(self._floors)] * len(summed)
        self._columns += summed
        self._values += summed.values()
        self._floors.append(floor)

    def solve(self, runner: Runner) -> Answer | None:
        """None if time runs out. The bound is worked out again from the prices, and holds for any prices at all."""
        if runner.left <= 0:
            return None
        self._solver.SetTimeLimit(1 + int(1000 * runner.left))
        with runner.state.interruptible(self._solver.InterruptSolve):
            if self._solver.Solve() != pywraplp.Solver.OPTIMAL:
                return None
        response = linear_solver_pb2.MPSolutionResponse()
        self._solver.FillSolutionResponseProto(response)
        prices, values = np.maximum(0.0, np.array(response.dual_value)), np.array(response.variable_value)
        matrix = csr_array((self._values, (self._rows, self._columns)), shape=(len(prices), len(values)))
        reduced = np.array(self._costs) - matrix.T @ prices
        values[ONE] = 1.0
        return Answer(float(prices @ self._floors + np.minimum(reduced, 0.0) @ self._limits + self._costs[ONE]), values)
