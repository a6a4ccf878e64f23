"""What differs between two plans, on the dates that both cover."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from planner.formats.dates import day_name
from planner.models import Plan
from planner.models.snapshot import Measures, TaskInfo
from planner.schedule.measures import Measurer
from routing import Route


class Slot(NamedTuple):
    date: date
    reader: str


@dataclass(frozen=True)
class Figures:
    """`distance` is the effort, and `measures` has the true metres. `readers` is the number on the busiest day."""

    distance: float
    readers: int
    rounds: int
    readings: int
    moved: int
    missed: int
    measures: Measures = field(default_factory=Measures)


@dataclass(frozen=True)
class ChangedReading:
    """With no `before` it is new; with no `after` it is no longer made."""

    tag: str
    type: str
    place: str
    before: Slot | None
    after: Slot | None


@dataclass(frozen=True)
class ChangedRound:
    """The readings that go from one round to one other. They are `whole` if they were all of it, or make a new one."""

    before: Slot | None
    after: Slot | None
    whole: bool
    readings: tuple[ChangedReading, ...]

    @property
    def sentence(self) -> str:
        before, after = self.before or self.after, self.after or self.before
        assert before and after
        facts = {
            "readings": ngettext("%d reading", "%d readings", len(self.readings)) % len(self.readings),
            "day": day_name(before.date),
            "reader": before.reader,
            "new_day": day_name(after.date),
            "new_reader": after.reader,
        }
        if self.before is None:
            new = _("%(day)s: %(reader)s has a new round, of %(readings)s.")
            return (new if self.whole else _("%(day)s: the round of %(reader)s gains %(readings)s.")) % facts
        if self.after is None:
            gone = _("%(day)s: the round of %(reader)s is no longer made.")
            return (gone if self.whole else _("%(day)s: the round of %(reader)s no longer has %(readings)s.")) % facts
        if before.date == after.date:
            whole = _("%(day)s: the round goes from %(reader)s to %(new_reader)s.")
            return (whole if self.whole else _("%(day)s: %(new_reader)s takes %(readings)s from %(reader)s.")) % facts
        whole = _("%(day)s: the round of %(reader)s goes to %(new_reader)s on %(new_day)s.")
        if before.reader == after.reader:
            whole = _("%(day)s: the round of %(reader)s moves to %(new_day)s.")
            return (
                whole if self.whole else _("%(day)s: %(reader)s makes %(readings)s on %(new_day)s instead.")
            ) % facts
        part = _("%(day)s: %(new_reader)s takes %(readings)s from %(reader)s, on %(new_day)s.")
        return (whole if self.whole else part) % facts


@dataclass(frozen=True)
class Comparison:
    """Plans with no date in common have `first` after `last`, and each is then measured whole."""

    first: date
    last: date
    before: Figures
    after: Figures
    kept: int
    changes: tuple[ChangedReading, ...]
    rounds: tuple[ChangedRound, ...] = ()

    @property
    def overlap(self) -> bool:
        return self.first <= self.last


def compare(a: Plan, b: Plan) -> Comparison:
    """From `a` to `b`. A reading is kept if it has the same day and reader in both.

    A what-if's own plan counts with the figures of the same days planned again with the same effort.
    """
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
    figures = _figures(a, first, last, beside=b), _figures(b, first, last, beside=a)
    return Comparison(first, last, *figures, kept, tuple(changes), _by_round(changes, before, after))


def _by_round(
    changes: list[ChangedReading], before: dict[int, set[Slot]], after: dict[int, set[Slot]]
) -> tuple[ChangedRound, ...]:
    old, new = (Counter(slot for slots in side.values() for slot in slots) for side in (before, after))
    grouped = defaultdict(list)
    for change in changes:
        grouped[change.before, change.after].append(change)
    return tuple(
        ChangedRound(was, now, len(moved) == (old[was] if was else new[now] if now else 0), tuple(moved))
        for (was, now), moved in grouped.items()
    )


def _routes(plan: Plan, first: date, last: date) -> list[Route]:
    return [route for route in plan.solution.routes if first <= plan.snapshot.date_of(route.day) <= last]


def _figures(plan: Plan, first: date, last: date, beside: Plan | None = None) -> Figures:
    routes = _routes(plan, first, last)
    again = beside.figures.unchanged if beside and beside.parent_id == plan.pk else None
    found = again or Measurer(plan.problem, plan.snapshot).whole(routes, first, last)
    return Figures(
        distance=found.effort_m,
        readers=found.readers,
        rounds=round(found.rounds),
        readings=round(found.readings),
        moved=round(found.moved),
        missed=round(found.missed),
        measures=found,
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
    for _apart, old, slot in sorted((abs(slot.date - old.date), old, slot) for old in gone for slot in new):
        if old in gone and slot in new:
            gone.remove(old)
            new.remove(slot)
            yield old, slot
    yield from ((old, None) for old in gone)
    yield from ((None, slot) for slot in new)
