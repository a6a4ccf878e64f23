"""All that the dashboard derives from one week of one plan. A plan never changes, so this is worked out once."""

from __future__ import annotations

import datetime as dt
import gzip
import json
import threading
import uuid
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from planner.formats.languages import active_language
from planner.formats.natural import natural_key
from planner.models import Plan, Site
from planner.models.site import basis_note
from planner.models.snapshot import InstrumentInfo, Snapshot
from planner.schedule import Reading, Round, Schedule, week_schedule
from planner.schedule.drawing import network_data, route_data
from planner.schedule.measures import Measurer
from planner.schedule.withdrawn import withdrawn
from planner.studies.wording import even_loads_note

_COLOURS = 8  # --reader-0 to --reader-7 in dashboard.css
_WEEKS_KEPT = 8


@dataclass(frozen=True)
class PlannedWeek:
    """Locks and publication do change: ask the database for them, never `schedule`."""

    schedule: Schedule
    plan: Plan  # with its documents already read
    key: uuid.UUID = field(default_factory=uuid.uuid4)  # for the templates' caches

    @property
    def snapshot(self) -> Snapshot:
        return self.plan.snapshot

    @property
    def distances_note(self) -> str:
        return basis_note(self.schedule.basis)

    @cached_property
    def visits(self) -> dict[str, list[tuple[dt.date, str]]]:
        """For each task, its dates and readers over the whole plan."""
        visits: dict[str, list[tuple[dt.date, str]]] = {task: [] for task in self.snapshot.tasks}
        for route in sorted(self.plan.solution.routes, key=lambda route: route.day):
            for task in route.task_ids():
                visits[task].append((self.snapshot.date_of(route.day), route.reader))
        return visits

    @cached_property
    def weekdays(self) -> dict[str, tuple[int, ...]]:
        """Each reader's working days. A plan of release 1.0.0 does not have them, so the site's present ones count."""
        readers = self.snapshot.readers
        rows = self.plan.site.readers.in_bulk() if any(info.weekdays is None for info in readers.values()) else {}
        return {
            name: info.weekdays or (rows[info.pk].weekdays if info.pk in rows else tuple(range(1, 8)))
            for name, info in readers.items()
        }

    @cached_property
    def shares(self) -> dict[str, float]:
        return Measurer(self.plan.problem, self.snapshot).shares(self.plan.solution.routes, self.schedule.monday)

    @cached_property
    def even_loads(self) -> str:
        return even_loads_note(self.plan)

    @cached_property
    def colours(self) -> dict[str, int]:
        return {reader: index % _COLOURS for index, reader in enumerate(self.schedule.readers)}

    @cached_property
    def has_turns(self) -> bool:
        return any(leg.is_part for round_ in self.schedule.rounds for leg in round_.legs)

    @cached_property
    def dates(self) -> list[dt.date]:
        """The days worth a column: the weekend only where someone works on it."""
        days = self.schedule.days
        return [day.date for day in (days if days[6].rounds else days[:6] if days[5].rounds else days[:5])]

    @cached_property
    def rounds(self) -> dict[tuple[dt.date, str], Round]:
        return {(round_.date, round_.reader): round_ for round_ in self.schedule.rounds}

    @cached_property
    def readings(self) -> dict[tuple[dt.date, str], tuple[Round, Reading]]:
        return {(round_.date, reading.tag): (round_, reading) for round_, reading in self.schedule.readings()}

    @cached_property
    def instruments(self) -> list[tuple[InstrumentInfo, list[str]]]:
        """In the order of their tags, each with the tasks that read it."""
        found: dict[int, tuple[InstrumentInfo, list[str]]] = {}
        for task, info in self.snapshot.tasks.items():
            for instrument in info.instruments:
                found.setdefault(instrument.pk, (instrument, []))[1].append(task)
        return sorted(found.values(), key=lambda entry: natural_key(entry[0].tag))

    @cached_property
    def map_gzip(self) -> bytes:
        """What static/js/dashboard/week.js draws, as compressed JSON."""
        drawn = self.schedule.map
        rounds = [route_data(one, drawn) | {"colour": self.colours[one.reader]} for one in self.schedule.rounds]
        data = {"network": network_data(drawn), "rounds": rounds}
        return gzip.compress(json.dumps(data, separators=(",", ":")).encode(), compresslevel=5)


@dataclass
class _Slot:
    lock: threading.Lock = field(default_factory=threading.Lock)
    week: PlannedWeek | None = None


@lru_cache(maxsize=_WEEKS_KEPT)
def _slot(key: Hashable) -> _Slot:
    return _Slot()


def planned_week(site: Site, plan: Plan, monday: dt.date) -> PlannedWeek:
    # A restored database can hand out an id again, so the moment of making is part of the key.
    left_out = withdrawn(site, plan, monday, monday + dt.timedelta(days=6))
    slot = _slot((plan.pk, plan.created_at, monday, left_out, active_language()))
    with slot.lock:  # People who open a new plan together wait for one computation, instead of each running it.
        if slot.week is None:
            slot.week = PlannedWeek(week_schedule(plan, monday), plan)
        return slot.week
