"""Recombination: the cheapest plan that can be put together from routes of other plans."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, IntVar

from routing.exact.runner import Runner
from routing.exact.scaling import scaled


class RouteColumn(NamedTuple):
    """A route, which makes visits; or one task's pattern of days, which asks for them."""

    cost: float
    visits: frozenset[Hashable]
    uses: tuple[Hashable, ...]  # one of each of these; for a pattern, its task
    in_best: bool


def recombine(
    routes: Sequence[RouteColumn], patterns: Sequence[RouteColumn], limits: Mapping[Hashable, int], runner: Runner
) -> list[int] | None:
    """Take one pattern for each task, and routes that make exactly the visits asked for. Returns the routes taken."""
    model = CpModel()
    taken = [model.new_bool_var("") for _ in routes]
    chosen = [model.new_bool_var("") for _ in patterns]
    made: dict[Hashable, list[IntVar]] = defaultdict(list)
    asked: dict[Hashable, list[IntVar]] = defaultdict(list)
    users: dict[Hashable, list[IntVar]] = defaultdict(list)
    choices: dict[Hashable, list[IntVar]] = defaultdict(list)
    for columns, variables, by_visit, by_use in (routes, taken, made, users), (patterns, chosen, asked, choices):
        for column, variable in zip(columns, variables, strict=True):
            model.add_hint(variable, column.in_best)
            for visit in column.visits:
                by_visit[visit].append(variable)
            for used in column.uses:
                by_use[used].append(variable)
    for visit, makers in made.items():
        model.add(sum(makers) == sum(asked[visit]))
    for used, limit in limits.items():
        model.add(sum(users[used]) <= limit)
    for alternatives in choices.values():
        model.add_exactly_one(alternatives)
    costs = [column.cost for column in (*routes, *patterns)]
    model.minimize(scaled(list(zip(costs, taken + chosen, strict=True))).expression)
    outcome = runner.solve(model, probing=False)
    return [number for number, route in enumerate(taken) if outcome.solver.value(route)] if outcome.found else None
