"""The log, and the list of what is due, as CSV."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain

from planner.exports.tables import csv_bytes
from planner.fieldwork import Due
from planner.models import Site

DUE_COLUMNS = ("instrument", "last_read", "due_by", "next_planned", "state")


def log_csv(site: Site) -> bytes:
    """The `readings` table, long, as the import takes it."""
    tags = dict(site.instruments.values_list("pk", "tag"))
    entries = site.marks.values_list("instrument", "date", "time", "state", "reader_name", "reason", "note")
    rows = (
        (tags[pk], date, time, state, reader, reason or note)
        for pk, date, time, state, reader, reason, note in entries.iterator(10_000)
    )
    return csv_bytes(chain([("tag", "date", "time", "state", "reader", "note")], rows))


def due_csv(due: Iterable[Due]) -> bytes:
    return csv_bytes([DUE_COLUMNS, *([getattr(row, name) for name in DUE_COLUMNS] for row in due)])
