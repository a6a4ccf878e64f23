"""The fullest sets of devices that a reader can carry. Relaxations merge the routes that share one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import combinations, product
from math import prod

from routing.check import over
from routing.problem import Combinations, Problem, Reader, Task

Kit = frozenset[str | None]  # None stands for the tasks that need no device
MOST_KITS = 8
_MOST_DEVICES = 8
_MOST_JOINT_CHOICES = 100


def fullest_kits(problem: Problem, readers: Iterable[Reader], most: int = MOST_KITS) -> list[Kit]:
    """Whatever one of these readers carries is part of one of the kits. More than `most` become one."""
    needed = {task.device for task in problem.tasks}
    devices = [device for device in problem.devices if device.id in needed]
    kits: set[Kit] = set()
    for reader in readers:
        allowed = [device for device in devices if reader.may_use(device.id)]
        for size in range(len(allowed) + 1) if len(allowed) <= _MOST_DEVICES else [len(allowed)]:
            for kit in combinations(allowed, size):
                if len(allowed) > _MOST_DEVICES or not over(sum(map(reader.weight_of, kit)), reader.carry):
                    kits.add(frozenset([None, *(device.id for device in kit)]))
    fullest = [kit for kit in kits if not any(kit < other for other in kits)]
    if len(fullest) > most:
        return [frozenset().union(*fullest)]
    return sorted(fullest, key=lambda kit: sorted(map(str, kit)))


def joint_tasks(problem: Problem) -> dict[str, list[tuple[Task, Combinations]]]:
    """The links whose tasks have so few combinations that every joint choice can be looked at."""
    together = defaultdict(list)
    for task in problem.tasks:
        calendar = problem.calendars[task.calendar]
        if task.link is not None and task.miss_penalty is None and isinstance(calendar, Combinations):
            together[task.link].append((task, calendar))
    return {
        link: tasks
        for link, tasks in together.items()
        if len(tasks) > 1 and 0 < prod(len(calendar.combinations) for _, calendar in tasks) <= _MOST_JOINT_CHOICES
    }


def joint_choices(tasks: Sequence[tuple[Task, Combinations]]) -> dict[tuple[int, ...], dict[int, Kit]]:
    """For each choice of one combination for each task: the devices that each day then needs."""
    choices: dict[tuple[int, ...], dict[int, Kit]] = {}
    for choice in product(*(range(len(calendar.combinations)) for _, calendar in tasks)):
        due = choices[choice] = {}
        for (task, calendar), index in zip(tasks, choice, strict=True):
            for day in calendar.combinations[index]:
                due[day] = due.get(day, frozenset()) | {task.device}
    return choices


@lru_cache(maxsize=1024)
def kits_needed(kits: tuple[Kit, ...], devices: Kit) -> int:
    """The fewest of these kits that hold these devices, and so the fewest passes that can read with them all."""
    enough = (n for n in range(len(kits) + 1) for some in combinations(kits, n) if devices <= set().union(*some))
    return next(enough, len(kits))


def least_joint_passes(problem: Problem) -> dict[str, int]:
    """For each link of `joint_tasks`, the fewest passes that any choice of days needs."""
    kits, passes = tuple(fullest_kits(problem, problem.readers)), {}
    known: dict[frozenset[tuple[str, str | None]], int] = {}
    for link, tasks in joint_tasks(problem).items():
        if (key := frozenset((task.calendar, task.device) for task, _ in tasks)) not in known:
            days = (due.values() for due in joint_choices(tasks).values())
            known[key] = min(sum(kits_needed(kits, devices) for devices in each) for each in days)
        passes[link] = known[key]
    return passes
