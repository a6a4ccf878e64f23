"""A small set of tasks and limits that cannot all hold, from CP-SAT's unsatisfiable core, in sentences."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from routing.exact.rules import build_model
from routing.exact.runner import Runner
from routing.exact.variables import Demand, Model
from routing.preprocessing import Preprocessed
from routing.problem import Problem
from routing.words import counted, listed, minutes, number

_TRIAL_SECONDS = 0.5


def explain(prepared: Preprocessed, runner: Runner, *, walking: bool) -> list[str]:
    """For a model that is proven to have no solution. If time runs out, the conflict is larger, but still true."""
    model = build_model(prepared, walking=walking, explaining=True)
    conflict = _core(model, list(model.demands), runner, None) or list(model.demands)
    for demand in sorted(conflict, key=lambda demand: demand.kind == "task"):
        if runner.left <= 0:
            break
        if demand in conflict:
            conflict = (
                _core(model, [other for other in conflict if other != demand], runner, _TRIAL_SECONDS) or conflict
            )
    return list(_sentences(model, conflict))


def _core(model: Model, demands: list[Demand], runner: Runner, seconds: float | None) -> list[Demand] | None:
    model.cp.clear_assumptions()
    model.cp.add_assumptions([model.demands[demand] for demand in demands])
    outcome = runner.solve(model.cp, seconds=seconds)
    if not outcome.infeasible:
        return None
    needed = set(outcome.solver.sufficient_assumptions_for_infeasibility())
    return [demand for demand in demands if model.demands[demand].index in needed] or demands


def _sentences(model: Model, conflict: list[Demand]) -> Iterator[str]:
    problem = model.problem
    tasks = [demand.name for demand in conflict if demand.kind == "task"]
    days = sorted({day for task in tasks for day in model.visited[task]})
    crew = [reader.id for reader in problem.readers if any(map(reader.works, days))]
    if tasks:
        how = {1: "be read as its calendar asks", 2: "both be read"}.get(len(tasks), "all be read")
        when = f" on {listed(map(problem.day_name, days))} by {listed(crew)}" if days and crew else ""
        yield f"{listed(tasks)} cannot {how}{when}."
    else:
        yield "The rounds that are fixed break a calendar or a limit."
    stocks: dict[tuple[str, float], list[str]] = defaultdict(list)
    for demand in conflict:
        if demand.kind == "stock":
            spare = model.prepared.spare(problem.device_by_id[demand.name], demand.day)
            stocks[demand.name, spare].append(problem.day_name(demand.day))
        elif demand.kind != "task":
            yield _limit(problem, demand)
    for (device, spare), names in stocks.items():
        yield f"There {'is' if spare == 1 else 'are'} only {counted(spare, device)} for {listed(names)}."


def _limit(problem: Problem, demand: Demand) -> str:
    if demand.kind == "single_departure":
        return "A round may leave the office only once."
    if demand.kind == "same_direction":
        return "Each task must be walked the same way on all its days."
    reader = problem.reader_by_id[demand.name]
    return {
        "shift": f"The shift of {reader.id} is {minutes(reader.route_seconds or 0)}.",
        "carry": f"{reader.id} carries at most {number(reader.carry or 0)} kg of devices.",
        "capacity": f"{reader.id} collects at most {number(reader.capacity or 0)} on one round.",
    }[demand.kind]
