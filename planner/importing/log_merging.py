"""What the sheets of readings add to the log, or correct in it. An import never deletes an entry."""

from __future__ import annotations

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from planner import history
from planner.fieldwork.log import NewEntry, add_entries, fill_values, save_entry
from planner.importing import limits
from planner.importing.draft import Draft
from planner.importing.log_sheets import LogReader
from planner.importing.options import ImportOptions
from planner.importing.reading import LogSheet
from planner.importing.report import FieldEdit, FilePlace, TableChanges, quoted
from planner.importing.schema import INSTRUMENTS, READINGS
from planner.models import Mark, Site
from routing.words import figure

_BATCH = 200
_Key = tuple[dt.date, dt.time | None, str]
_Stored = tuple[int | None, str, str, str]  # id, reader, note, value


@dataclass
class LogDraft:
    added: dict[str, list[NewEntry]] = field(default_factory=dict)  # by tag
    corrected: dict[int, NewEntry] = field(default_factory=dict)  # by the stored entry's id
    filled: dict[int, str] = field(default_factory=dict)  # values for stored entries that have none
    repeats: list[str] = field(default_factory=list)  # rows with the key of an earlier one, and another value
    changes: TableChanges = field(default_factory=lambda: TableChanges(READINGS.name, READINGS.label))

    def save(self, site: Site, user: history.Author) -> None:
        """Call once the instruments are saved."""
        if not (self.added or self.corrected or self.filled):
            return
        ids = dict(site.instruments.values_list("tag", "pk"))
        add_entries(site, {ids[tag]: entries for tag, entries in self.added.items()}, user)
        if self.filled:
            fill_values(site, self.filled)
        for pk, stored in site.marks.select_related("instrument").in_bulk(self.corrected).items():
            stored.reader_name, stored.reason, stored.note = self.corrected[pk].reader, "", self.corrected[pk].remark
            stored.value = self.corrected[pk].value
            save_entry(stored, user)


def merge_log(draft: Draft, logs: list[LogSheet], options: ImportOptions) -> LogDraft:
    """An entry is known by its instrument, date, time and state. A row may give it another reader, note or value."""
    result, given, count = LogDraft(), defaultdict(list), 0
    while logs:  # each sheet is let go once it is read
        for tag, entry in LogReader(logs.pop(0), draft, options).entries():
            given[tag].append(entry)
            if (count := count + 1) > limits.LOG_ROWS:
                problem = _("One import takes at most %s readings. Import them in several parts.")
                draft.report.error(FilePlace(), problem % figure(limits.LOG_ROWS))
                return result
    kept = {instrument.tag for instrument in draft.records(INSTRUMENTS)} if given else set()
    for tag in given.keys() - kept:
        draft.report.error(FilePlace(READINGS.label), _("%s has readings here, but would be deleted.") % quoted(tag))
    disputed = [name for tag, stored in _stored(draft, given) for name in _merge(tag, given[tag], stored, result)]
    if disputed:
        notice = _(
            "Given as skipped, but read by the log: %(count)d, such as %(first)s. Such a reading still counts. "
            "Correct it in the log if it was not made."
        )
        draft.report.notice(FilePlace(READINGS.label), notice % {"count": len(disputed), "first": disputed[0]})
    if result.repeats:
        notice = _(
            "Rows that repeat a tag, date and time with another value: %(count)d, such as %(first)s. The first is "
            "kept. Give each reading its time to keep them all."
        )
        draft.report.notice(
            FilePlace(READINGS.label), notice % {"count": len(result.repeats), "first": result.repeats[0]}
        )
    return result


def _stored(draft: Draft, given: dict[str, list[NewEntry]]) -> Iterator[tuple[str, dict[_Key, _Stored]]]:
    """Each tag with its entries of the dates in question, fetched for a few instruments at a time."""
    ids, tags = {instrument.tag: instrument.pk for instrument in draft.stored["instruments"]}, list(given)
    for batch in (tags[start : start + _BATCH] for start in range(0, len(tags), _BATCH)):
        days = {entry.date for tag in batch for entry in given[tag]}
        marks = Mark.objects.filter(
            instrument__in=[ids[tag] for tag in batch if tag in ids], date__range=(min(days), max(days))
        )
        found: dict[int | None, dict[_Key, _Stored]] = defaultdict(dict)
        columns = "instrument", "date", "time", "state", "pk", "reader_name", "reason", "note", "value"
        for instrument, date, time, state, pk, reader, reason, note, value in marks.order_by().values_list(*columns):
            found[instrument][date, time, state] = pk, reader, reason or note, value
        yield from ((tag, found.pop(ids.get(tag), {})) for tag in batch)


def _merge(tag: str, entries: list[NewEntry], known: dict[_Key, _Stored], log: LogDraft) -> Iterator[str]:
    """Gives the new skips that the log contradicts."""
    read, seen = {date for date, _time, state in known if state == Mark.State.DONE}, dict[_Key, str]()
    for entry in entries:
        key = entry.date, entry.time, entry.state
        if key in seen:
            log.changes.unchanged += 1
            log.repeats += [f"{tag}, {entry.date}"] if entry.value not in ("", seen[key]) else []
            continue
        seen[key] = entry.value
        pk, reader, remark, value = known.get(key, (None, "", "", ""))
        name = f"{tag}, {entry.date}" + (f" {entry.time}" if entry.time else "")
        if pk is None:
            log.added.setdefault(tag, []).append(entry)
            log.changes.added.append(name)
            if entry.state == Mark.State.SKIPPED and entry.date in read:
                yield name
            continue
        new = entry._replace(reader=entry.reader or reader, remark=entry.remark or remark, value=entry.value or value)
        columns = ("reader", reader, new.reader), ("note", remark, new.remark), ("value", value, new.value)
        if differences := [column for column in columns if column[1] != column[2]]:
            if differences == [("value", "", new.value)]:
                log.filled[pk] = new.value
            else:
                log.corrected[pk] = new
            log.changes.changed.append(FieldEdit(name, differences))
        else:
            log.changes.unchanged += 1
