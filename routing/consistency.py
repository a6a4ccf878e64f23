"""Validation across a problem's items: references, days, list lengths and overall size."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterable, Sequence, Sized

from routing import limits
from routing.definitions import Calendar, ProblemData, Task


def refuse_inconsistent(problem: ProblemData) -> None:
    """Raise ValueError, naming the item and the field, at the first fault."""
    for table in ("links", "devices", "readers", "tasks"):
        for name, count in Counter(item.id for item in getattr(problem, table)).items():
            if count > 1:
                raise ValueError(f"{table} {name!r}, id: is used {count} times")
    if problem.links and not any(problem.office in (link.source, link.target) for link in problem.links):
        raise ValueError(f"office: no link starts or ends at {problem.office!r}")
    _length("day_names", problem.day_names, problem.days, "day")
    for link in problem.links:
        _days(f"links {link.id!r}, closed_days", link.closed_days, problem)
    for device in problem.devices:
        _length(f"devices {device.id!r}, day_counts", device.day_counts, problem.days, "day")
    for reader in problem.readers:
        _days(f"readers {reader.id!r}, days", reader.days or (), problem)
        _known(f"readers {reader.id!r}, devices", reader.devices or (), problem.device_by_id, "device")
        _known(f"readers {reader.id!r}, weights", reader.weights, problem.device_by_id, "device")
    for name, calendar in problem.calendars.items():
        _calendar(f"calendars {name!r}", calendar, problem)
    for task in problem.tasks:
        _task(f"tasks {task.id!r}", task, problem)
    _refuse_rings(problem)
    _fixed_routes(problem)
    _size(problem)


def _known(where: str, names: Iterable[str | None], known: Container[str], kind: str) -> None:
    for name in names:
        if name is not None and name not in known:
            raise ValueError(f"{where}: there is no {kind} {name!r}")


def _length(where: str, values: Sized | None, expected: int, each: str) -> None:
    if values is not None and len(values) != expected:
        raise ValueError(f"{where}: needs one entry for each {each} ({expected}), not {len(values)}")


def _days(where: str, days: Sequence[int], problem: ProblemData) -> None:
    if days and max(days) > problem.days:
        raise ValueError(f"{where}: day {max(days)} is past the last day, {problem.days}")
    if len(set(days)) < len(days):
        raise ValueError(f"{where}: names a day twice")


def _calendar(where: str, calendar: Calendar, problem: ProblemData) -> None:
    for period in getattr(calendar, "periods", ()):
        _days(f"{where}, periods", period.days, problem)
    combinations = getattr(calendar, "combinations", ())
    for days in combinations:
        _days(f"{where}, combinations", days, problem)
    _length(f"{where}, penalties", getattr(calendar, "penalties", None), len(combinations), "combination")


def _task(where: str, task: Task, problem: ProblemData) -> None:
    if (task.link is None) == (task.node is None):
        raise ValueError(f"{where}: needs exactly one of 'link' and 'node'")
    _known(f"{where}, link", [task.link], problem.link_by_id, "link")
    _known(f"{where}, node", [task.node], problem.nodes, "node")
    _known(f"{where}, device", [task.device], problem.device_by_id, "device")
    _known(f"{where}, calendar", [task.calendar], problem.calendars, "calendar")
    _known(f"{where}, usual", [visit.reader for visit in task.usual], problem.reader_by_id, "reader")
    _known(f"{where}, usual_readers", task.usual_readers, problem.reader_by_id, "reader")
    _known(f"{where}, read_with", [task.read_with], problem.task_by_id, "task")
    _days(f"{where}, usual", [visit.day for visit in task.usual], problem)
    if isinstance(task.daily_load, tuple):
        _length(f"{where}, daily_load", task.daily_load, problem.days, "day")
    combinations = getattr(problem.calendars[task.calendar], "combinations", None)
    for field in ("miss_penalty", "loads"):
        if getattr(task, field) is not None and combinations is None:
            raise ValueError(f"{where}, {field}: needs a calendar of combinations, which {task.calendar!r} is not")
    if task.loads is not None and combinations is not None:
        if task.load or task.daily_load:
            raise ValueError(f"{where}, loads: replaces 'load' and 'daily_load', so leave those out")
        _length(f"{where}, loads", task.loads, len(combinations), "combination")
        for loads, days in zip(task.loads, combinations, strict=True):
            _length(f"{where}, loads", loads, len(days), "day of the combination")


def _refuse_rings(problem: ProblemData) -> None:
    leaders = {task.id: task.read_with for task in problem.tasks if task.read_with}
    for name, leader in leaders.items():
        for _ in range(limits.LEADERS):
            leader = leaders.get(leader, "")
        if leader:
            raise ValueError(f"tasks {name!r}, read_with: leads round a ring, or through over {limits.LEADERS} tasks")


def _fixed_routes(problem: ProblemData) -> None:
    for number, route in enumerate(problem.fixed_routes, start=1):
        where = f"fixed_routes item {number}"
        _days(f"{where}, day", [route.day], problem)
        _known(f"{where}, reader", [route.reader], problem.reader_by_id, "reader")
        _known(f"{where}, devices", route.devices, problem.device_by_id, "device")
        _known(f"{where}, steps", [step.link for step in route.steps], problem.link_by_id, "link")
        _known(f"{where}, steps", route.task_ids(), problem.task_by_id, "task")


def _size(problem: ProblemData) -> None:
    places = len({end for task in problem.tasks for end in problem.ends(task)})
    walks = places * len(problem.nodes) * len(set(problem.closures))
    shifts, spots = len(problem.readers) * problem.days, len({(task.link, task.node) for task in problem.tasks})
    for what, size, limit in (
        ("tasks: tasks x days", len(problem.tasks) * problem.days, limits.TASK_DAYS),
        ("readers: readers x days", shifts, limits.READER_DAYS),
        ("readers: readers x days x places with tasks", shifts * spots, limits.ROUTE_TABLE),
        ("links: nodes with tasks x all nodes x sets of closed links", walks, limits.WALK_TABLE),
    ):
        if size > limit:
            raise ValueError(f"{what} is {size:,}, past the limit of {limit:,}")
