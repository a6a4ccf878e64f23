"""Named rounds that a plan could not keep whole."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from planner.formats.natural import natural_key
from planner.models.snapshot import Snapshot
from routing import Route


def split_rounds(snapshot: Snapshot, routes: Iterable[Route]) -> tuple[str, ...]:
    """Those with two readers on one day, or with instruments of one calendar on different days."""
    readers: dict[tuple[str, int], set[str]] = defaultdict(set)
    days: dict[tuple[str, str], dict[str, set[int]]] = defaultdict(lambda: defaultdict(set))
    for route in routes:
        for name in route.task_ids():
            if (task := snapshot.tasks[name]).round:
                readers[task.round, route.day].add(route.reader)
                days[task.round, task.calendar][name].add(route.day)
    split = {name for (name, _day), names in readers.items() if len(names) > 1}
    split |= {name for (name, _calendar), tasks in days.items() if not _nested(tasks.values())}
    return tuple(sorted(split, key=natural_key))


def _nested(sets: Iterable[set[int]]) -> bool:
    largest, *others = sorted(sets, key=len, reverse=True)
    return all(days <= largest for days in others)
