"""A linear programme that is built row by row, and whose bound does not rest on the solver's tolerances."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog
from scipy.sparse import csr_array

Terms = Iterable[tuple[float, int]]  # coefficient, column


class Answer(NamedTuple):
    bound: float
    values: NDArray[np.float64]


class Programme:
    """Minimise the cost, with every column from 0 to its own limit."""

    def __init__(self) -> None:
        self._costs: list[float] = []
        self._limits: list[float] = []
        self._rows: list[int] = []
        self._columns: list[int] = []
        self._values: list[float] = []
        self._floors: list[float] = []

    def column(self, limit: float, cost: float = 0.0) -> int:
        self._costs.append(cost)
        self._limits.append(limit)
        return len(self._costs) - 1

    def at_least(self, terms: Terms, floor: float = 0.0) -> None:
        for value, column in terms:
            self._rows.append(len(self._floors))
            self._columns.append(column)
            self._values.append(value)
        self._floors.append(floor)

    def solve(self, seconds: float) -> Answer | None:
        """None if time runs out. The bound is worked out again from the prices, and holds for any prices at all."""
        costs, limits, floors = np.array(self._costs), np.array(self._limits), np.array(self._floors)
        matrix = csr_array((self._values, (self._rows, self._columns)), shape=(len(floors), len(costs)))
        bounds = np.column_stack((np.zeros(len(limits)), limits))
        method = "highs-ipm" if len(floors) > 2_000 else "highs-ds"
        result = linprog(costs, -matrix, -floors, bounds=bounds, method=method, options={"time_limit": seconds})
        if result.status != 0:
            return None
        prices = np.maximum(0.0, -result.ineqlin.marginals)
        reduced = costs - matrix.T @ prices
        return Answer(float(prices @ floors + np.minimum(reduced, 0.0) @ limits), result.x)
