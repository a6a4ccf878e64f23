"""Files to records and drawn lines. Nothing here touches the database."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from django.utils.translation import gettext as _

from planner.importing import headings
from planner.importing.cells import CellBudget, Sheet, keyword
from planner.importing.delimited import read_delimited
from planner.importing.drawings.lines import Drawing
from planner.importing.options import ImportOptions
from planner.importing.records import Record, read_records
from planner.importing.report import FilePlace, Report, SheetUse, UnreadableError, quoted
from planner.importing.schema import INSTRUMENTS, READINGS, TABLES, Table
from planner.importing.sources import GEOJSON_ENDINGS, TEXT_ENDINGS, WORKBOOK_ENDINGS, Source, size_problem
from planner.importing.vocabulary import GUIDE_SHEETS, heads_a_log
from planner.importing.workbooks import read_workbook


class LogSheet(NamedTuple):
    """It is read once the site's tags are known. `is_guess` where neither its name nor the user says that it is one."""

    sheet: Sheet
    use: SheetUse
    is_guess: bool


@dataclass
class Content:
    records: dict[str, list[Record]] = field(default_factory=lambda: defaultdict(list))  # for each table given
    drawings: list[Drawing] = field(default_factory=list)
    logs: list[LogSheet] = field(default_factory=list)
    unread: set[str] = field(default_factory=set)  # tables with a file that failed: their names are not known


def read_sources(sources: Sequence[Source], options: ImportOptions, report: Report) -> Content:
    content, budget = Content(), CellBudget(heads_a_log)
    if problem := size_problem(sources):
        report.error(FilePlace(), problem)
        return content
    unclear: list[Sheet] = []
    for source in sources:
        errors = report.error_count
        sheets = []
        try:
            sheets = _read_file(source, content, options, budget, report)
        except UnreadableError as error:
            report.error(FilePlace(source.name, error.row), str(error), error.option)
        if report.error_count > errors:
            table = headings.table_named(source.stem)
            content.unread.update([table.name] if table else TABLES)
        for sheet in sheets:
            if _may_be_typeless_register(sheet, options):
                unclear.append(sheet)
            else:
                _read_sheet(sheet, content, options, budget, report)
    has_register = any(one.table == INSTRUMENTS.name for one in report.sheets)
    for sheet in unclear:  # beside a register, a list of tags is more likely about something else
        _read_sheet(sheet, content, options, budget, report, or_typeless=not has_register)
    names = [use.name for use in report.sheets]
    for name in sorted((options.tables.keys() | options.columns.keys()) - set(names)) if report.ok else ():
        problem = _("There is no sheet called %(name)s. The sheets are: %(names)s.")
        report.error(FilePlace(), problem % {"name": quoted(name), "names": ", ".join(map(quoted, names))})
    if report.ok and not (
        content.drawings or any(content.records.values()) or any(len(log.sheet.rows) > 1 for log in content.logs)
    ):
        names = [source.name for source in sources]
        report.error(FilePlace(", ".join(names)), _("There is nothing to import: no table with rows, and no drawing."))
    return content


def _read_file(
    source: Source, content: Content, options: ImportOptions, budget: CellBudget, report: Report
) -> list[Sheet]:
    if not source.content.strip():
        raise UnreadableError(_("The file is empty."))
    if source.content.startswith(b"\xd0\xcf\x11\xe0"):
        raise UnreadableError(_("This is an old .xls workbook, or one with a password. Save it as a plain .xlsx."))
    if source.ending in WORKBOOK_ENDINGS or (
        source.ending in TEXT_ENDINGS and source.content.startswith(b"PK\x03\x04")
    ):
        return read_workbook(source, budget, report)
    if source.ending in TEXT_ENDINGS:
        return [read_delimited(source, options.encoding, budget, report)]
    if source.ending in GEOJSON_ENDINGS:
        from planner.importing.drawings.geojson import read_geojson  # loads pyproj

        drawing = read_geojson(source, options, report)
    elif source.ending == ".dxf":
        from planner.importing.drawings.dxf import read_dxf  # ezdxf takes most of a second to load

        drawing = read_dxf(source, options, report)
    else:
        raise UnreadableError(
            _("This kind of file cannot be read. Save tables as CSV or XLSX, drawings as DXF or GeoJSON.")
        )
    content.drawings.append(drawing)
    return []


def _may_be_typeless_register(sheet: Sheet, options: ImportOptions) -> bool:
    if not sheet.rows or sheet.name in options.tables or headings.table_named(sheet.title):
        return False
    return (
        headings.guess_table(sheet, or_typeless=True) is INSTRUMENTS and headings.guess_table(sheet) is not INSTRUMENTS
    )


def _read_sheet(
    sheet: Sheet,
    content: Content,
    options: ImportOptions,
    budget: CellBudget,
    report: Report,
    *,
    or_typeless: bool = False,
) -> None:
    if not sheet.rows or (keyword(sheet.title) in GUIDE_SHEETS and not sheet.separator):
        return
    use = SheetUse(sheet.name)
    report.sheets.append(use)
    if table := _table_of(sheet, options, report, or_typeless):
        use.table = table.name
        if table is READINGS:
            is_guess = sheet.name not in options.tables and not headings.table_named(sheet.title)
            content.logs.append(LogSheet(sheet, use, is_guess))
            return
        try:
            if sheet.may_be_log:
                sheet.hold_to_usual_limits(budget)
        except UnreadableError as error:
            report.error(FilePlace(sheet.name, error.row), str(error))
            content.unread.add(table.name)
            return
        records = read_records(sheet, table, use, options, report)
        if records is None:
            content.unread.add(table.name)
        else:
            content.records[table.name] += records


def _table_of(sheet: Sheet, options: ImportOptions, report: Report, or_typeless: bool) -> Table | None:
    place, tables = FilePlace(sheet.name), ", ".join(TABLES)
    if sheet.name in options.tables:
        name = options.tables[sheet.name]
        if name and name not in TABLES:
            report.error(place, _("%(name)s is not one of: %(tables)s.") % {"name": quoted(name), "tables": tables})
        return TABLES.get(name)
    if table := headings.table_named(sheet.title):
        return table
    if sheet.hidden:  # often an old copy of a table
        report.notice(place, _("Left out: the sheet is hidden, and is not named after a table."))
    elif table := headings.guess_table(sheet, or_typeless=or_typeless):
        if table is not READINGS:
            say_guessed(sheet, table, report)
    else:
        say_unknown(sheet, report)
    return table


def say_guessed(sheet: Sheet, table: Table, report: Report) -> None:
    report.notice(FilePlace(sheet.name), _("Taken as the table %s, by its headings.") % quoted(table.name))


def say_unknown(sheet: Sheet, report: Report) -> None:
    place, tables = FilePlace(sheet.name), ", ".join(TABLES)
    if sheet.optional:
        report.notice(place, _("Left out: neither its name nor its headings are those of a table (%s).") % tables)
    else:
        problem = _("It is not clear which table this is. Choose one, or name the file after it: %s.")
        report.error(place, problem % tables)
