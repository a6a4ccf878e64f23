"""A week of a plan as people use it. Clock times are the site's own; lengths are metres; names are plain text."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from uuid import UUID

from planner.models.snapshot import ListedBreach

Point = tuple[float, float, float]  # x, y, elevation


@dataclass(frozen=True, slots=True)
class Break:
    starts: dt.time
    ends: dt.time
    seconds: float


@dataclass(frozen=True, slots=True)
class Reading:
    """One instrument read once. `order` counts from 1 through the round, in walking order."""

    order: int
    instrument_id: int  # the site's row, which may since have been renamed or deleted
    tag: str
    type: str
    device: str  # empty where none is needed
    task: str  # the id in the plan's problem
    gallery: str  # empty for an instrument at a junction
    junction: str  # empty for an instrument in a gallery
    chainage_m: float | None
    point: Point
    at: dt.time
    seconds: float
    moved: bool = False  # off the days of its calendar, because those could not be worked
    round: str = ""  # its named round
    break_after: Break | None = None


@dataclass(frozen=True, slots=True)
class Stop:
    """A numbered place of work: one reading pass along a gallery, or a halt at a junction."""

    number: int
    leg: int  # index into Round.legs of the pass, or of the leg that arrives here; -1 before the first leg
    gallery: str
    junction: str
    point: Point
    at: dt.time
    readings: tuple[Reading, ...]
    turn_at_m: float | None = None  # the chainage at which this pass turns back

    @property
    def place(self) -> str:
        return self.gallery or self.junction


@dataclass(frozen=True, slots=True)
class Leg:
    """One pass along a gallery, to its end or to a turn. `path` runs in the direction walked, bends included."""

    gallery: str
    kind: str
    start: str
    end: str
    forwards: bool  # from the gallery's `from` end, where its chainage is 0
    path: tuple[Point, ...]
    length_m: float
    distance_m: float  # the effort: the level metres on foot that take as long
    climb_m: float
    descent_m: float
    leaves: dt.time
    arrives: dt.time
    stop: int | None  # the number of the stop, on a reading pass
    driven: bool = False
    turn_at_m: float | None = None  # the chainage at which it ends and the reader turns back
    is_part: bool = False  # it starts or ends inside the gallery


@dataclass(frozen=True, slots=True)
class Round:
    """One reader's walk on one day, from the office back to it. `length_m` is walked or driven."""

    date: dt.date
    reader: str
    reader_id: int | None  # None for the extra reader of a what-if
    devices: tuple[str, ...]
    legs: tuple[Leg, ...]
    stops: tuple[Stop, ...]
    starts: dt.time
    ends: dt.time
    length_m: float
    distance_m: float
    climb_m: float
    walking_seconds: float
    reading_seconds: float
    shift_seconds: float | None
    locked: bool = False
    driven_m: float = 0.0
    driving_seconds: float = 0.0
    rest: Break | None = None

    @property
    def readings(self) -> tuple[Reading, ...]:
        return tuple(reading for stop in self.stops for reading in stop.readings)

    @property
    def walked_m(self) -> float:
        return self.length_m - self.driven_m

    @property
    def work_seconds(self) -> float:
        return self.walking_seconds + self.driving_seconds + self.reading_seconds

    @property
    def seconds(self) -> float:
        """From start to end, with the break."""
        return self.work_seconds + (self.rest.seconds if self.rest else 0.0)

    @property
    def shift_share(self) -> float | None:
        """The part of the shift that the round fills, from 0 to 1."""
        return self.seconds / self.shift_seconds if self.shift_seconds else None


@dataclass(frozen=True, slots=True)
class MissedReading:
    """A reading that its calendar asks for and that the plan has no room for."""

    due: dt.date
    tag: str
    type: str
    device: str
    task: str
    gallery: str
    junction: str
    priority: int
    reason: str = ""

    @property
    def place(self) -> str:
        return self.gallery or self.junction


@dataclass(frozen=True, slots=True)
class Day:
    date: dt.date
    rounds: tuple[Round, ...]
    holiday: str | None = None  # its name, which may be empty; None on other days


@dataclass(frozen=True, slots=True)
class Totals:
    rounds: int
    readers: int
    readings: int
    moved: int
    missed: int
    length_m: float
    distance_m: float
    climb_m: float
    walking_seconds: float
    reading_seconds: float
    driven_m: float = 0.0
    driving_seconds: float = 0.0

    @property
    def walked_m(self) -> float:
        return self.length_m - self.driven_m

    @property
    def work_seconds(self) -> float:
        return self.walking_seconds + self.driving_seconds + self.reading_seconds


@dataclass(frozen=True, slots=True)
class Passage:
    """A gallery as the plan knew it, for drawing the network under the routes."""

    name: str
    kind: str
    start: str
    end: str
    path: tuple[Point, ...]


@dataclass(frozen=True, slots=True)
class SiteMap:
    """Every junction has a place. Where `schematic`, the places are a diagram and not metres."""

    office: str
    junctions: dict[str, Point]
    galleries: dict[str, Passage]
    schematic: bool


@dataclass(frozen=True, slots=True)
class Schedule:
    """Seven days from `monday`. With `reader` set, the days hold that reader's rounds only."""

    site_id: int
    site_key: UUID
    site: str
    time_zone: str
    plan_id: int
    version: int
    published: bool
    superseded: bool
    planned_at: dt.datetime
    monday: dt.date
    reader: str | None
    readers: tuple[str, ...]  # also those with no round this week
    days: tuple[Day, ...]
    missed: tuple[MissedReading, ...]
    totals: Totals
    map: SiteMap
    breaches: tuple[ListedBreach, ...] = ()  # that following the plan leaves
    split_rounds: tuple[str, ...] = ()  # named rounds that found no room on one reader's round
    day: dt.date | None = None  # where only this one has its rounds
    sequence: int = 0  # of its publication
    published_at: dt.datetime | None = None
    basis: str = ""  # a `Gallery.Basis`, if some ways are made up

    @property
    def sunday(self) -> dt.date:
        return self.days[-1].date

    @property
    def rounds(self) -> tuple[Round, ...]:
        """By date, then in the order of `readers`."""
        return tuple(round_ for day in self.days for round_ in day.rounds)

    def readings(self) -> Iterator[tuple[Round, Reading]]:
        """Every reading of the week with its round, in walking order."""
        return ((round_, reading) for round_ in self.rounds for reading in round_.readings)
