"""Which proof to try on which problem, and for how long. Sizes are counts of variables, roughly."""

from __future__ import annotations

from routing import counting
from routing.exact import conflict, objective
from routing.exact.extraction import routes_of
from routing.exact.merged import bound_by_merging, kits_by_day
from routing.exact.rules import build_model
from routing.exact.running import Runner
from routing.exact.variables import Model
from routing.linear.bound import bound_over_horizon
from routing.race import Race
from routing.survey import Survey

_TINY = 600  # CP-SAT alone is quicker than loading the search
_SMALL = 1_500
_MERGED = 700
_PORTFOLIO = 8  # with fewer workers, CP-SAT leaves out the strategies that close the merged model's gap
_LINEAR_SECONDS = 0.003  # for each link; in less, the horizon programme gives no first answer
# Of the time left, for each variable. Building a model holds the GIL, so it must take only a small part of that.
_BUILDING_SECONDS = 0.0003
_SHARING_BOUND = 5_000
_SHARING_PROOF = 120_000


def _shifts(survey: Survey) -> int:
    return sum(len(survey.free_readers(day)) for day in survey.problem.horizon)


def _whole_size(survey: Survey) -> int:
    return _shifts(survey) * (4 * len(survey.problem.links) + len(survey.problem.tasks))


def is_tiny(survey: Survey) -> bool:
    return _whole_size(survey) <= _TINY


def prove_tiny(survey: Survey, race: Race, seed: int, threads: int, *, repeatable: bool) -> bool:
    return solve_whole(survey, Runner.lasting(race, min(3.0, race.left / 2), seed, threads, repeatable))


def prove(survey: Survey, race: Race, seed: int, *, alone: bool) -> None:
    """The provers' turn, beside the search or, if `alone`, in its place."""
    share = race.left * (0.5 if alone else 1.0)
    sharing_size = _shifts(survey) * len(survey.problem.tasks)
    affordable = share / _BUILDING_SECONDS
    if not race.has_plan and sharing_size <= min(_SHARING_PROOF, affordable):
        share_out(survey, Runner.lasting(race, 0.4 * share, seed))
    elif survey.problem.objective == "coverage" and sharing_size <= min(_SHARING_BOUND, affordable):
        share_out(survey, Runner.lasting(race, 0.1 * share, seed))
    if not race.over and survey.problem.objective == "distance":
        _bound_distance(survey, race, seed, share)
    if not race.over and _whole_size(survey) <= min(_SMALL if race.has_plan else 20 * _SMALL, affordable):
        solve_whole(survey, Runner.lasting(race, (0.8 if is_tiny(survey) else 0.2) * share, seed))


def _bound_distance(survey: Survey, race: Race, seed: int, share: float) -> None:
    """The merged model takes all the cores for a while, so it is tried only where it may close the gap."""
    problem = survey.problem
    if 0.2 * share > _LINEAR_SECONDS * len(problem.links):
        bound_over_horizon(survey, Runner.lasting(race, 0.2 * share, seed))
    size = sum(map(len, kits_by_day(survey).values())) * len(problem.links)
    near = race.verdict is not None and (race.bound or 0) >= 0.9 * race.verdict.first_aim("distance")
    if not race.over and size <= _MERGED and near and counting.fewest_routes(survey) <= 1:
        bound_by_merging(survey, Runner.lasting(race, 0.25 * share, seed, _PORTFOLIO))


def solve_whole(survey: Survey, runner: Runner) -> bool:
    """The whole model, less preferences: the first aim, then the cost with that held. Tells whether it is proven."""
    model = build_model(survey)
    aim = objective.first_aim(model)
    by_distance = survey.problem.objective == "distance"
    reached = _minimise(model, aim, runner, first=not (by_distance and survey.changes_cost))
    if reached is not None and not by_distance:
        model.cp.add(aim.expression <= reached)
        reached = _minimise(model, objective.cost(model), runner, first=False)
    return reached is not None


def share_out(survey: Survey, runner: Runner) -> None:
    """The model without its walks: it can show that there is no plan, and bounds readers and coverage."""
    model = build_model(survey, walking=False)
    if survey.problem.objective != "distance":
        _minimise(model, objective.first_aim(model), runner, first=True)
    elif runner.solve(model.cp).infeasible:
        _no_plan(model, runner)


def _minimise(model: Model, aim: objective.Aim, runner: Runner, *, first: bool) -> int | None:
    """Hand each bound and plan to the race. Returns the aim's least value, if that is proven."""
    race = runner.race
    limit = race.limit_first_aim if first else race.limit_cost
    model.cp.minimize(aim.expression)
    outcome = runner.solve(
        model.cp,
        on_bound=lambda raw: limit(aim.value(raw)),
        on_solution=(lambda found: race.enter(routes_of(model, found.value))) if model.walking else None,
    )
    if outcome.infeasible and not race.has_plan:
        _no_plan(model, runner)
    return outcome.solver.value(aim.expression) if outcome.optimal else None


def _no_plan(model: Model, runner: Runner) -> None:
    race = runner.race
    explainer = Runner.lasting(race, min(5.0, 0.6 * race.left), runner.seed, repeatable=runner.repeatable)
    race.impossible = conflict.explain(model.survey, explainer, walking=model.walking)
