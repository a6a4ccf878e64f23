"""The log as CSV or a workbook, long or wide, and the list of what is due as CSV."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from openpyxl import Workbook
from openpyxl.utils import get_column_letter

from planner.exports.tables import csv_bytes
from planner.fieldwork import Due
from planner.formats.natural import natural_key
from planner.formats.spreadsheet import safe_cell, workbook_bytes
from planner.formats.value_text import quantities_in
from planner.models import Mark, Site
from routing.words import figure

DUE_COLUMNS = ("instrument", "last_read", "due_by", "next_planned", "state")
_MOST_XLSX_ENTRIES = 100_000  # as many as the import takes from one sheet
_MOST_XLSX_COLUMNS = 16_384
_PLAIN_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]*)(?:\.([0-9]+))?")


class LogShape(NamedTuple):
    """Long has a row for each entry. Wide has a row for each date and time, and a column for each quantity."""

    wide: bool = False
    xlsx: bool = False
    first: dt.date | None = None
    last: dt.date | None = None


class TooManyRowsError(ValueError):
    """The message is for the user."""


def log_file(site: Site, shape: LogShape) -> bytes:
    """The `readings` table, as the import takes it."""
    entries = site.marks.filter(date__range=(shape.first or dt.date.min, shape.last or dt.date.max))
    rows = _wide(site, entries) if shape.wide else _long(site, entries)
    if not shape.xlsx:
        return csv_bytes(rows)
    if entries.count() > _MOST_XLSX_ENTRIES:
        raise TooManyRowsError(
            _("A workbook holds at most %s entries. Choose fewer dates, or CSV.") % figure(_MOST_XLSX_ENTRIES)
        )
    workbook, header = Workbook(write_only=True), next(rows)
    if len(header) > _MOST_XLSX_COLUMNS:
        raise TooManyRowsError(
            _("A workbook has too few columns for these instruments. Choose the long shape, or CSV.")
        )
    sheet = workbook.create_sheet("readings")
    sheet.freeze_panes = "A2"
    for column in range(1, len(header) + 1):
        sheet.column_dimensions[get_column_letter(column)].width = 14
    sheet.append([safe_cell(sheet, name) for name in header])
    for row in rows:
        sheet.append([_cell(sheet, value) for value in row])
    return workbook_bytes(workbook)


def _long(site: Site, entries: QuerySet[Mark]) -> Iterator[Sequence[object]]:
    tags = dict(site.instruments.values_list("pk", "tag"))
    yield "tag", "date", "time", "state", "reader", "note", "value"
    rows = entries.values_list("instrument", "date", "time", "state", "reader_name", "reason", "note", "value")
    for pk, date, time, state, reader, reason, note, value in rows.iterator(10_000):
        yield tags[pk], date, time, state, reader, reason or note, _Value(value) if value else None


def _wide(site: Site, entries: QuerySet[Mark]) -> Iterator[Sequence[object]]:
    """A reading with no value is `done`, and a skip is `skipped`. Readers and notes are left out."""
    header, spans = ["date", "time"], {}
    rows = site.instruments.filter(pk__in=entries.values("instrument")).values_list("pk", "tag", "type__quantities")
    for pk, tag, text in sorted(rows, key=lambda row: natural_key(row[1])):
        quantities = quantities_in(text)
        spans[pk] = len(header), len(quantities)
        for one in quantities:
            detail = re.sub(r"[()\[\]]", "", ", ".join(filter(None, one if len(quantities) > 1 else [one.unit])))
            header.append(f"{tag} ({detail})" if detail else tag)
    yield header
    ordered = entries.order_by("date", "time", "-state").values_list("date", "time", "instrument", "state", "value")
    for moment, alike in groupby(ordered.iterator(10_000), key=lambda row: row[:2]):
        row: list[object] = [*moment, *[None] * (len(header) - 2)]
        for _date, _time, pk, state, value in alike:
            first, count = spans[pk]
            row[first] = None if value else state
            for index, part in enumerate(value.split("|", count - 1) if value else ()):
                row[first + index] = _Value(part) if part else None
        yield row


class _Value:
    """Digits, signs and bars alone. It is no text of a user's, so a minus needs no guard against formulas."""

    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        self.text = text

    def __str__(self) -> str:
        return self.text


def _cell(sheet: Any, value: object) -> Any:
    """One number is a number, shown with the decimals that were typed."""
    if isinstance(value, _Value) and (digits := _PLAIN_NUMBER.fullmatch(value.text)) and len(value.text) <= 15:
        cell = safe_cell(sheet, float(value.text))
        cell.number_format = "0." + "0" * len(digits[1]) if digits[1] else "0"
        return cell
    return safe_cell(sheet, str(value)) if isinstance(value, str | _Value) else value


def due_csv(due: Iterable[Due]) -> bytes:
    return csv_bytes([DUE_COLUMNS, *([getattr(row, name) for name in DUE_COLUMNS] for row in due)])
