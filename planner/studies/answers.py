"""What a study finds. A job keeps it, so a field may be added only with a default."""

from __future__ import annotations

from datetime import date
from typing import Literal

from pydantic import BaseModel

from planner.models.snapshot import Measures


class CrewSize(BaseModel):
    """`available` is the seconds in all the crew's shifts. `away` is the reader whose absence costs most readings."""

    readers: int
    measures: Measures
    available: float
    away: str
    missed_when_away: int
    busiest_weekday: int  # Monday is 1
    busiest_share: float  # of that weekday's hours

    @property
    def share(self) -> float:
        return self.measures.seconds / self.available if self.available else 0.0


class Bottleneck(BaseModel):
    """Why a crew of `readers` misses readings. One more of a `device` would leave `missed_after`."""

    kind: Literal["device", "day", "hours", "other"]
    readers: int
    missed: int
    device: str = ""
    missed_after: int = 0
    weekday: int = 1


class CrewAnswer(BaseModel):
    """`sizes` starts with the fewest readers who missed no more than the largest crew did."""

    first: date
    last: date
    present: int
    sizes: tuple[CrewSize, ...]
    is_proven: bool  # that fewer cannot do the work
    bottleneck: Bottleneck | None

    @property
    def weeks(self) -> int:
        return ((self.last - self.first).days + 1) // 7


class SavingsAnswer(BaseModel):
    """`before` is the log's rounds, or where it `is_estimate`, a rule of thumb. Rounds are reader-days."""

    first: date
    last: date
    before: Measures
    planned: Measures
    is_estimate: bool
    is_narrowed: bool = False  # to the weeks that the log has entries for
    is_scaled: bool = False  # a plan ran past the dates, and counts by its share of working days
    unnamed: int = 0  # readings logged with no reader
    left_out: int = 0  # readings of instruments that are no longer active, or cannot be reached
