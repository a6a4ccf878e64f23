"""A stored plan turned into dated rounds: the one object behind the dashboard, the exports and the API."""

from planner.schedule.types import (
    Day,
    Leg,
    MissedReading,
    Passage,
    Point,
    Reading,
    Round,
    Schedule,
    SiteMap,
    Stop,
    Totals,
)

__all__ = [
    "Day",
    "Leg",
    "MissedReading",
    "Passage",
    "Point",
    "Reading",
    "Round",
    "Schedule",
    "SiteMap",
    "Stop",
    "Totals",
]
