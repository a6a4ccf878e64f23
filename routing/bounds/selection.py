"""Which proof to try on which problem, and for how long. Sizes are counts of variables, roughly."""

from __future__ import annotations

from routing import counting
from routing.bounds.cutting_planes import bound_over_horizon
from routing.bounds.directions import bound_by_directions
from routing.bounds.merged import bound_by_merging, kits_by_day
from routing.exact import conflict, objective
from routing.exact.extraction import routes_of
from routing.exact.rules import build_model
from routing.exact.runner import Runner
from routing.exact.variables import Model
from routing.preprocessing import Preprocessed
from routing.solve_state import SolveState

_TINY = 600  # CP-SAT alone is quicker than loading the search
_SMALL = 1_500
_MERGED = 700
_PORTFOLIO = 8  # with fewer workers, CP-SAT leaves out the strategies that close the merged model's gap
_DIRECTIONS = 60  # links
_LINEAR_SECONDS = 0.001  # for each link; in less, the horizon programme is not worth building
# Of the time left, for each variable. Building a model holds the GIL, so it must take only a small part of that.
_BUILDING_SECONDS = 0.0003
_SHARING_BOUND = 5_000
_SHARING_PROOF = 120_000


def _shifts(prepared: Preprocessed) -> int:
    return sum(len(prepared.free_readers(day)) for day in prepared.problem.horizon)


def _whole_size(prepared: Preprocessed) -> int:
    return _shifts(prepared) * (4 * len(prepared.problem.links) + len(prepared.problem.tasks))


def is_tiny(prepared: Preprocessed) -> bool:
    return _whole_size(prepared) <= _TINY


def prove_tiny(prepared: Preprocessed, state: SolveState, seed: int, threads: int, *, repeatable: bool) -> bool:
    return solve_whole(prepared, Runner.lasting(state, min(3.0, state.left / 2), seed, threads, repeatable))


def prove(prepared: Preprocessed, state: SolveState, seed: int, share: float) -> None:
    """The lower bounds' turn, which takes a part of `share` seconds."""
    sharing_size = _shifts(prepared) * len(prepared.problem.tasks)
    affordable = share / _BUILDING_SECONDS
    if not state.has_plan and sharing_size <= min(_SHARING_PROOF, affordable):
        share_out(prepared, Runner.lasting(state, 0.4 * share, seed))
    elif prepared.problem.objective == "coverage" and sharing_size <= min(_SHARING_BOUND, affordable):
        share_out(prepared, Runner.lasting(state, 0.1 * share, seed))
    if not state.over and prepared.problem.objective == "distance":
        _bound_distance(prepared, state, seed, share)
    if not state.over and _whole_size(prepared) <= min(_SMALL if state.has_plan else 20 * _SMALL, affordable):
        solve_whole(prepared, Runner.lasting(state, (0.8 if is_tiny(prepared) else 0.2) * share, seed))


def _bound_distance(prepared: Preprocessed, state: SolveState, seed: int, share: float) -> None:
    """The merged model takes all the cores for a while, so it is tried only where it may close the gap."""
    problem = prepared.problem
    if not state.horizon_is_solved and 0.35 * share > _LINEAR_SECONDS * len(problem.links):
        bound_over_horizon(prepared, Runner.lasting(state, 0.35 * share, seed))
    if not state.over and problem.rules.same_direction and len(problem.links) <= _DIRECTIONS:
        bound_by_directions(prepared, Runner.lasting(state, 0.15 * share, seed, _PORTFOLIO))
    size = sum(map(len, kits_by_day(prepared).values())) * len(problem.links)
    near = state.verdict is not None and (state.bound or 0) >= 0.9 * state.verdict.primary_objective("distance")
    if not state.over and size <= _MERGED and near and counting.fewest_routes(prepared) <= 1:
        bound_by_merging(prepared, Runner.lasting(state, 0.25 * share, seed, _PORTFOLIO))


def solve_whole(prepared: Preprocessed, runner: Runner) -> bool:
    """The whole model, less preferences: the primary objective, then the cost. Tells whether it is proven."""
    model = build_model(prepared)
    aim = objective.primary_objective(model)
    by_distance = prepared.problem.objective == "distance"
    reached = _minimise(model, aim, runner, first=not (by_distance and prepared.changes_cost))
    if reached is not None and not by_distance:
        model.cp.add(aim.expression <= reached)
        reached = _minimise(model, objective.cost(model), runner, first=False)
    return reached is not None


def share_out(prepared: Preprocessed, runner: Runner) -> None:
    """The model without its walks: it can show that there is no plan, and bounds readers and coverage."""
    model = build_model(prepared, walking=False)
    if prepared.problem.objective != "distance":
        _minimise(model, objective.primary_objective(model), runner, first=True)
    elif runner.solve(model.cp).infeasible:
        _no_plan(model, runner)


def _minimise(model: Model, aim: objective.Aim, runner: Runner, *, first: bool) -> int | None:
    """Hand each bound and plan to the solve. Returns the aim's least value, if that is proven."""
    state = runner.state
    limit = state.bound_primary_objective if first else state.bound_cost
    model.cp.minimize(aim.expression)
    outcome = runner.solve(
        model.cp,
        on_bound=lambda raw: limit(aim.value(raw)),
        on_solution=(lambda found: state.enter(routes_of(model, found.value))) if model.walking else None,
    )
    if outcome.infeasible and not state.has_plan:
        _no_plan(model, runner)
    return outcome.solver.value(aim.expression) if outcome.optimal else None


def _no_plan(model: Model, runner: Runner) -> None:
    state = runner.state
    explainer = Runner.lasting(state, min(5.0, 0.6 * state.left), runner.seed, repeatable=runner.repeatable)
    state.impossible = conflict.explain(model.prepared, explainer, walking=model.walking)
