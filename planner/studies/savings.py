"""What planning saves: the rounds that were really made, or a rule of thumb, beside plans for the same duties."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import Max, Min
from django.utils.translation import gettext as _

import routing
from planner.models import Mark, Site
from planner.models.snapshot import Measures
from planner.planning import PlanningError, PlanRequest, Prepared
from planner.planning.places import Place, Places
from planner.planning.preparing import active_instruments
from planner.schedule import monday_of
from planner.schedule.measures import Measurer, added
from planner.studies.answers import SavingsAnswer
from planner.studies.shortest import shortest_routes, task_id
from planner.studies.trials import Searching, StoppedError, Trial, best_of, prepared_now
from routing import limits
from routing.network import Network
from routing.problem import Combinations, Reader, Task

_WEEKS_AT_A_TIME = 4
_LEAST_SECONDS = 2.0  # for each of those


class _Block(NamedTuple):
    """Some weeks, planned. `weight` is the share of their working days that lie within the dates."""

    prepared: Prepared
    trial: Trial
    weight: float


def savings_study(site: Site, request: PlanRequest, searching: Searching) -> SavingsAnswer:
    """Raises PlanningError where the site cannot be planned at all, and StoppedError."""
    assert request.from_date and request.to_date
    first, last = asked = request.from_date, request.to_date
    logged = site.marks.filter(state=Mark.State.DONE, date__range=asked).aggregate(first=Min("date"), last=Max("date"))
    if has_log := logged["first"] is not None:
        sunday = monday_of(logged["last"]) + timedelta(days=6)
        first, last = (
            max(first, monday_of(logged["first"])),
            min(last, sunday, max(logged["last"], site.today() - timedelta(days=1))),
        )
    blocks = list(_planned(site, request, first, last, searching))
    answer = SavingsAnswer(
        first=first,
        last=last,
        before=Measures(),
        planned=added([added([block.trial.measures], block.weight) for block in blocks]),
        is_estimate=not has_log,
        is_narrowed=(first, last) != asked,
        is_scaled=any(block.weight < 1 for block in blocks),
    )
    if has_log:
        return _with_the_log(answer, site, blocks[0].prepared, searching)
    estimates = [added(_one_type_at_a_time(block, searching), block.weight) for block in blocks]
    return answer.model_copy(update={"before": added(estimates)})


def _planned(site: Site, request: PlanRequest, first: date, last: date, searching: Searching) -> Iterator[_Block]:
    """As the planner would: a few weeks at a time, each from what the log had by then."""
    monday, start = monday_of(first), None
    weeks = (last - monday).days // 7 + 1
    while monday <= last:
        span = min(_WEEKS_AT_A_TIME, (last - monday).days // 7 + 1)
        prepared = prepared_now(site, request, start=monday, weeks=span, short_handed=True)
        problem = prepared.problem
        seconds = max(request.seconds * span / weeks, min(request.seconds, _LEAST_SECONDS))
        start = searching.search(problem, seconds, start)
        if searching.stopped:
            raise StoppedError
        if (trial := best_of(prepared, [start])) is None:
            raise PlanningError(start.reasons)
        days = [prepared.snapshot.date_of(day) for day in problem.horizon if any(r.works(day) for r in problem.readers)]
        yield _Block(prepared, trial, sum(first <= day <= last for day in days) / len(days) if days else 1.0)
        monday += timedelta(days=problem.days)


def _with_the_log(answer: SavingsAnswer, site: Site, prepared: Prepared, searching: Searching) -> SavingsAnswer:
    """Each day and reader is one round. A day's readings with no reader count as one more."""
    problem, instruments = prepared.problem, active_instruments(site)
    places = Places(site, list(site.galleries.select_related("start", "end")), instruments)
    tasks = _reachable(problem, {places.of(row) for row in instruments})
    known = {
        row.pk: (tasks[place], row.type.reading_seconds) for row in instruments if (place := places.of(row)) in tasks
    }
    entries = site.marks.filter(state=Mark.State.DONE, date__range=(answer.first, answer.last)).order_by()
    rounds: dict[tuple[date, str], set[int]] = defaultdict(set)
    counts: Counter[str] = Counter()
    for day, reader, pk in entries.values_list("date", "reader_name", "instrument").distinct():
        if pk in known:
            rounds[day, reader].add(pk)
        counts["left_out" if pk not in known else "" if reader else "unnamed"] += 1
    visited = {slot: frozenset(known[pk][0].id for pk in keys) for slot, keys in rounds.items()}
    by_id, distinct = {task.id: task for task in tasks.values()}, list(dict.fromkeys(visited.values()))
    sets = [[by_id[name] for name in sorted(names)] for names in distinct]
    routes = shortest_routes(problem, sets, [Reader(id="anyone")], lambda: searching.stopped)
    shortest, measurer = dict(zip(distinct, routes, strict=True)), Measurer(problem, prepared.snapshot)
    speeds = {name: info.speed for name, info in prepared.snapshot.readers.items()}
    walked = [
        measurer.journey(
            route, speeds.get(slot[1]) or max(speeds.values()), sum(known[pk][1] for pk in keys), len(keys)
        )
        for slot, keys in rounds.items()
        for route in shortest[visited[slot]]
    ]
    if not walked:
        raise PlanningError(_("In these dates the log has readings only of instruments that are no longer planned."))
    return answer.model_copy(
        update={"before": added(walked), "unnamed": counts["unnamed"], "left_out": counts["left_out"]}
    )


def _reachable(problem: routing.Problem, places: set[Place]) -> dict[Place, Task]:
    network = Network(problem)
    tasks = {place: Task(id=repr(place), link=place.link, node=place.node, calendar="-") for place in places}
    return {
        place: task
        for place, task in tasks.items()
        if (task.link in problem.link_by_id or task.node in problem.nodes) and math.isfinite(network.round_trip(task))
    }


def _one_type_at_a_time(block: _Block, searching: Searching) -> list[Measures]:
    """The rule of thumb: each type has rounds of its own, on the first days that its calendars allow."""
    problem, snapshot = block.prepared.problem, block.prepared.snapshot
    planned = defaultdict(list)
    for route in block.trial.plan.routes:
        for name in route.task_ids():
            planned[name].append(route.day)
    work: dict[tuple[int, str], list[Task]] = defaultdict(list)
    for name, days in planned.items():
        task = problem.task_by_id[name]
        for day in _first_days(problem, task, days):
            work[day, snapshot.tasks[name].type].append(task)
    if not work:
        return []
    shift, speed = max(r.shift_seconds or 0.0 for r in problem.readers), max(r.speed for r in problem.readers)
    distinct = Counter(tuple(task.id for task in tasks) for tasks in work.values())
    sets = [[problem.task_by_id[name] for name in names] for names in distinct]
    crew = [
        Reader(id=str(number), speed=speed, shift_seconds=shift)
        for number in range(_enough(problem, sets, speed, shift))
    ]
    measurer, measures = Measurer(problem, snapshot), []
    for times, routes in zip(
        distinct.values(), shortest_routes(problem, sets, crew, lambda: searching.stopped), strict=True
    ):
        for route in routes:
            names = [task_id(name) for name in route.task_ids()]
            seconds = sum(problem.task_by_id[name].seconds for name in names)
            measures += [measurer.journey(route, speed, seconds, snapshot.count_readings(names))] * times
    return measures


def _enough(problem: routing.Problem, sets: list[list[Task]], speed: float, shift: float) -> int:
    """Readers for the largest set, even if each task had a walk of its own and each round stayed half empty."""
    network = Network(problem)
    seconds = (sum(task.seconds + network.round_trip(task) / speed for task in tasks) for tasks in sets)
    return min(max(map(len, sets)), 1 + math.ceil(2 * max(seconds) / shift), limits.READERS)


def _first_days(problem: routing.Problem, task: Task, planned: list[int]) -> tuple[int, ...]:
    """As many as the plan has."""
    calendar = problem.calendars[task.calendar]
    options = enumerate(calendar.combinations) if isinstance(calendar, Combinations) else ()
    alike = [(round(calendar.penalty(index)), days) for index, days in options if len(days) == len(planned)]  # type: ignore[union-attr]
    return min(alike)[1] if alike else tuple(planned)
