"""A stored plan turned into dated rounds: the one object behind the dashboard, the exports and the API."""

from planner.schedule.geometry import site_map
from planner.schedule.standing import is_superseded, superseded_among
from planner.schedule.types import (
    Break,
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
from planner.schedule.week import ScheduleError, missed_readings, monday_of, published_for, week_schedule

__all__ = [
    "Break",
    "Day",
    "Leg",
    "MissedReading",
    "Passage",
    "Point",
    "Reading",
    "Round",
    "Schedule",
    "ScheduleError",
    "SiteMap",
    "Stop",
    "Totals",
    "is_superseded",
    "missed_readings",
    "monday_of",
    "published_for",
    "site_map",
    "superseded_among",
    "week_schedule",
]
