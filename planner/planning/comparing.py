"""What differs between two plans, on the dates that both cover."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from planner.models import Plan
from planner.models.snapshot import TaskInfo
from routing import Route


class Slot(NamedTuple):
    date: date
    reader: str


@dataclass(frozen=True)
class Figures:
    """`distance` counts climbing as level metres. `readers` is the number on the busiest day."""

    distance: float
    readers: int
    rounds: int
    readings: int
    moved: int
    missed: int


@dataclass(frozen=True)
class ChangedReading:
    """With no `before` it is new; with no `after` it is no longer made."""

    tag: str
    type: str
    place: str
    before: Slot | None
    after: Slot | None


@dataclass(frozen=True)
class Comparison:
    """Plans with no date in common have `first` after `last`, and each is then measured whole."""

    first: date
    last: date
    before: Figures
    after: Figures
    kept: int
    changes: tuple[ChangedReading, ...]

    @property
    def overlap(self) -> bool:
        return self.first <= self.last


def compare(a: Plan, b: Plan) -> Comparison:
    """From `a` to `b`. A reading is kept if it has the same day and reader in both."""
    first, last = max(a.start, b.start), min(a.end, b.end)
    if first > last:
        return Comparison(first, last, _figures(a, a.start, a.end), _figures(b, b.start, b.end), 0, ())
    about: dict[int, tuple[str, TaskInfo]] = {}
    today = {info.pk: name for name, info in b.snapshot.readers.items() if info.pk}
    renamed = {name: today[info.pk] for name, info in a.snapshot.readers.items() if info.pk in today}
    before, after = _slots(a, first, last, about, renamed), _slots(b, first, last, about, {})
    changes = [
        ChangedReading(tag, task.type, task.place, old, new)
        for pk, (tag, task) in about.items()
        for old, new in _pairs(sorted(before[pk] - after[pk]), sorted(after[pk] - before[pk]))
    ]
    changes.sort(key=lambda change: (change.before or change.after, change.tag))
    kept = sum(len(before[pk] & after[pk]) for pk in about)
    return Comparison(first, last, _figures(a, first, last), _figures(b, first, last), kept, tuple(changes))


def _routes(plan: Plan, first: date, last: date) -> list[Route]:
    return [route for route in plan.solution.routes if first <= plan.snapshot.date_of(route.day) <= last]


def _figures(plan: Plan, first: date, last: date) -> Figures:
    routes, snapshot = _routes(plan, first, last), plan.snapshot
    return Figures(
        distance=sum(plan.problem.route_length(route) for route in routes),
        readers=max(Counter(route.day for route in routes).values(), default=0),
        rounds=len(routes),
        readings=snapshot.count_readings(name for route in routes for name in route.task_ids()),
        moved=snapshot.count_readings(moved.task for moved in snapshot.moved if first <= moved.date <= last),
        missed=snapshot.count_readings(missed.task for missed in snapshot.missed if first <= missed.date <= last),
    )


def _slots(
    plan: Plan, first: date, last: date, about: dict[int, tuple[str, TaskInfo]], renamed: dict[str, str]
) -> defaultdict[int, set[Slot]]:
    slots = defaultdict(set)
    for route in _routes(plan, first, last):
        slot = Slot(plan.snapshot.date_of(route.day), renamed.get(route.reader, route.reader))
        for task in map(plan.snapshot.tasks.__getitem__, route.task_ids()):
            for instrument in task.instruments:
                slots[instrument.pk].add(slot)
                about[instrument.pk] = instrument.tag, task
    return slots


def _pairs(gone: list[Slot], new: list[Slot]) -> Iterator[tuple[Slot | None, Slot | None]]:
    """Match the closest dates first. What is left over was dropped or added."""
    for _, old, slot in sorted((abs(slot.date - old.date), old, slot) for old in gone for slot in new):
        if old in gone and slot in new:
            gone.remove(old)
            new.remove(slot)
            yield old, slot
    yield from ((old, None) for old in gone)
    yield from ((None, slot) for slot in new)
