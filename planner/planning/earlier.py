"""The rounds of a stored plan that a new one builds on, sorted by what may still change."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field

from planner.models import Mark, Plan
from planner.planning.dates import Horizon
from routing import Route

Slot = tuple[int, str]  # day and reader


@dataclass
class EarlierRounds:
    """In the old plan's names, on the new plan's days. A plan that is not revised leaves only its `past`."""

    plan: Plan
    is_revised: bool
    past: list[Route] = field(default_factory=list)  # with those begun on the first open day
    held: list[Route] = field(default_factory=list)
    open: list[Route] = field(default_factory=list)
    locked: set[Slot] = field(default_factory=set)
    begun: set[int] = field(default_factory=set)  # the instruments on those begun rounds
    tasks: defaultdict[int, set[str]] = field(default_factory=lambda: defaultdict(set))  # by instrument


def earlier_rounds(plan: Plan, horizon: Horizon, *, is_revised: bool) -> EarlierRounds:
    rounds, snapshot = EarlierRounds(plan, is_revised), plan.snapshot
    if is_revised:
        rounds.locked = {(horizon.day_of(row.date), row.reader_name) for row in plan.rounds.filter(locked=True)}
    marks = Mark.objects.filter(
        site=plan.site_id, state__in=Mark.State.values, date__range=(horizon.date_of(horizon.first), plan.end)
    )
    marked = {(horizon.day_of(when), pk) for when, pk in marks.values_list("date", "instrument")}
    for old in plan.solution.routes:
        route = old.model_copy(update={"day": horizon.day_of(snapshot.date_of(old.day))})
        read = {one.pk: name for name in route.task_ids() for one in snapshot.tasks[name].instruments}
        is_begun = any((route.day, pk) in marked for pk in read)
        if route.day < 1:
            continue
        if route.day < horizon.first + is_begun:
            rounds.past.append(route)
            rounds.begun.update(read if route.day == horizon.first else ())
        elif is_revised:
            (rounds.held if is_begun or (route.day, route.reader) in rounds.locked else rounds.open).append(route)
        else:
            continue
        for pk, name in read.items():
            rounds.tasks[pk].add(name)
    return rounds
