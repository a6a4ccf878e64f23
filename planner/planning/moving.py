"""Move a reading or a whole round by hand, and lock rounds. A move is judged by the checker, on today's data."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from functools import partial

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

import routing
from planner.calendars.days import date_of
from planner.fieldwork.published import days_by_instrument, published_rounds
from planner.formats.dates import day_name, in_figures
from planner.formats.languages import Phrase
from planner.models import Plan, Site
from planner.planning.preparing import Prepared, prepare_edited
from planner.planning.request import PlanningError, PlanRequest
from planner.planning.revising import Edit, Revision
from planner.planning.storing import store_plan, visit_days
from planner.schedule.measures import Measurer, plan_measures
from routing.check import check_routes
from routing.network import Network
from routing.sequences import Service, ServiceSequence, route_of, sequence_of


@dataclass(frozen=True)
class Move:
    """A task with its named round, or with no `task` a whole round.

    Names are as the plan has them; `to_reader` as today.
    """

    date: dt.date
    reader: str
    to_date: dt.date
    to_reader: str
    task: str | None = None


@dataclass(frozen=True)
class MovePreview:
    """The plan after a move that breaks no rule."""

    prepared: Prepared
    solution: routing.Plan
    extra_distance: float  # of effort
    extra_length_m: float = 0.0


def preview_move(site: Site, plan: Plan, move: Move) -> MovePreview:
    """Raises PlanningError with each rule that the move breaks."""
    today = site.today()
    for when in (move.date, move.to_date):
        if not plan.start <= when <= plan.end:
            raise PlanningError(_("%(date)s is outside this plan.") % {"date": in_figures(when)})
        if when < today:
            raise PlanningError(_("%(date)s is past, and stays as it was planned.") % {"date": in_figures(when)})
    request = PlanRequest(**PlanRequest.kept_from(plan), from_date=today)
    prepared = prepare_edited(site, request, partial(_edit, move))
    routes = tuple(sorted(prepared.start.routes if prepared.start else (), key=lambda route: route.day))
    verdict = check_routes(prepared.problem, routes)
    if not verdict.ok:
        raise PlanningError(verdict.faults)
    solution = routing.Plan(distance=verdict.distance, routes=routes)
    _refuse_new_breaches(plan, prepared, solution)
    before, after = plan_measures(plan), Measurer(prepared.problem, prepared.snapshot).total(routes)
    return MovePreview(prepared, solution, verdict.distance - plan.distance, after.length_m - before.length_m)


def apply_move(site: Site, plan: Plan, move: Move, user: User | None = None) -> Plan:
    """Store the plan with the move as a new version."""
    preview = preview_move(site, plan, move)
    return store_plan(site, preview.prepared, preview.solution, user)


def lock_round(plan: Plan, when: dt.date, reader: str, locked: bool = True) -> None:
    """A locked round is kept as it is by re-planning, and stays locked in the new version."""
    if not plan.rounds.filter(date=when, reader_name=reader).update(locked=locked):
        raise PlanningError(_("%(reader)s has no round on %(date)s.") % {"reader": reader, "date": in_figures(when)})


def _refuse_new_breaches(plan: Plan, prepared: Prepared, solution: routing.Plan) -> None:
    planned = days_by_instrument(published_rounds(dict.fromkeys(plan.mondays, plan.pk)))
    moved, tasks = visit_days(prepared.snapshot, solution), prepared.snapshot.tasks
    for outlook in prepared.deadlines:
        for name in outlook.tasks:
            before = planned.get(tasks[name].instruments[0].pk, ()) if name in tasks else ()
            if tuple(moved[name]) != before and len(found := outlook.breaches(moved[name])) > len(
                outlook.breaches(before)
            ):
                message = _("That would break the calendar of %(task)s, which is due by %(day)s.")
                raise PlanningError(message % {"task": name, "day": day_name(date_of(found[0].due))})


def _edit(move: Move, revision: Revision) -> Edit:
    carry_over, horizon = revision.carry_over, revision.horizon
    source = horizon.day_of(move.date), carry_over.readers.get(move.reader, move.reader)
    target = horizon.day_of(move.to_date), move.to_reader
    routes = {(route.day, route.reader): route for route in revision.open}
    _refuse_unmovable(revision, source, target)
    problem = carry_over.unplanned
    readings = sequence_of(problem, routes.pop(source)).readings
    heirs = {heir.id for heir in carry_over.heirs(move.task)} if move.task in carry_over.plan.snapshot.tasks else set()
    named = {carry_over.groups[name].info.round for name in heirs} - {""}
    heirs |= {name for name, group in carry_over.groups.items() if group.info.round in named}
    moving = [reading for reading in readings if move.task is None or reading.task in heirs]
    if not moving:
        raise PlanningError(_("That reading is not in this round, or its instruments are no longer planned."))
    joined = sequence_of(problem, routes[target]).readings if target in routes else []
    network = Network(problem, problem.closures[target[0] - 1])
    orders = {source: [reading for reading in readings if reading not in moving]}
    orders[target] = _merged(network, joined, moving)
    try:
        for slot, order in orders.items():
            if order:
                routes[slot] = route_of(Network(problem, problem.closures[slot[0] - 1]), ServiceSequence(*slot, order))
    except LookupError as error:
        raise PlanningError(_("A closed gallery is in the way. %(detail)s") % {"detail": error}) from None

    def label() -> str:
        what = moving[0].task if move.task else _("the round of %(reader)s") % {"reader": source[1]}
        facts = {"what": what, "before": horizon.name(source[0]), "day": horizon.name(target[0]), "reader": target[1]}
        return _("Moved %(what)s from %(before)s to %(reader)s on %(day)s") % facts

    return Edit(list(routes.values()), Phrase.of(label))


def _refuse_unmovable(revision: Revision, source: tuple[int, str], target: tuple[int, str]) -> None:
    name = revision.horizon.name
    if source == target:
        raise PlanningError(_("It is there already. Choose another day or reader."))
    if target[1] not in revision.carry_over.resources.problem.reader_by_id:
        raise PlanningError(_("There is no reader called “%(name)s”.") % {"name": target[1]})
    for route in revision.past + revision.held:
        if (slot := (route.day, route.reader)) in (source, target):
            locked = _("The round of %(reader)s on %(day)s is locked. Unlock it first.")
            begun = _("The round of %(reader)s on %(day)s has begun, so it stays as it is.")
            raise PlanningError(
                (locked if slot in revision.locked else begun) % {"reader": slot[1], "day": name(slot[0])}
            )
    if not any((route.day, route.reader) == source for route in revision.open):
        raise PlanningError(_("%(reader)s has no round on %(date)s.") % {"reader": source[1], "date": name(source[0])})


def _merged(network: Network, order: list[Service], more: list[Service]) -> list[Service]:
    """Put each further reading where it adds the least walking. A round that joins no other keeps its order."""
    if not order and len(more) > 1:
        return more
    problem, order = network.problem, list(order)
    places = {problem.office, *(end for one in order + more for end in problem.ends(problem.task_by_id[one.task]))}
    table = dict(zip(places, network.lengths_from([problem.nodes[place] for place in places]), strict=True))
    office = None, problem.office, problem.office, 0.0

    def way(reading: Service) -> tuple[str | None, str, str, float]:
        task = problem.task_by_id[reading.task]
        return task.link, *problem.ways(task)[reading.way]

    def walk(start: str, end: str) -> float:
        return 0.0 if start == end else float(table[start][network.arrival(end)])

    def extra(index: int, reading: Service) -> float:
        before = way(order[index - 1]) if index else office
        after = way(order[index]) if index < len(order) else office
        _link, start, end, length = new = way(reading)
        if new in (before, after):
            return 0.0
        saved = -before[3] if before == after else walk(before[2], after[1])  # a shared pass would be split
        return walk(before[2], start) + length + walk(end, after[1]) - saved

    for reading in more:
        turns = range(len(problem.ways(problem.task_by_id[reading.task])))
        ways = [reading] if problem.rules.same_direction else [reading._replace(way=turn) for turn in turns]
        order.insert(*min(((i, one) for i in range(len(order) + 1) for one in ways), key=lambda spot: extra(*spot)))
    return order
