"""A sheet's rows as records of typed values, each of which remembers its cell."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from planner.history import as_text
from planner.importing import dates, headings, numbers
from planner.importing.cells import Cell, Formatted, Row, Sheet, cell_text, keyword
from planner.importing.number_formats import shown_number
from planner.importing.options import ImportOptions
from planner.importing.report import FilePlace, Heading, Report, SheetUse, UnreadableError, quoted
from planner.importing.schema import ABSENCES, AXES, GALLERIES, INSTRUMENTS, SITE_SETTINGS, Column, Kind, Table
from planner.importing.table_rows import cell_under, data_rows, fill_down, whole_rows
from planner.importing.values import Convention, read_value
from planner.importing.vocabulary import OFFICE_WORDS, UNKNOWN, VAGUE_PLACES
from routing.words import figure

_SURELY_SECONDS = 30  # no reading takes so many minutes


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
    title: str = ""  # of its sheet or layer
    units: dict[str, str] = field(default_factory=dict)  # that the headings name
    is_place_vague: bool = False  # its `gallery` is headed Location or the like

    def place(self, column: str = "") -> FilePlace:
        return FilePlace(self.source, self.rows.get(column, self.row), self.labels.get(column, column))

    def fail(self, column: str, text: str, report: Report, option: str = "") -> None:
        self.failed.add(column)
        report.error(self.place(column), text, option)


def read_records(
    sheet: Sheet, table: Table, use: SheetUse, options: ImportOptions, report: Report
) -> list[Record] | None:
    """None if the header does not allow reading the sheet."""
    chosen = options.columns.get(sheet.name, {})
    start, found = headings.find_header(sheet, table, chosen)
    header, rows = sheet.rows[start], sheet.rows[start + 1 :]
    place = FilePlace(sheet.name, header[0])
    if is_joined := found[0].is_joined:
        report.notice(place, _("Taken as the header, joined with the row above it."))
        header = header[0], header[1] + [None] * (len(found) - len(header[1]))
    if start > is_joined:
        report.notice(place, _("Taken as the header; the rows above it are left out."))
    rows = whole_rows(sheet, header, rows, report)
    found += [headings.unheaded(i, chosen) for i in range(len(found), max((len(c) for _n, c in rows), default=0))]
    rows = data_rows(sheet, table, header, found, rows, report)
    for heading in found:
        heading.sample = cell_text(next(_column(rows, heading), ""))[:60]
    use.rows = len(rows)
    use.headings = [h for h in found if h.sample or h.text != headings.unheaded(h.index, {}).text]
    if not headings.settle(use.headings, table, chosen, place, report, rows):
        return None
    used = [heading for heading in use.headings if heading.column]
    needed = [table.key[0]] if table.model else [column.name for column in table.columns if column.required]
    if table is GALLERIES and "name" not in {heading.column for heading in used}:
        needed = ["from", "to"]  # an edge list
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
    rows = fill_down(rows, used) if options.fill_down else rows
    convention = _convention(sheet, table, used, rows, options, report)
    labels = {heading.column: headings.label(heading) for heading in used}
    for heading in used:
        _settle_unit(heading, rows, FilePlace(sheet.name, None, labels[heading.column]), options, report)
        heading.read_as = _read_as(
            next(_column(rows, heading), None), table.by_name[heading.column], heading, convention
        )
    units = {heading.column: heading.unit for heading in used}
    is_vague = any(
        one.column == "gallery" and keyword(one.text) in VAGUE_PLACES and one.text not in chosen for one in used
    )
    records = [
        _record(
            Record(sheet.name, number, {}, labels, title=sheet.title, units=units, is_place_vague=is_vague),
            *(cells, table, used, convention, report),
        )
        for number, cells in rows
        if not report.full and any(cell_under(heading, cells) is not None for heading in found)
    ]
    if table is INSTRUMENTS:
        _question_merged_cells(records, report)
    return records


def _settle_unit(heading: Heading, rows: list[Row], place: FilePlace, options: ImportOptions, report: Report) -> None:
    """Where the heading names none."""
    words = keyword(heading.text)
    if heading.column == "chainage_m" and options.station == "100ft":
        heading.unit = heading.unit or "ft"
    if heading.column != "reading_seconds" or heading.unit or re.search("second|segundo", words):
        return
    bare = [
        min(found.values())
        for found, unit in map(numbers.readings, map(_as_typed, _column(rows, heading)))
        if found and not unit
    ]
    if "minut" in words or options.time_unit:
        heading.unit = "min" if "minut" in words or options.time_unit == "minutes" else "s"
    elif bare and min(bare) < _SURELY_SECONDS:
        question = _("The heading names no unit. Is %s minutes or seconds? Choose the unit of reading times.")
        report.error(place, question % figure(min(bare), "g"), "time_unit")
    elif bare:
        report.notice(place, _("The heading names no unit, so these are taken as seconds."))


def _as_typed(cell: Cell) -> str:
    return (shown_number(cell, cell.number_format) or "") if isinstance(cell, Formatted) else str(cell)


def _question_merged_cells(records: list[Record], report: Report) -> None:
    """A row with no type or no place, under one that has it."""
    question = _(
        "This cell is empty, and one above it is not. The likely cause is merged cells, which lose their value in "
        "all rows but the first when they are saved as CSV. Fill it in, or choose to fill empty cells down."
    )
    for columns in ("type",), ("gallery", "junction", *AXES):
        above = ""
        for record in records:
            filled = [name for name in columns if record.values.get(name) is not None or name in record.failed]
            if filled:
                above = filled[0]
            elif above and above not in AXES and keyword(record.values.get("tag") or "") not in OFFICE_WORDS:
                record.fail(above, question, report, "fill_down")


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
    holidays = [row for row in rows if all(cell_under(heading, row[1]) is None for heading in subjects)]
    unknown = [heading for heading in found if not heading.column and heading.text not in chosen]
    return not any(list(_column(holidays, heading)) for heading in unknown)


def _column(rows: list[Row], heading: Heading) -> Iterator[Cell]:
    return (cell for _number, cells in rows if (cell := cell_under(heading, cells)) is not None)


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
            notice = _("Numbers like %(text)s have a thousands mark here: it is read as %(number)s.")
            report.notice(
                FilePlace(sheet.name),
                notice % {"text": quoted(cell), "number": figure(numbers.readings(cell)[0][mark], "g")},
            )
            break
    order = dates.evident_order(cells(Kind.DATE)) or options.date_order
    for doubt in dates.doubts(list(cells(Kind.DATE)), order):
        report.notice(FilePlace(sheet.name), doubt)
    in_estacas = any(one.column == "chainage_m" and "esta" in keyword(one.text) for one in used)
    station = options.station or ("20m" if in_estacas else "100ft" if options.units.endswith("ft") else "")
    return Convention(mark, order, sheet.epoch, options.time_unit, station)


def _record(
    record: Record, cells: list[Cell], table: Table, used: list[Heading], convention: Convention, report: Report
) -> Record:
    notes = []
    for heading in sorted(used, key=lambda heading: heading.column == "value"):
        column = _setting_column(record) if heading.column == "value" else table.by_name[heading.column]
        cell = cell_under(heading, cells)
        if column.name == "length_m" and keyword(str(cell)) in UNKNOWN:
            cell, record.length_unknown = None, True
        try:
            value = read_value(cell, column, convention, heading.unit)
        except UnreadableError as error:
            record.fail(heading.column, str(error), report, error.option)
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
