"""The week as CSV: a row for each reading in walking order, then a row for each missed one."""

from __future__ import annotations

from collections.abc import Iterator

from planner.exports.tables import csv_bytes
from planner.exports.wording import clock
from planner.schedule import MissedReading, Reading, Schedule

# Programs read these names and the values of `status`, so they are not translated.
COLUMNS = (
    *("date", "reader", "order", "gallery", "instrument", "type", "device"),
    *("junction", "chainage_m", "time", "status", "due", "round", "break_after_minutes", "basis"),
)


def render(schedule: Schedule) -> bytes:
    rows = (row | {"basis": schedule.basis} for row in _rows(schedule))
    return csv_bytes([COLUMNS, *([row.get(column) for column in COLUMNS] for row in rows)])


def _rows(schedule: Schedule) -> Iterator[dict[str, object]]:
    for round_, reading in schedule.readings():
        yield _instrument(reading) | {
            "date": round_.date,
            "reader": round_.reader,
            "order": reading.order,
            "chainage_m": reading.chainage_m,
            "time": clock(reading.at),
            "status": "moved" if reading.moved else "planned",
            "round": reading.round,
            "break_after_minutes": round(reading.break_after.seconds / 60, 2) if reading.break_after else None,
        }
    # With no date, reader or order, a missed reading cannot pass for a planned one, even where `status` is ignored.
    for missed in schedule.missed:
        yield _instrument(missed) | {"status": "missed", "due": missed.due}


def _instrument(reading: Reading | MissedReading) -> dict[str, object]:
    return {
        "gallery": reading.gallery,
        "junction": reading.junction,
        "instrument": reading.tag,
        "type": reading.type,
        "device": reading.device,
    }
