"""Store a checked solution as a new version."""

from __future__ import annotations

from collections import defaultdict

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _

import routing
from planner.calendars.days import Day
from planner.locking import lock_site
from planner.models import Plan, Round, Site
from planner.models.snapshot import MissedReading, MovedReading, PlanDuties, PlanFigures, Snapshot
from planner.planning.outlook import no_room
from planner.planning.preparing import Prepared
from planner.planning.request import PlanningError
from planner.planning.tasks import Remark
from planner.schedule.measures import Measurer
from routing import calendars
from routing.problem import Combinations


def store_plan(
    site: Site, prepared: Prepared, plan: routing.Plan, user: User | None = None, beside: PlanFigures | None = None
) -> Plan:
    """Raises PlanningError, and stores nothing, unless the plan passes the checker."""
    if not plan.found:
        raise PlanningError(plan.reasons or _("There is no plan to store."))
    verdict = routing.check(prepared.problem, plan)
    if not verdict.ok:
        raise PlanningError(verdict.faults)
    plan = plan.model_copy(update={"penalty": verdict.penalty, "missed": verdict.missed})
    snapshot, request = with_remarks(prepared, plan), prepared.request
    own = Measurer(prepared.problem, snapshot).whole(plan.routes)
    with transaction.atomic():
        lock_site(site)
        stored = Plan.objects.create(
            site=site,
            number=(site.plans.aggregate(last=Max("number"))["last"] or 0) + 1,
            start=snapshot.start,
            end=snapshot.date_of(prepared.problem.days),
            origin=snapshot.origin,
            label=prepared.label[:500],
            label_translations=prepared.label.translations,
            parent=site.plans.filter(pk=request.revises).first() if request.revises else None,
            what_if=request.what_if is not None,
            created_by=user,
            aim=prepared.problem.objective,
            status=plan.status,
            distance=verdict.distance,
            penalty=verdict.penalty,
            bound=plan.bound,
            readers=verdict.readers,
            readings=snapshot.count_readings(name for route in plan.routes for name in route.task_ids()),
            moved=snapshot.count_readings(moved.task for moved in snapshot.moved),
            missed=snapshot.count_readings(missed.task for missed in snapshot.missed),
            request_data=request.model_dump(mode="json"),
            figure_data=(beside or PlanFigures()).model_copy(update={"own": own}).model_dump(mode="json"),
            problem_data=prepared.problem.to_dict(),
            solution_data=plan.to_dict(),
            snapshot_data=snapshot.model_dump(mode="json", exclude_defaults=True),
            duty_data=_with_breaches(prepared, plan).model_dump(mode="json"),
        )
        Round.objects.bulk_create(_rounds(stored, snapshot, plan, set(prepared.locked)))
    return stored


def _rounds(stored: Plan, snapshot: Snapshot, plan: routing.Plan, locked: set[tuple[int, str]]) -> list[Round]:
    readers = stored.site.readers.in_bulk()
    return [
        Round(
            plan=stored,
            date=snapshot.date_of(route.day),
            reader=readers.get(snapshot.readers[route.reader].pk),
            reader_name=route.reader,
            readings=snapshot.count_readings(route.task_ids()),
            instruments=[one.pk for name in route.task_ids() for one in snapshot.tasks[name].instruments],
            locked=(route.day, route.reader) in locked,
        )
        for route in plan.routes
    ]


def with_remarks(prepared: Prepared, plan: routing.Plan) -> Snapshot:
    """The snapshot with the readings that this solution moves and misses."""
    problem, snapshot = prepared.problem, prepared.snapshot
    moved, missed, date_of = list(snapshot.moved), list(snapshot.missed), snapshot.date_of
    visits, before = visit_days(snapshot, plan), snapshot.start.toordinal() - 1
    for task in problem.tasks:
        calendar, days = problem.calendars[task.calendar], [day - before for day in visits[task.id]]
        fit = calendars.match(calendar, days, problem.days, task.miss_penalty)
        if fit is None or not isinstance(calendar, Combinations):
            continue
        chosen = _latest_alike(calendar, fit.combination, days) if fit.missed else fit.combination
        remark = prepared.remarks.get(task.calendar, {}).get(chosen, Remark())
        dues = dict(remark.moved)
        moved += [MovedReading(task=task.id, date=date_of(day), due=date_of(dues[day])) for day in days if day in dues]
        reasons = [(day, prepared.obstacles[task.id][day]) for day in remark.lost]
        reasons += [(day, no_room()) for day in calendar.combinations[chosen] if day not in days]
        missed += [MissedReading(task=task.id, date=date_of(day), reason=reason) for day, reason in reasons]
    missed = sorted(dict.fromkeys(missed), key=lambda reading: (reading.date, reading.task))
    moved.sort(key=lambda reading: (reading.date, reading.task))
    return snapshot.model_copy(update={"moved": tuple(moved), "missed": tuple(missed)})


def visit_days(snapshot: Snapshot, plan: routing.Plan) -> defaultdict[str, list[Day]]:
    """By task, in order."""
    visits = defaultdict(list)
    for route in sorted(plan.routes, key=lambda route: route.day):
        for name in route.task_ids():
            visits[name].append(snapshot.date_of(route.day).toordinal())
    return visits


def _with_breaches(prepared: Prepared, plan: routing.Plan) -> PlanDuties:
    """The breaches are worked out from the days that the solution really has, whatever was offered to it."""
    visits, breaches = visit_days(prepared.snapshot, plan), list(prepared.duties.breaches)
    for outlook in prepared.deadlines:
        breaches += outlook.listed(visits)
    return prepared.duties.model_copy(update={"breaches": tuple(sorted(breaches, key=lambda breach: breach.due))})


def _latest_alike(calendar: Combinations, index: int, made: list[int]) -> int:
    """Of the combinations that fit equally well, the latest: a reading is missed on the last day that would do."""
    kind = len(calendar.combinations[index]), calendar.penalty(index)
    alike = enumerate(calendar.combinations)
    return max((days, i) for i, days in alike if (len(days), calendar.penalty(i)) == kind and set(made) <= set(days))[1]
