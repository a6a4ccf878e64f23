"""The regulator's report as CSV, XLSX or PDF."""

from __future__ import annotations

from collections.abc import Iterator

from django.utils.translation import gettext as _
from reportlab.platypus import Flowable

from planner.exports.formats import Export, file_name
from planner.exports.pdf.document import PDF_TYPE, Part, pdf_bytes
from planner.exports.pdf.grid import Grid
from planner.exports.pdf.text import BOLD, line
from planner.exports.tables import CSV_TYPE, PrintedSheet, csv_bytes, empty_workbook
from planner.fieldwork import Report, ReportRow
from planner.spreadsheet import XLSX_TYPE, workbook_bytes

REPORT_FORMATS = ("csv", "xlsx", "pdf")
_FIGURES = range(4, 9)


def export_report(report: Report, format: str) -> Export:
    content_type, render = {"csv": (CSV_TYPE, _csv), "xlsx": (XLSX_TYPE, _xlsx), "pdf": (PDF_TYPE, _pdf)}[format]
    return Export(file_name(format, report.site, "report", report.first, report.last), content_type, render(report))


def report_note() -> str:
    return _(
        "Required: the fewest readings that meet the instrument's present calendar, and any alert level, between "
        "these dates. Planned: readings in published plans. "
        "Done: readings marked done. Short: required up to today, and not done."
    )


def _title(report: Report) -> str:
    return _("%(site)s: readings from %(first)s to %(last)s") % vars(report)


def _made(report: Report) -> str:
    return _("%(site)s, report made on %(made_on)s") % vars(report)


def _header() -> list[str]:
    names = [_("Instrument"), _("Type"), _("Gallery or junction"), _("Calendar")]
    return [*names, _("Required"), _("Planned"), _("Done"), _("Skipped"), _("Short"), _("Last read")]


def _skip_header() -> list[str]:
    return [_("Date"), _("Instrument"), _("Reason")]


def _cells(row: ReportRow) -> list[object]:
    calendar = f"{row.calendar} ({row.status})" if row.status else row.calendar
    return [
        row.tag,
        row.type,
        row.place,
        calendar,
        row.required,
        row.planned,
        row.done,
        row.skipped,
        row.short,
        row.last_read,
    ]


def _total(report: Report) -> list[object]:
    return [_("Total"), "", "", "", *report.totals.values(), ""]


def _skips(report: Report) -> list[tuple[object, ...]]:
    return sorted((date, row.tag, reason) for row in report.rows for date, reason in row.skips)


def _csv(report: Report) -> bytes:
    header = ["instrument", "type", "place", "calendar", "required", "planned", "done", "skipped", "short", "last_read"]
    rows = ([*_cells(row), " | ".join(f"{date}: {why}" for date, why in row.skips)] for row in report.rows)
    return csv_bytes([[*header, "reasons"], *rows])


def _xlsx(report: Report) -> bytes:
    workbook = empty_workbook()
    sheet = PrintedSheet(workbook, _("Report"), [18, 20, 20, 20, 10, 10, 10, 10, 10, 17])
    sheet.title(_title(report))
    sheet.header(_header(), repeat=True)
    for row in report.rows:
        sheet.row(_cells(row))
    sheet.row(_total(report), bold=True)
    for sentence in (*report_note().replace(". ", ".\n").splitlines(), _made(report)):
        sheet.line(sentence)
    if skips := _skips(report):
        sheet = PrintedSheet(workbook, _("Skipped readings"), [17, 20, 90])
        sheet.header(_skip_header(), repeat=True)
        for skip in skips:
            sheet.row(skip)
    return workbook_bytes(workbook)


def _pdf(report: Report) -> bytes:
    return pdf_bytes(_title(report), _made(report), _story(report))


def _story(report: Report) -> Iterator[Flowable]:
    yield Part(_("%(first)s to %(last)s") % vars(report))
    yield line(_title(report), 14, BOLD)
    yield line(report_note(), 8.5, after=8)
    grid = Grid(_header(), [62, 70, 62, 62, 49, 45, 33, 45, 35, 60], figures=_FIGURES)
    grid.add([str(cell) for cell in _total(report)], bold=range(10))
    for row in report.rows:
        grid.add(["" if cell is None else str(cell) for cell in _cells(row)], bold=[8] if row.short else [], height=14)
    yield grid.table()
    if skips := _skips(report):
        yield line(_("Skipped readings"), 12, BOLD, before=16)
        grid = Grid(_skip_header(), [62, 110, 351])
        for skip in skips:
            grid.add([str(cell) for cell in skip], height=14)
        yield grid.table()
