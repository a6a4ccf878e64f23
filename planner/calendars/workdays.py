"""Who can make a reading, and so on which weekdays it can be made."""

from __future__ import annotations

from collections.abc import Iterable

from planner.calendars.days import MONDAY_TO_FRIDAY, Weekdays, weekday
from routing.check import can_take
from routing.problem import Device, Reader


def working_weekdays(readers: Iterable[Reader], device: Device | None) -> Weekdays:
    """Those of the readers who can use the device; Monday to Friday where nobody can."""
    days = frozenset(weekday(day) for reader in readers if can_take(reader, device) for day in reader.days or ())
    return days or MONDAY_TO_FRIDAY
