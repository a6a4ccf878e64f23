"""A sheet's rows as records of typed values, each of which remembers its cell."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from django.utils.translation import gettext as _

from planner.history import as_text
from planner.importing import dates, headings, numbers
from planner.importing.cells import Cell, Row, Sheet, cell_text, keyword
from planner.importing.options import ImportOptions
from planner.importing.report import Heading, Place, Report, SheetUse, UnreadableError, quoted
from planner.importing.schema import ABSENCES, SITE_SETTINGS, Column, Kind, Table
from planner.importing.values import Convention, read_value
from planner.importing.vocabulary import TOTALS, UNKNOWN


@dataclass
class Record:
    """`values` has only the columns that the sheet has, with None for an empty cell."""

    source: str
    row: int | None
    values: dict[str, Any]
    labels: dict[str, str] = field(default_factory=dict)
    failed: set[str] = field(default_factory=set)  # columns whose error has been reported
    rows: dict[str, int | None] = field(default_factory=dict)  # of values gathered from several rows
    length_unknown: bool = False  # said in so many words, where an empty cell could be an oversight

    def place(self, column: str = "") -> Place:
        return Place(self.source, self.rows.get(column, self.row), self.labels.get(column, column))

    def fail(self, column: str, text: str, report: Report) -> None:
        self.failed.add(column)
        report.error(self.place(column), text)


def read_records(
    sheet: Sheet, table: Table, use: SheetUse, options: ImportOptions, report: Report
) -> list[Record] | None:
    """None if the header does not allow reading the sheet."""
    chosen = options.columns.get(sheet.name, {})
    start, found = headings.find_header(sheet, table, chosen)
    header, rows = sheet.rows[start], sheet.rows[start + 1 :]
    place = Place(sheet.name, header[0])
    if start:
        report.notice(place, _("Taken as the header; the rows above it are left out."))
    rows = whole_rows(sheet, header, rows, report)
    found += [headings.unheaded(i, chosen) for i in range(len(found), max((len(c) for _n, c in rows), default=0))]
    rows = _data_rows(sheet, table, header, found, rows, report)
    for heading in found:
        heading.sample = cell_text(next(_column(rows, heading), ""))[:60]
    use.rows = len(rows)
    use.headings = [h for h in found if h.sample or (h.index < len(header[1]) and header[1][h.index] is not None)]
    if not headings.settle(use.headings, table, chosen, place, report):
        return None
    used = [heading for heading in use.headings if heading.column]
    needed = [table.key[0]] if table.model else [column.name for column in table.columns if column.required]
    if missing := [name for name in needed if name not in {heading.column for heading in used}]:
        report.error(place, missing_column(missing[0]))
        return None
    if table is ABSENCES and not _says_who_is_away(use.headings, rows, chosen):
        problem = _(
            "Rows that name no reader, device or gallery would each be a holiday for all. Say what the "
            "other columns stand for, or remove them."
        )
        report.error(place, problem)
        return None
    convention = _convention(sheet, table, used, rows, options, report)
    labels = {heading.column: headings.label(heading) for heading in used}
    for heading in used:
        heading.read_as = _read_as(
            next(_column(rows, heading), None), table.by_name[heading.column], heading, convention
        )
    return [
        _record(Record(sheet.name, number, {}, labels), cells, table, used, convention, report)
        for number, cells in rows
        if not report.full and any(_cell(cells, heading) is not None for heading in found)
    ]


def missing_column(name: str) -> str:
    return _("The column %s is missing. Add it, or say which column stands for it.") % quoted(name)


def _read_as(cell: Cell, column: Column, heading: Heading, convention: Convention) -> str:
    """What a number or a date becomes, for the preview to show beside it."""
    if column.kind in (Kind.NUMBER, Kind.WHOLE, Kind.DATE):
        with suppress(UnreadableError):
            return as_text(read_value(cell, column, convention, heading.unit))
    return ""


def _says_who_is_away(found: list[Heading], rows: list[Row], chosen: dict[str, str]) -> bool:
    """False where a column that was not understood may hold the readers."""
    if any(heading.column == "reader" for heading in found):
        return True
    subjects = [heading for heading in found if heading.column in ABSENCES.key[1:]]
    holidays = [row for row in rows if all(_cell(row[1], heading) is None for heading in subjects)]
    unknown = [heading for heading in found if not heading.column and heading.text not in chosen]
    return not any(list(_column(holidays, heading)) for heading in unknown)


def _cell(cells: list[Cell], heading: Heading) -> Cell:
    return cells[heading.index] if heading.index < len(cells) else None


def _column(rows: list[Row], heading: Heading) -> Iterator[Cell]:
    return (cell for _number, cells in rows if (cell := _cell(cells, heading)) is not None)


def whole_rows(sheet: Sheet, header: Row, rows: list[Row], report: Report) -> list[Row]:
    """Refuse rows of a text file in which a stray separator, such as a decimal comma, has pushed the cells along."""
    if not sheet.separator:
        return rows
    width = len(header[1])
    padded = all(len(cells) > width for _number, cells in rows) and len(rows) > 1
    for number, cells in (row for row in rows if len(row[1]) > width):
        digits = (isinstance(cell, str) and cell.lstrip("-").isdigit() for cell in cells)
        split_number = sheet.separator == "," and not padded and any(a and b for a, b in pairwise(digits))
        if split_number or any(cell is not None for cell in cells[width:]):
            problem = _(
                "The row has %(cells)d cells and the header %(width)d. Put quotes round a value that holds the "
                'separator, such as "12,5".'
            )
            report.error(Place(sheet.name, number), problem % {"cells": len(cells), "width": width})
    return [row if len(row[1]) <= width else (row[0], row[1][:width]) for row in rows]


def _data_rows(
    sheet: Sheet, table: Table, header: Row, found: list[Heading], rows: list[Row], report: Report
) -> list[Row]:
    """Without a row of units, repeats of the header, and a row of totals."""
    rows = [row for row in rows if row[1] != header[1]]
    keys = [heading for heading in found if heading.column == table.key[0]]
    if rows and keys and _cell(rows[0][1], keys[0]) is None:
        cells = {heading.index: _cell(rows[0][1], heading) for heading in found}
        units = {index: "" if cell is None else keyword(str(cell)) for index, cell in cells.items()}
        if all(unit in numbers.UNITS for unit in units.values() if unit):
            for heading in found:
                if heading.column in table.by_name and table.by_name[heading.column].unit:
                    heading.unit = units[heading.index] or heading.unit
            report.notice(Place(sheet.name, rows.pop(0)[0]), _("Taken as the columns' units."))
    if len(rows) > 1:
        first, *others = _filled(rows[-1]) or [None]
        if keyword(str(first)) in TOTALS and all(not isinstance(c, str) or numbers.readings(c)[0] for c in others):
            report.notice(Place(sheet.name, rows.pop()[0]), _("Left out as a row of totals."))
    if len(rows) > 1 and _stands_apart(rows[-1], rows[-2]):
        notice = _("%s stands alone below the table, and is taken as a row of it. Remove it if it is a footnote.")
        report.notice(Place(sheet.name, rows[-1][0]), notice % quoted(_filled(rows[-1])[0]))
    return rows


def _filled(row: Row) -> list[Cell]:
    return [cell for cell in row[1] if cell is not None]


def _stands_apart(row: Row, previous: Row) -> bool:
    return row[0] > previous[0] + 1 and len(_filled(row)) == 1 < len(_filled(previous))


def _convention(
    sheet: Sheet, table: Table, used: list[Heading], rows: list[Row], options: ImportOptions, report: Report
) -> Convention:
    def cells(*kinds: Kind) -> Iterator[Cell]:
        return (cell for h in used if table.by_name[h.column].kind in kinds for cell in _column(rows, h))

    numeric = (Kind.NUMBER, Kind.WHOLE, Kind.SETTING)
    mark = numbers.evident_mark(cells(*numeric), sheet.separator, options.decimal)
    grouping = {"point": ",", "comma": "."}.get(mark)
    for cell in cells(*numeric) if grouping else ():
        if isinstance(cell, str) and str(grouping) in cell and numbers.is_ambiguous(cell):
            notice = _("Numbers like %(text)s have a thousands mark here: it is read as %(number)g.")
            report.notice(Place(sheet.name), notice % {"text": quoted(cell), "number": numbers.readings(cell)[0][mark]})
            break
    order = dates.evident_order(cells(Kind.DATE)) or options.date_order
    for doubt in dates.doubts(list(cells(Kind.DATE)), order):
        report.notice(Place(sheet.name), doubt)
    return Convention(mark, order, sheet.epoch)


def _record(
    record: Record, cells: list[Cell], table: Table, used: list[Heading], convention: Convention, report: Report
) -> Record:
    notes = []
    for heading in sorted(used, key=lambda heading: heading.column == "value"):
        column = _setting_column(record) if heading.column == "value" else table.by_name[heading.column]
        cell = _cell(cells, heading)
        if column.name == "length_m" and keyword(str(cell)) in UNKNOWN:
            cell, record.length_unknown = None, True
        try:
            value = read_value(cell, column, convention, heading.unit)
        except UnreadableError as error:
            record.fail(heading.column, str(error), report)
            continue
        if heading.column == "notes":
            own = headings.stands_for_notes(heading)
            notes += [value if own else f"{heading.text}: {value}"] if value else []
            value = "\n".join(notes) or None
        record.values[heading.column] = value
    return record


def _setting_column(record: Record) -> Column:
    name = keyword(record.values.get("setting") or "").replace(" ", "_")
    return SITE_SETTINGS.by_name.get(name, SITE_SETTINGS.by_name["notes"])
