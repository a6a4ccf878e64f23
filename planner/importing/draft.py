"""The site as it would be after an import, built and validated in memory. Nothing here writes."""

from __future__ import annotations

import copy
import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.utils.translation import gettext as _

from planner.calendars.wording import taken_as
from planner.calendars.words import AmbiguousWordsError, rule_from_words
from planner.formats.natural import folded
from planner.importing.cells import plain
from planner.importing.records import Record, missing_column
from planner.importing.report import Assumption, FilePlace, Report, UnreadableError, quoted
from planner.importing.schema import CALENDARS, READERS, RECORD_TABLES, SITE_SETTINGS, Column, Kind, Table
from planner.importing.stock import Names, load_records
from planner.importing.values import Convention, read_value
from planner.importing.vocabulary import ALL, NONE
from planner.models import Calendar, Site
from planner.models.fields import NAME_LENGTH

_NOTHING = (*NONE, "-", "n/a")


@dataclass
class Entry:
    """A record that the import names. `before` is a copy from before the import, or None for a new record."""

    instance: Any
    before: Any
    record: Record
    lists: dict[str, list[Any] | None] = field(default_factory=dict)  # many-to-many columns; None is all


class Draft:
    def __init__(self, site: Site, unread: set[str], report: Report, assumed: dict[str, str]) -> None:
        self.site, self.unread, self.report = copy.copy(site), unread, report
        self.stored = load_records(site)
        self.names = {table.name: Names(table, self.stored[table.name]) for table in RECORD_TABLES if table.named}
        self.entries: dict[str, dict[int, Entry]] = defaultdict(dict)  # by the identity of the instance
        self.deleted: dict[str, list[Any]] = defaultdict(list)
        self.assumed = assumed  # what the user has put in place of assumptions
        self.grid: Any = None  # a `SiteGrid`, once coordinates need one
        self._said: set[tuple[str, str]] = set()

    def records(self, table: Table) -> list[Any]:
        """The table as it would be."""
        gone = set(map(id, self.deleted[table.name]))
        new = [entry.instance for entry in self.entries[table.name].values() if entry.before is None]
        return [record for record in self.stored[table.name] if id(record) not in gone] + new

    def assume(self, key: str, text: str, usual: str, column: Column) -> Any:
        """List an assumption, and give its value: the user's, or else the usual one."""
        typed = self.assumed.get(key, usual).strip()
        self.report.assumptions.append(Assumption(key, text, typed))
        try:
            value = read_value(typed or None, column, Convention("point" if "." in typed else "comma"))
            if value is None and column.required:
                raise UnreadableError(_("Give a value."))
        except UnreadableError as error:
            self.report.error(FilePlace(text), str(error))
            return read_value(usual or None, column, Convention("point"))
        return value

    def touch(self, table: Table, instance: Any, record: Record) -> Entry:
        """Call before changing an instance."""
        entries = self.entries[table.name]
        if id(instance) not in entries:
            entries[id(instance)] = Entry(instance, copy.copy(instance) if instance.pk else None, record)
        return entries[id(instance)]

    def merge(self, table: Table, records: list[Record]) -> None:
        """Add each record, or update the one that it names."""
        typed = {record.values.get(table.key[0]) for record in records}
        unclaimed = defaultdict(list)
        for instance in () if table.named else self.stored[table.name]:
            unclaimed[_key(table, {c.name: getattr(instance, c.field) for c in table.columns})].append(instance)
        for record in records:
            if self.report.full:
                return
            values = self._resolved(table, record)
            if table.named:
                instance = self._by_name(table, record, typed)
            else:
                instance = _claim(unclaimed[_key(table, values)], values.get("to"))
            if instance is None:
                instance = table.model(site=self.site)
                if table.named and table.key[0] not in record.failed and (name := values[table.key[0]]):
                    self.names[table.name].add(name, instance)
            elif table.named:
                del values[table.key[0]]
            self.fill(table, self.touch(table, instance, record), values)

    def fill(self, table: Table, entry: Entry, values: dict[str, Any]) -> None:
        """Set the values and validate. An empty cell gives the default; a column that is absent changes nothing."""
        instance, record = entry.instance, entry.record
        for column in table.stored:
            if column.name in record.failed:
                continue
            if column.name not in values:
                if column.required and entry.before is None:
                    record.failed.add(column.name)
                    self._say_once(FilePlace(record.source), column.name, missing_column(column.name))
            elif column.required and values[column.name] is None:
                record.fail(column.name, _("This cell must be filled in."), self.report)
            elif column.kind is Kind.REFERENCES:
                entry.lists[column.name] = values[column.name]
                if table is READERS:
                    instance.all_devices = values[column.name] is None
            else:
                value = values[column.name]
                default = None if column.refers_to else table.model._meta.get_field(column.field).get_default()
                setattr(instance, column.field, default if value is None else value)
        if "bends" in record.values:
            instance.bends = record.values["bends"]
        self._validate(table, instance, record)

    def reference(self, record: Record, column: Column, name: str) -> Any:
        """The record of this name, or None after an error."""
        names = self.names[column.refers_to]
        try:
            return (self._calendar_in_words(record, column, name) if names.table is CALENDARS else None) or names.find(
                name
            )
        except AmbiguousWordsError as error:
            record.fail(column.name, str(error), self.report)
            return None
        except UnreadableError as error:
            if not column.required and column.kind is Kind.REFERENCE and plain(name) in _NOTHING:
                return None
            record.failed.add(column.name)
            if column.refers_to in self.unread:
                return None
            if names.table is CALENDARS:
                words = _("Words such as weekly, 2x/month or every 45 days need no table.")
                self.report.error(record.place(column.name), f"{error} {words}")
            elif names.exact:
                self.report.error(record.place(column.name), str(error))
            else:
                problem = _("The site has no %s yet. Add that table to the import.") % names.table.label.lower()
                self._say_once(record.place(column.name), column.refers_to, f"{error} {problem}")
            return None

    def _calendar_in_words(self, record: Record, column: Column, name: str) -> Any:
        """Where the site has no calendar of this name, words such as `monthly` make one."""
        names = self.names[CALENDARS.name]
        if names.alike(name) or CALENDARS.name in self.unread or len(name) > NAME_LENGTH:
            return None
        if not (rule := rule_from_words(name)):
            return None
        if unaccented := [calendar for other, calendar in names.exact.items() if folded(other) == folded(name)]:
            return unaccented[0]
        self.merge(CALENDARS, [Record(record.source, record.row, {"name": name} | Calendar.values_for(rule))])
        self.report.notice(record.place(column.name), taken_as(rule))
        return names.find(name)

    def _resolved(self, table: Table, record: Record) -> dict[str, Any]:
        values = dict(record.values)
        for column in table.columns:
            if column.refers_to and (text := values.get(column.name)) is not None:
                resolve = self.reference if column.kind is Kind.REFERENCE else self._references
                values[column.name] = resolve(record, column, text)
        return values

    def _references(self, record: Record, column: Column, text: str) -> list[Any] | None:
        known = self.names[column.refers_to]
        names = [name.strip().replace(r"\|", "|") for name in re.split(r"(?<!\\)\|", text)]
        if plain(text) in NONE:
            return []
        if len(names) == 1 and not known.alike(names[0]):
            if plain(text) in ALL:
                return list(known.exact.values()) if column.required else None
            names = [name.strip() for name in re.split("[,;]", names[0])]
        found = [self.reference(record, column, name) for name in names if name]
        return list({id(instance): instance for instance in found if instance is not None}.values())

    def _by_name(self, table: Table, record: Record, typed: set[Any]) -> Any:
        column, names = table.key[0], self.names[table.name]
        name = record.values.get(column)
        for instance in names.alike(name) if name else ():
            entry = self.entries[table.name].get(id(instance))
            twin = str(instance) != name and str(instance) in typed
            if twin and (table.tells_case_apart or entry is None):
                notice = _("%(name)s and %(other)s differ only in spelling, and are kept apart.")
                self.report.notice(record.place(column), notice % {"name": quoted(name), "other": quoted(instance)})
            elif entry is None:
                return instance
            else:
                problem = _("%(name)s is given twice: it is also in %(place)s.")
                record.fail(column, problem % {"name": quoted(name), "place": entry.record.place()}, self.report)
                break
        return None

    def _validate(self, table: Table, instance: Any, record: Record) -> None:
        columns = {column.field: column.name for column in table.stored}
        skipped = [f.name for f in instance._meta.fields if f.is_relation or columns.get(f.name) in record.failed]
        try:
            instance.clean_fields(exclude=skipped + (["name"] if table is SITE_SETTINGS else []))
            if not record.failed:
                instance.clean()
        except ValidationError as error:
            for name, texts in error.update_error_dict({}).items():
                column = "" if name == NON_FIELD_ERRORS else columns.get(name, name)
                record.fail(column, " ".join(text for each in texts for text in each.messages), self.report)

    def _say_once(self, place: FilePlace, subject: str, text: str) -> None:
        if (place.source, subject) not in self._said:
            self._said.add((place.source, subject))
            self.report.error(place, text)


def _key(table: Table, values: dict[str, Any]) -> tuple[str, ...]:
    return tuple(plain(str(values.get(name) or "")) for name in table.key)


def _claim(candidates: list[Any], end: Any) -> Any:
    """Dated records can repeat, as when two devices are away at once; each stored one is matched once at most."""
    if not candidates:
        return None
    return candidates.pop(next((index for index, found in enumerate(candidates) if found.end == end), 0))
