"""CP-SAT takes whole numbers. Fractions are scaled and rounded down, so that no valid plan is ever cut off."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ortools.sat.python.cp_model import IntVar, LinearExpr

Term = tuple[float, IntVar]  # neither the coefficient nor the variable is ever negative
_FINEST = 1e7
_LARGEST = 2.0**52  # sums below this are exact in the solver's doubles too


def scale_for(values: Iterable[float], largest_sum: float) -> float:
    """The least power of ten that makes the values whole, or else the greatest that is safe."""
    distinct, scale = set(values), 1.0
    while largest_sum * scale > _LARGEST:
        scale /= 10
    while scale < _FINEST and largest_sum * scale * 10 <= _LARGEST:
        if all(abs(value * scale - round(value * scale)) < 1e-9 * max(1.0, value * scale * 1e-6) for value in distinct):
            break
        scale *= 10
    return scale


def whole(value: float, scale: float) -> int:
    """Rounded down, except from a hair below a whole number: 0.29 * 100 is 29."""
    return math.floor(value * scale * (1 + 1e-15) + 1e-9)


class Scaled(NamedTuple):
    expression: LinearExpr
    scale: float
    highest: int


def scaled(terms: Sequence[Term], *, upwards: bool = False) -> Scaled:
    tops = [variable.domain.max() for _, variable in terms]
    values = [value for value, _ in terms]
    scale = scale_for(values, sum(value * max(1, top) for value, top in zip(values, tops, strict=True)))
    weights = [whole(value, scale) for value in values]
    if upwards:
        weights = [weight + (value * scale - weight > 1e-6) for weight, value in zip(weights, values, strict=True)]
    highest = sum(weight * top for weight, top in zip(weights, tops, strict=True))
    return Scaled(LinearExpr.weighted_sum([variable for _, variable in terms], weights), scale, highest)
