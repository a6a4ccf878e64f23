"""Writes a valid draft and its history in batches, so that the queries do not grow row by row."""

from __future__ import annotations

from typing import Any

from django.utils.translation import gettext as _

from planner import history
from planner.importing.changes import differences
from planner.importing.draft import Draft, Entry
from planner.importing.report import Report
from planner.importing.schema import JUNCTIONS, RECORD_TABLES, SITE_SETTINGS, Kind, Table
from planner.importing.stock import load_records

_BATCH = 500


def save_draft(draft: Draft, file_names: list[str], user: history.Author, report: Report) -> None:
    """Call inside a transaction."""
    written = {table.name: _to_write(draft, table) for table in (*RECORD_TABLES, SITE_SETTINGS)}
    if draft.site.pk is None or written[SITE_SETTINGS.name]:
        draft.site.save()
    if any(entry.instance.office for entry in written[JUNCTIONS.name]):
        JUNCTIONS.model.objects.filter(site=draft.site, office=True).update(office=False)
    for table in RECORD_TABLES:
        _write(table, written[table.name])
    for table in reversed(RECORD_TABLES):
        _delete(table, draft.deleted[table.name], user)
    if report.changes_anything:
        _record_history(draft, written, user)
        note = _("Imported %(files)s. %(summary)s.") % {"files": ", ".join(file_names), "summary": report.summary}
        history.record_note(user, draft.site, note)


def _to_write(draft: Draft, table: Table) -> list[Entry]:
    return [entry for entry in draft.entries[table.name].values() if entry.before is None or differences(table, entry)]


def _write(table: Table, entries: list[Entry]) -> None:
    changed = [entry for entry in entries if entry.before is not None]
    table.model.objects.bulk_create([entry.instance for entry in entries if entry.before is None], _BATCH)
    # An upsert, since bulk_update builds a CASE for every value and is many times slower.
    fields = [f.name for f in table.model._meta.concrete_fields if f.name not in ("id", "site", "user")]
    table.model.objects.bulk_create(
        [entry.instance for entry in changed], _BATCH, update_conflicts=True, unique_fields=["id"], update_fields=fields
    )
    for column in table.stored:
        if column.kind is Kind.REFERENCES:
            _write_list(table, column.name, [entry for entry in entries if column.name in entry.lists])


def _write_list(table: Table, name: str, entries: list[Entry]) -> None:
    field = table.model._meta.get_field(name)
    through, owner, member = field.remote_field.through, field.m2m_field_name(), field.m2m_reverse_field_name()
    for batch in _batches([entry.instance.pk for entry in entries if entry.before is not None]):
        through.objects.filter(**{f"{owner}__in": batch}).delete()
    links = [through(**{owner: e.instance, member: target}) for e in entries for target in e.lists[name] or ()]
    through.objects.bulk_create(links, _BATCH)


def _delete(table: Table, records: list[Any], user: history.Author) -> None:
    history.record_deletion(user, *records)
    for batch in _batches([record.pk for record in records]):
        table.model.objects.filter(pk__in=batch).delete()


def _record_history(draft: Draft, written: dict[str, list[Entry]], user: history.Author) -> None:
    stored = load_records(draft.site) | {SITE_SETTINGS.name: [draft.site]}
    for name, entries in written.items():
        now = {record.pk: record for record in stored[name]}
        pairs = [(entry.before, now[entry.instance.pk]) for entry in entries]
        history.record_additions(user, [new for old, new in pairs if old is None])
        history.record_edits(user, [(new, history.values_of(old), history.values_of(new)) for old, new in pairs if old])


def _batches(items: list[int]) -> list[list[int]]:
    return [items[start : start + _BATCH] for start in range(0, len(items), _BATCH)]
