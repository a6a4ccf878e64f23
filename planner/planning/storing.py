"""Store a checked solution as a new version."""

from __future__ import annotations

from collections import defaultdict

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _

import routing
from planner.locking import take_turn
from planner.models import Plan, Round, Site
from planner.models.snapshot import MissedReading, MovedReading, Snapshot
from planner.planning.demands import Remark
from planner.planning.preparing import Prepared
from planner.planning.request import PlanningError
from routing import calendars
from routing.problem import Combinations


def store_plan(site: Site, prepared: Prepared, plan: routing.Plan, user: User | None = None) -> Plan:
    """Raises PlanningError, and stores nothing, unless the plan passes the checker."""
    if not plan.found:
        raise PlanningError(plan.reasons or _("There is no plan to store."))
    verdict = routing.check(prepared.problem, plan)
    if not verdict.ok:
        raise PlanningError(verdict.faults)
    plan = plan.model_copy(update={"penalty": verdict.penalty, "missed": verdict.missed})
    snapshot, request = _with_remarks(prepared, plan), prepared.request
    with transaction.atomic():
        take_turn(site)
        stored = Plan.objects.create(
            site=site,
            number=(site.plans.aggregate(last=Max("number"))["last"] or 0) + 1,
            start=snapshot.start,
            end=snapshot.date_of(prepared.problem.days),
            label=prepared.label[:500],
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
            problem_data=prepared.problem.to_dict(),
            solution_data=plan.to_dict(),
            snapshot_data=snapshot.model_dump(mode="json", exclude_defaults=True),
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
            locked=(route.day, route.reader) in locked,
        )
        for route in plan.routes
    ]


def _with_remarks(prepared: Prepared, plan: routing.Plan) -> Snapshot:
    """The snapshot with the readings that this solution moves and misses."""
    problem, snapshot = prepared.problem, prepared.snapshot
    moved, missed, date_of = list(snapshot.moved), list(snapshot.missed), snapshot.date_of
    visits = defaultdict(list)
    for route in plan.routes:
        for name in route.task_ids():
            visits[name].append(route.day)
    for task in problem.tasks:
        calendar, days = problem.calendars[task.calendar], sorted(visits[task.id])
        fit = calendars.match(calendar, days, problem.days, task.miss_penalty)
        if fit is None or not isinstance(calendar, Combinations):
            continue
        chosen = _latest_alike(calendar, fit.combination, days) if fit.missed else fit.combination
        remark = prepared.remarks.get(task.calendar, {}).get(chosen, Remark())
        dues = dict(remark.moved)
        moved += [MovedReading(task=task.id, date=date_of(day), due=date_of(dues[day])) for day in days if day in dues]
        reasons = [(day, prepared.obstacles[task.id][day]) for day in remark.lost]
        no_room = _("There are not enough readers or devices for it.")
        reasons += [(day, no_room) for day in calendar.combinations[chosen] if day not in days]
        missed += [MissedReading(task=task.id, date=date_of(day), reason=reason) for day, reason in reasons]
    _add_overruns(prepared, visits, moved, missed)
    missed = sorted(dict.fromkeys(missed), key=lambda reading: (reading.date, reading.task))
    moved.sort(key=lambda reading: (reading.date, reading.task))
    return snapshot.model_copy(update={"moved": tuple(moved), "missed": tuple(missed)})


def _add_overruns(
    prepared: Prepared, visits: dict[str, list[int]], moved: list[MovedReading], missed: list[MissedReading]
) -> None:
    """Add what is late under an alert level, where no one task's days show it."""
    snapshot, date_of = prepared.snapshot, prepared.snapshot.date_of
    marked = {(reading.task, reading.date) for reading in moved}
    last_miss = {reading.task: reading.date for reading in sorted(missed, key=lambda reading: reading.date)}
    for deadline in prepared.deadlines:
        tasks = [name for name in deadline.tasks if name in snapshot.tasks]
        read = {day: name for name in tasks for day in visits.get(name, ())}
        for day, due in deadline.overruns(read):
            if day is not None and (read[day], date_of(day)) not in marked:
                marked.add((read[day], date_of(day)))
                moved.append(MovedReading(task=read[day], date=date_of(day), due=date_of(due)))
            elif day is None and tasks:
                since = date_of(due - deadline.gap)
                if all(last_miss.get(name, since) <= since for name in tasks):
                    last_miss[tasks[0]] = date_of(due)
                    reason = _("Its longest gap runs out after the alert level's last reading.")
                    missed.append(MissedReading(task=tasks[0], date=date_of(due), reason=reason))


def _latest_alike(calendar: Combinations, index: int, made: list[int]) -> int:
    """Of the combinations that fit equally well, the latest: a reading is missed on the last day that would do."""
    kind = len(calendar.combinations[index]), calendar.penalty(index)
    alike = enumerate(calendar.combinations)
    return max((days, i) for i, days in alike if (len(days), calendar.penalty(i)) == kind and set(made) <= set(days))[1]
