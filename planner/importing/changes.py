"""What a draft would add, change and delete."""

from __future__ import annotations

import hashlib
from typing import Any

from django.utils.translation import gettext as _

from planner.history import as_text
from planner.importing.draft import Draft, Entry
from planner.importing.report import FieldEdit, Report, TableChanges
from planner.importing.schema import GALLERIES, RECORD_TABLES, SETTINGS, SITE_SETTINGS, Kind, Table
from planner.importing.stock import cell_value, list_text

Difference = tuple[str, Any, Any]


def differences(table: Table, entry: Entry) -> list[Difference]:
    """(column, old, new) for a record that was there before."""
    found = []
    for column in table.stored:
        old = cell_value(entry.before, column)
        if column.kind is not Kind.REFERENCES:
            found.append((column.name, old, cell_value(entry.instance, column)))
        elif column.name in entry.lists:
            found.append((column.name, old, list_text(entry.lists[column.name])))
    if table is GALLERIES:
        found.append(("bends", entry.before.bend_points, entry.instance.bend_points))
    return [(name, old, new) for name, old, new in found if old != new]


def describe(draft: Draft, log: TableChanges, report: Report) -> None:
    """Rows with an error are left out: they are listed as errors."""
    for table in (*RECORD_TABLES, SITE_SETTINGS):
        shown = SETTINGS if table is SITE_SETTINGS else table
        changes = TableChanges(shown.name, shown.label, deleted=list(map(str, draft.deleted[table.name])))
        for entry in draft.entries[table.name].values():
            if entry.record.failed:
                continue
            if entry.before is None:
                changes.added.append(str(entry.instance))
            elif found := differences(table, entry):
                texts = [(name, _text(name, old), _text(name, new)) for name, old, new in found]
                changes.changed.append(FieldEdit(str(entry.instance), texts))
            else:
                changes.unchanged += 1
        if any(changes.counts().values()):
            report.tables.append(changes)
    if any(log.counts().values()):
        report.tables.append(log)
    given = [entry.record.values for entries in draft.entries.values() for entry in entries.values()]
    report.fingerprint = hashlib.sha256(repr((report.tables, given)).encode(errors="replace")).hexdigest()


def _text(column: str, value: Any) -> str:
    return as_text(value) or (_("all") if column == "devices" else "")
