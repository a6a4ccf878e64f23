"""What a stored plan keeps of its site, so that later edits never change it.

Every dictionary is keyed by the ids of the plan's Problem: names for junctions, galleries and readers, and task ids.
A `pk` points at the site's row, which may since have been renamed or deleted.
"""

from __future__ import annotations

import datetime
from collections.abc import Iterable
from typing import Literal

from pydantic import BaseModel, ConfigDict

from planner.calendars.wording import breach_text
from planner.formats.languages import Phrase
from planner.formats.natural import natural_key


class _Frozen(BaseModel):
    model_config = ConfigDict(frozen=True)


class JunctionInfo(_Frozen):
    pk: int | None = None
    x: float | None = None
    y: float | None = None
    elevation: float | None = None


class GalleryInfo(_Frozen):
    """`length` is true metres, where the Problem's link has the effort. `up` and `down` run from `start`."""

    pk: int | None = None
    start: str
    end: str
    length: float
    kind: str = "gallery"
    one_way: bool = False
    up: float = 0.0
    down: float = 0.0
    bends: tuple[tuple[float, float, float | None], ...] = ()
    driving_speed: float | None = None  # metres a second


class Piece(_Frozen):
    """The part of a gallery between two chainages. A gallery in which readers may turn back is several links."""

    gallery: str
    from_m: float
    to_m: float


class ReaderInfo(_Frozen):
    """`pk` is None for the extra reader of a what-if. `shift_seconds` is the whole shift, reserve and break included.

    `weekdays` is None in a plan of release 1.0.0.
    """

    pk: int | None = None
    speed: float
    shift_seconds: float
    away: tuple[datetime.date, ...] = ()
    weekdays: tuple[int, ...] | None = None


class InstrumentInfo(_Frozen):
    pk: int
    tag: str
    chainage_m: float | None = None
    priority: int = 3


class TaskInfo(_Frozen):
    """Instruments of one type and calendar in one place. `reading_seconds` is for each of them.

    `alert` names the alert levels that apply to it. In a plan of release 1.0.0 each of those is a task of its own, as
    is a skipped reading that is offered `again`.
    """

    type: str
    calendar: str
    device: str | None = None
    gallery: str | None = None
    junction: str | None = None
    reading_seconds: float = 0.0
    instruments: tuple[InstrumentInfo, ...]
    alert: str = ""
    again: bool = False
    round: str = ""

    @property
    def place(self) -> str:
        return self.gallery or self.junction or ""


class MovedReading(_Frozen):
    """Read on `date`, because `due`, which its calendar asks for, cannot work."""

    task: str
    date: datetime.date
    due: datetime.date


class MissedReading(_Frozen):
    """Due on `date`, and in no round."""

    task: str
    date: datetime.date
    reason: Phrase = Phrase()


class ListedBreach(_Frozen):
    """A breach that following the plan leaves. The fields are those of `calendars.breaches.DutyResult`."""

    instruments: dict[int, str]  # tags by pk
    calendar: str
    kind: Literal["period", "gap"]
    first: datetime.date
    last: datetime.date
    due: datetime.date
    asked: int
    found: int
    cause: Phrase

    @property
    def tags(self) -> list[str]:
        return sorted(self.instruments.values(), key=natural_key)

    @property
    def what(self) -> str:
        return breach_text(self.kind, self.asked, self.found)


class PlanDuties(_Frozen):
    """What a plan was made for, and what it leaves undone. It is small, for pages that need no more of the plan.

    `followed` lists all instruments that were active, due or not, under a digest of their calendars and alert levels.
    It is None in a plan of release 1.0.0.
    """

    followed: dict[str, tuple[int, ...]] | None = None
    breaches: tuple[ListedBreach, ...] = ()
    open_from: datetime.date | None = None  # it put nothing new on earlier days


class Measures(_Frozen):
    """Some rounds in true metres and hours. `seconds` is work, without breaks.

    `fullest` is the largest share of a shift that one of them fills. `effort_m` is what the solver keeps low: the level
    metres on foot that would take as long as all the walking, climbing and driving.
    """

    rounds: float = 0
    readers: int = 0  # on the busiest day
    readings: float = 0
    walked_m: float = 0.0
    driven_m: float = 0.0
    climb_m: float = 0.0
    seconds: float = 0.0
    fullest: float = 0.0
    effort_m: float = 0.0
    moved: float = 0
    missed: float = 0

    @property
    def length_m(self) -> float:
        return self.walked_m + self.driven_m


class PlanFigures(_Frozen):
    """A plan's own measures, and those of the plans that were made to set beside it.

    `uneven` is without even loads. `unchanged` is a what-if's site as it is; the two count as alike where `is_noise`.
    """

    own: Measures | None = None
    uneven: Measures | None = None
    unchanged: Measures | None = None
    is_noise: bool = False


class Snapshot(_Frozen):
    """Day 1 of the Problem is `start`. Cycles count from the Monday `origin`. Nobody works on `holidays`."""

    site: str
    time_zone: str = "UTC"
    day_start: datetime.time = datetime.time(8)
    start: datetime.date
    origin: datetime.date
    planned_from: datetime.date | None = None  # the first day with rounds, where it was made after `start`
    office: str
    junctions: dict[str, JunctionInfo]
    galleries: dict[str, GalleryInfo]
    pieces: dict[str, Piece] = {}
    readers: dict[str, ReaderInfo]
    break_seconds: float = 0.0
    break_after_seconds: float = 0.0
    devices: dict[str, int] = {}
    tasks: dict[str, TaskInfo]
    holidays: dict[datetime.date, Phrase] = {}
    moved: tuple[MovedReading, ...] = ()
    missed: tuple[MissedReading, ...] = ()
    basis: str = ""  # a `Gallery.Basis`, if some ways are made up

    def piece(self, link: str) -> Piece:
        """What a link of the Problem stands for: most are a whole gallery."""
        return self.pieces.get(link) or Piece(gallery=link, from_m=0.0, to_m=self.galleries[link].length)

    def break_in(self, work_seconds: float) -> float:
        """The seconds of rest in a round with so much work."""
        return self.break_seconds if work_seconds > self.break_after_seconds + 1e-3 else 0.0

    def count_readings(self, visits: Iterable[str]) -> int:
        """A visit to a task is one reading of each of its instruments."""
        return sum(len(self.tasks[name].instruments) for name in visits)

    def date_of(self, day: int) -> datetime.date:
        return self.start + datetime.timedelta(days=day - 1)

    def day_of(self, date: datetime.date) -> int:
        return (date - self.start).days + 1
