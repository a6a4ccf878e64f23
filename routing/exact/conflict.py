"""A small set of tasks and limits that cannot all hold, from CP-SAT's unsatisfiable core, in sentences."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from routing.exact.rules import build_model
from routing.exact.runner import Runner
from routing.exact.variables import Demand, Model
from routing.language import gettext as _
from routing.language import ngettext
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
        wordings = {1: _("%s cannot be read as its calendar asks"), 2: _("%s cannot both be read")}
        claim = wordings.get(len(tasks), _("%s cannot all be read")) % listed(tasks)
        facts = {"claim": claim, "days": listed(map(problem.day_name, days)), "readers": listed(crew)}
        yield _("%(claim)s on %(days)s by %(readers)s.") % facts if days and crew else f"{claim}."
    else:
        yield _("The rounds that are fixed break a calendar or a limit.")
    stocks: dict[tuple[str, float], list[str]] = defaultdict(list)
    for demand in conflict:
        if demand.kind == "stock":
            spare = model.prepared.spare(problem.device_by_id[demand.name], demand.day)
            stocks[demand.name, spare].append(problem.day_name(demand.day))
        elif demand.kind != "task":
            yield _limit(problem, demand)
    for (device, spare), names in stocks.items():
        wording = ngettext("There is only %(devices)s for %(days)s.", "There are only %(devices)s for %(days)s.", spare)
        yield wording % {"devices": counted(spare, device), "days": listed(names)}


def _limit(problem: Problem, demand: Demand) -> str:
    if demand.kind == "single_departure":
        return _("A round may leave the office only once.")
    if demand.kind == "same_direction":
        return _("Each task must be walked the same way on all its days.")
    reader = problem.reader_by_id[demand.name]
    wording, limit = {
        "shift": (_("The shift of %(reader)s is %(limit)s."), minutes(reader.route_seconds or 0)),
        "carry": (_("%(reader)s carries at most %(limit)s kg of devices."), number(reader.carry or 0)),
        "capacity": (_("%(reader)s collects at most %(limit)s on one round."), number(reader.capacity or 0)),
    }[demand.kind]
    return wording % {"reader": reader.id, "limit": limit}
