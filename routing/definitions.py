"""The parts of a problem: the network, the crew, the calendars and the tasks. docs/model.md describes each field."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import Discriminator, Field, StrictBool, StrictFloat, StrictInt, StrictStr, Tag

from routing import limits
from routing.document import Amount, Count, Day, Document, Id, SpellChecked
from routing.plan import Route

Objective = Literal["distance", "readers", "coverage"]
Days = Annotated[tuple[Day, ...], Field(max_length=limits.DAYS)]
DailyLoad = Annotated[
    Annotated[Amount, Tag("<one>")] | Annotated[tuple[Amount, ...], Tag("<each>")],
    Discriminator(lambda value: "<each>" if isinstance(value, list | tuple) else "<one>"),
]


class Link(SpellChecked):
    id: Id
    source: Id = Field(alias="from")
    target: Id = Field(alias="to")
    length: Amount
    back_length: Amount | None = None
    one_way: StrictBool = False
    closed_days: Days = ()

    @property
    def ways(self) -> tuple[tuple[str, str, float], ...]:
        """(start, end, length) of each way to walk the link, forwards first. A loop has only one."""
        forwards = (self.source, self.target, self.length)
        if self.one_way or self.source == self.target:
            return (forwards,)
        return forwards, (self.target, self.source, self.length if self.back_length is None else self.back_length)


class Device(SpellChecked):
    id: Id
    count: Count | None = None
    weight: Amount = 0.0
    day_counts: tuple[Count, ...] | None = None

    def stock(self, day: int) -> float:
        """How many can be out on that day."""
        count = math.inf if self.count is None else self.count
        return count if self.day_counts is None else min(count, self.day_counts[day - 1])


class Reader(SpellChecked):
    id: Id
    speed: Annotated[StrictFloat, Field(ge=1e-6, le=limits.NUMBER)] = 1.0
    shift_seconds: Amount | None = None
    carry: Amount | None = None
    weights: dict[Id, Amount] = {}
    devices: tuple[Id, ...] | None = None
    days: Days | None = None
    capacity: Amount | None = None
    new_route_seconds: Amount | None = None

    @property
    def route_seconds(self) -> float | None:
        """The longest that a route may take, unless it is fixed."""
        return min((limit for limit in (self.shift_seconds, self.new_route_seconds) if limit is not None), default=None)

    def works(self, day: int) -> bool:
        return self.days is None or day in self.days

    def may_use(self, device: str) -> bool:
        return self.devices is None or device in self.devices

    def weight_of(self, device: Device) -> float:
        return self.weights.get(device.id, device.weight)


class Combinations(SpellChecked):
    """Exactly one of these sets of days, at its penalty."""

    combinations: Annotated[tuple[Days, ...], Field(max_length=limits.COMBINATIONS)]
    penalties: tuple[Amount, ...] | None = None

    def penalty(self, index: int) -> float:
        return 0.0 if self.penalties is None else self.penalties[index]


class Spacing(SpellChecked):
    """So many visits, with every gap within the limits, the wrap-round gap too."""

    visits: Count
    min_gap: Count = 1
    max_gap: Count | None = None

    def gap_range(self, horizon: int) -> range:
        return range(max(1, self.min_gap), 1 + (horizon if self.max_gap is None else min(self.max_gap, horizon)))


class Period(SpellChecked):
    days: Days
    at_least: Count


class Periods(SpellChecked):
    """At least so many visits in each set of days; more are allowed, on any day."""

    periods: Annotated[tuple[Period, ...], Field(max_length=limits.COMBINATIONS)]


def _calendar_kind(value: Any) -> str | None:
    fields = value if isinstance(value, dict) else getattr(value, "__dict__", {})
    kinds = [kind for kind in ("combinations", "visits", "periods") if kind in fields]
    return f"<{kinds[0]}>" if len(kinds) == 1 else None


Calendar = Annotated[
    Annotated[Combinations, Tag("<combinations>")]
    | Annotated[Spacing, Tag("<visits>")]
    | Annotated[Periods, Tag("<periods>")],
    Discriminator(
        _calendar_kind,
        custom_error_type="calendar_kind",
        custom_error_message="needs exactly one of 'combinations', 'visits' and 'periods'",
    ),
]


class Visit(SpellChecked):
    day: Day
    reader: Id


class Task(SpellChecked):
    id: Id
    link: Id | None = None
    node: Id | None = None
    calendar: Id
    device: Id | None = None
    seconds: Amount = 0.0
    load: Amount = 0.0
    daily_load: DailyLoad = 0.0
    loads: tuple[tuple[Amount, ...], ...] | None = None
    miss_penalty: Amount | None = None
    weight: Amount = 1.0
    usual: tuple[Visit, ...] = ()
    change_penalty: Amount = 0.0
    usual_readers: tuple[Id, ...] = ()
    most_readers: Annotated[StrictInt, Field(ge=1, le=limits.READERS)] = 1
    reader_penalty: Amount = 0.0
    read_with: Id | None = None
    apart_penalty: Amount = 0.0

    def daily_loads(self, horizon: int) -> tuple[float, ...]:
        return self.daily_load if isinstance(self.daily_load, tuple) else (self.daily_load,) * horizon

    def change_cost(self, day: int, reader: str) -> float:
        """What a visit costs for not being one of the usual ones."""
        return 0.0 if any(visit.day == day and visit.reader == reader for visit in self.usual) else self.change_penalty


class Rules(SpellChecked):
    single_departure: StrictBool = False
    same_direction: StrictBool = False
    even_loads: StrictBool = False
    rotate_readers: StrictBool = False


class ProblemData(Document, SpellChecked):
    """Each field is valid, but they are not yet checked against each other."""

    format: Literal["damrounds-problem/1"] = "damrounds-problem/1"
    name: StrictStr = ""
    days: Annotated[StrictInt, Field(ge=1, le=limits.DAYS)]
    day_names: tuple[Id, ...] | None = None
    office: Id
    objective: Objective = "distance"
    rules: Rules = Rules()
    links: Annotated[tuple[Link, ...], Field(max_length=limits.LINKS)]
    devices: Annotated[tuple[Device, ...], Field(max_length=limits.DEVICES)] = ()
    readers: Annotated[tuple[Reader, ...], Field(max_length=limits.READERS)]
    calendars: Annotated[dict[Id, Calendar], Field(max_length=limits.TASKS)]
    tasks: Annotated[tuple[Task, ...], Field(max_length=limits.TASKS)]
    fixed_routes: tuple[Route, ...] = ()

    @property
    def horizon(self) -> range:
        return range(1, self.days + 1)

    def day_name(self, day: int) -> str:
        return self.day_names[day - 1] if self.day_names and day <= self.days else f"day {day}"

    @cached_property
    def link_by_id(self) -> dict[str, Link]:
        return {link.id: link for link in self.links}

    @cached_property
    def moves(self) -> dict[tuple[str | None, str, str | None], float]:
        """The length of each (link, start, end) that can be walked."""
        return {(link.id, start, end): length for link in self.links for start, end, length in link.ways}

    @cached_property
    def device_by_id(self) -> dict[str, Device]:
        return {device.id: device for device in self.devices}

    @cached_property
    def reader_by_id(self) -> dict[str, Reader]:
        return {reader.id: reader for reader in self.readers}

    @cached_property
    def reader_numbers(self) -> dict[str, int]:
        return {reader.id: number for number, reader in enumerate(self.readers)}

    @cached_property
    def task_by_id(self) -> dict[str, Task]:
        return {task.id: task for task in self.tasks}

    @cached_property
    def nodes(self) -> dict[str, int]:
        """A number for each node; the office is 0."""
        names = [self.office, *(end for link in self.links for end in (link.source, link.target))]
        return {name: number for number, name in enumerate(dict.fromkeys(names))}

    @cached_property
    def closures(self) -> tuple[frozenset[str], ...]:
        """The links that are closed, for each day."""
        closing = [link for link in self.links if link.closed_days]
        return tuple(frozenset(link.id for link in closing if day in link.closed_days) for day in self.horizon)

    def ends(self, task: Task) -> tuple[str, str]:
        """The nodes that a visit touches: its link's two ends, or its own node twice."""
        if task.node is not None:
            return task.node, task.node
        link = self.link_by_id[task.link or ""]
        return link.source, link.target

    def ways(self, task: Task) -> tuple[tuple[str, str, float], ...]:
        """(start, end, length) of each way to do a task."""
        return self.link_by_id[task.link].ways if task.link else ((*self.ends(task), 0.0),)

    def route_length(self, route: Route) -> float:
        """The metres of a route whose steps can all be walked."""
        here, length = self.office, 0.0
        for step in route.steps:
            if step.link is not None:
                length += self.moves[step.link, here, step.to]
                here = step.to or here
        return length

    def route_seconds(self, route: Route) -> float:
        reading = sum(self.task_by_id[name].seconds for name in route.task_ids())
        return self.route_length(route) / self.reader_by_id[route.reader].speed + reading
