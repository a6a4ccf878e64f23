"""The regulator's report as CSV, XLSX or PDF."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Sequence

from django.utils.translation import gettext as _
from openpyxl.chart import BarChart, Reference
from openpyxl.workbook import Workbook

from planner.exports import report_wording as wording
from planner.exports.formats import Export, file_name
from planner.exports.pdf.document import PDF_TYPE
from planner.exports.pdf.report import report_pdf
from planner.exports.tables import CSV_TYPE, PrintedSheet, csv_bytes, empty_workbook
from planner.fieldwork import ComplianceReport, ReportRow, Share
from planner.fieldwork import report as make_report
from planner.fieldwork.logbook import walked_note
from planner.formats.languages import in_english, speaking
from planner.formats.spreadsheet import XLSX_TYPE, workbook_bytes
from planner.models import Site

REPORT_FORMATS = ("csv", "xlsx", "pdf")
_CSV_COLUMNS = "instrument type place calendar required planned done skipped short last_read reasons"
_CHART_ROWS = 14


def report_file(site: Site, first: dt.date, last: dt.date, format: str) -> tuple[Export, ComplianceReport]:
    """In the site's language. CSV is for programs, and so is English."""
    with in_english() if format == "csv" else speaking(site.language):
        report = make_report(site, first, last)
        return export_report(report, format), report


def export_report(report: ComplianceReport, format: str) -> Export:
    kinds = {"csv": (CSV_TYPE, _csv), "xlsx": (XLSX_TYPE, _xlsx), "pdf": (PDF_TYPE, report_pdf)}
    content_type, render = kinds[format]
    return Export(file_name(format, report.site, "report", report.first, report.last), content_type, render(report))


def _csv(report: ComplianceReport) -> bytes:
    def cells(row: ReportRow) -> list[object]:
        *first, breaches, gap = wording.instrument_cells(row)
        return [*first, " | ".join(f"{date}: {why}" for date, why in row.skips), breaches, gap]

    return csv_bytes([[*_CSV_COLUMNS.split(), "breaches", "longest_gap_days"], *map(cells, report.rows)])


def _xlsx(report: ComplianceReport) -> bytes:
    workbook = empty_workbook()
    _summary(PrintedSheet(workbook, _("Summary"), [26, 10, 10, 10, 10, 3, 70]), report)
    breaches = list(map(wording.breach_cells, report.breaches))
    _list(workbook, _("Breaches"), [18, 20, 17, 17, 8, 38, 60], wording.breach_header(), breaches)
    sheet = PrintedSheet(workbook, _("Report"), [18, 20, 20, 20, 10, 10, 10, 10, 10, 17, 10, 10])
    sheet.title(wording.title(report))
    sheet.header(wording.instrument_header(), repeat=True)
    for row in report.rows:
        sheet.row(wording.instrument_cells(row))
    sheet.row(wording.total_cells(report), bold=True)
    _sentences(sheet, wording.report_note(), wording.made(report))
    _list(workbook, _("Skipped readings"), [17, 20, 90], wording.skip_header(), wording.skips(report))
    return workbook_bytes(workbook)


def _summary(sheet: PrintedSheet, report: ComplianceReport) -> None:
    sheet.title(wording.title(report))
    sheet.line(wording.made(report))
    sheet.line(wording.headline(report), size=12, bold=True)
    _sentences(sheet, wording.duties_note(), *([walked_note()] if report.takes_plans_as_walked else []))
    for label in ("", *wording.signature_fields()):
        sheet.line(label and f"{label}: {'_' * 40}")
    for heading, shares in ((_("Type"), report.by_type), (_("Month"), report.by_month)):
        if shares:
            sheet.line()
            _shares(sheet, heading, shares)


def _shares(sheet: PrintedSheet, heading: str, shares: Sequence[Share]) -> None:
    sheet.header([heading, _("Duties"), _("Met"), _("Breaches"), _("Met, %")])
    top = sheet.rows
    for share in shares:
        sheet.row([share.name, share.duties, share.met, share.breaches, share.percent])
    chart = BarChart()
    chart.add_data(Reference(sheet.sheet, min_col=5, min_row=top, max_row=sheet.rows), titles_from_data=True)
    chart.set_categories(Reference(sheet.sheet, min_col=1, min_row=top + 1, max_row=sheet.rows))
    chart.series[0].graphicalProperties.solidFill = "0F6592"
    chart.y_axis.scaling.min, chart.y_axis.scaling.max = 0, 100
    chart.x_axis.delete = chart.y_axis.delete = False  # or Excel hides the axes
    chart.legend, chart.varyColors, chart.width, chart.height = None, False, 13, 6.5
    sheet.sheet.add_chart(chart, f"G{top}")
    while sheet.rows < top + _CHART_ROWS:
        sheet.line()


def _list(
    workbook: Workbook, name: str, widths: Sequence[float], header: list[str], rows: Sequence[Iterable[object]]
) -> None:
    if rows:
        sheet = PrintedSheet(workbook, name, widths)
        sheet.header(header, repeat=True)
        for row in rows:
            sheet.row(list(row))


def _sentences(sheet: PrintedSheet, note: str, *others: str) -> None:
    for sentence in (*note.replace(". ", ".\n").splitlines(), *others):
        sheet.line(sentence)
