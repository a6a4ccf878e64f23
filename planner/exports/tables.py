"""Rows as a CSV file, or as a worksheet that is ready to print."""

from __future__ import annotations

import csv
import datetime as dt
import io
from collections.abc import Iterable, Sequence
from copy import copy

from django.utils.translation import gettext as _
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.workbook import Workbook
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from planner.formats.spreadsheet import append_row, csv_safe, sheet_title

CSV_TYPE = "text/csv; charset=utf-8"

_LINE = Side(style="thin", color="AAB8C2")
_BOX = Border(left=_LINE, right=_LINE, top=_LINE, bottom=_LINE)
_CELL = Alignment(horizontal="left", vertical="center", wrap_text=True)
_FIGURE = Alignment(horizontal="right", vertical="center")
_HEADER_FILL = PatternFill("solid", fgColor="E7EDF1")
_FORMATS = {dt.time: "hh:mm", int: "#,##0", float: "#,##0.0#"}


def csv_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel misreads accents."""
    text = io.StringIO()
    csv.writer(text).writerows(map(csv_safe, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")


class PrintedSheet:
    """A landscape A4 sheet, one page wide, filled from the top down."""

    def __init__(self, workbook: Workbook, title: str, widths: Sequence[float]) -> None:
        self.sheet: Worksheet = workbook.create_sheet(sheet_title(title, workbook.sheetnames))
        self.rows = 0
        self._styles: dict[object, object] = {}
        sheet = self.sheet
        for column, width in enumerate(widths, start=1):
            sheet.column_dimensions[get_column_letter(column)].width = width
        sheet.sheet_view.showGridLines = False
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        sheet.page_setup.orientation, sheet.page_setup.paperSize = "landscape", 9
        sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = 1, 0
        sheet.page_margins.left = sheet.page_margins.right = sheet.page_margins.top = 0.5
        if sheet.oddFooter is not None:
            # Only Excel's own codes go here: an ampersand in a name would be taken for one.
            sheet.oddFooter.left.text, sheet.oddFooter.right.text = "&A", "&P / &N"

    def line(self, text: str = "", *, size: int = 11, bold: bool = False) -> None:
        self._append([text])[0].font = Font(name="Calibri", size=size, bold=bold)

    def title(self, text: str) -> None:
        self.line(text, size=14, bold=True)

    def header(self, names: Sequence[str], *, repeat: bool = False) -> None:
        """With `repeat`, all rows so far stay in view on screen and head every printed page."""
        for cell in self.row(names, bold=True):
            cell.fill = _HEADER_FILL
            column = self.sheet.column_dimensions[cell.column_letter]
            column.width = max([column.width, *(len(word) + 2 for word in str(cell.value or "").split())])
        if repeat:
            self.sheet.freeze_panes = f"A{self.rows + 1}"
            self.sheet.print_title_rows = f"1:{self.rows}"

    def row(self, values: Sequence[object], *, bold: bool = False) -> list[Cell]:
        cells = self._append(values)
        for cell, value in zip(cells, values, strict=True):
            # openpyxl hashes a style for each cell that is given one. Copying its index is several times faster.
            kind = type(value), bold, cell.quotePrefix, cell.number_format
            if kind in self._styles:
                cell._style = copy(self._styles[kind])  # type: ignore[attr-defined]
                continue
            cell.border = _BOX
            cell.alignment = _FIGURE if isinstance(value, int | float) else _CELL
            if type(value) is dt.date:
                # Translators: an Excel number format, always in Excel's English letters.
                cell.number_format = _("ddd yyyy-mm-dd")
            elif type(value) in _FORMATS:
                cell.number_format = _FORMATS[type(value)]
            if bold:
                cell.font = Font(name="Calibri", size=11, bold=True)
            self._styles[kind] = copy(cell._style)  # type: ignore[attr-defined]
        return cells

    def _append(self, values: Sequence[object]) -> list[Cell]:
        self.rows += 1
        return append_row(self.sheet, values)


def empty_workbook() -> Workbook:
    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    workbook.properties.creator = "Damrounds"
    return workbook
