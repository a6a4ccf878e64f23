"""The device table: who holds what each day."""

from __future__ import annotations

import datetime as dt
import math
from typing import NamedTuple

from planner.views.dashboard.planned import PlannedWeek
from routing.problem import Device


class Holding(NamedTuple):
    """`stock` is None for a device with no count."""

    date: dt.date
    holders: list[tuple[str, int]]  # reader and colour
    stock: int | None


def holdings(week: PlannedWeek) -> list[tuple[Device, list[Holding]]]:
    return [(device, [_holding(week, device, date) for date in week.dates]) for device in week.plan.problem.devices]


def _holding(week: PlannedWeek, device: Device, date: dt.date) -> Holding:
    rounds = week.schedule.days[date.weekday()].rounds
    holders = [(round_.reader, week.colours[round_.reader]) for round_ in rounds if device.id in round_.devices]
    stock = device.stock(week.snapshot.day_of(date))
    return Holding(date, holders, None if math.isinf(stock) else int(stock))
