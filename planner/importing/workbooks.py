"""XLSX workbooks to sheets of cells. The package is measured before any of it is unpacked."""

from __future__ import annotations

import datetime as dt
import io
import re
import warnings
import zipfile
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _
from openpyxl import load_workbook
from openpyxl.utils import range_boundaries

from planner.importing import limits
from planner.importing.cells import Broken, Cell, CellBudget, Formatted, Sheet
from planner.importing.number_formats import shown_text
from planner.importing.report import FilePlace, Report, UnreadableError, quoted, too_many_rows
from planner.importing.sources import Source

_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})["']""")
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row(?=[^<>]*\shidden=["'](?:1|true))[^<>]*?\sr=["']([0-9]{1,7})""")
_NEVER_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument|drawingml)/")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_RETURN = re.compile(r"_x000D_(?=\n|$)")  # how Excel stores a carriage return, which openpyxl leaves as it is
_EXCEL_ROWS = 1_048_576
_SMALL_BYTES = 2 << 20
_PACKING = 100  # real sheets pack to between a fifth and a thirtieth of their size
_TAGS_FOR_A_CELL = 3
_TAGS_IN_A_ROW = 60_000
_TAGS_IN_STYLES = 500_000


def read_workbook(source: Source, budget: CellBudget, report: Report) -> list[Sheet]:
    try:
        _measure(source.content)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of each feature that it does not keep
            return _sheets(replace(source, content=_transitional(source.content)), budget, report)
    except UnreadableError:
        raise
    except Exception as error:  # a damaged package fails in zipfile, zlib, the XML parser or openpyxl, in many ways
        problem = _("This is not an XLSX workbook, or it is damaged. Open it and save it again as .xlsx.")
        raise UnreadableError(problem) from error


def _measure(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        parts = package.infolist()
        size = sum(part.file_size for part in parts)
        if size > min(limits.UNPACKED_BYTES, max(_SMALL_BYTES, _PACKING * len(content))):
            problem = _(
                "The workbook unpacks to %(size)d MB, too large to read: the limit is %(limit)d MB, and %(times)d "
                "times the size of the file. Copy the tables into a new workbook."
            )
            raise UnreadableError(
                problem % {"size": size >> 20, "limit": limits.UNPACKED_BYTES >> 20, "times": _PACKING}
            )
        if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
            raise zipfile.BadZipFile("Workbooks use no other packing, and others unpack without a bound.")
        for part in parts:
            if not re.search(r"/(media|embeddings|drawings|pivotCache)/|calcChain|\.bin$", part.filename):
                _measure_part(package, part)


def _measure_part(package: zipfile.ZipFile, part: zipfile.ZipInfo) -> None:
    tags = rows = 0
    with package.open(part) as stream:
        while block := stream.read(1 << 20):
            opened = block.count(b"<") - block.count(b"</")
            tags += opened
            if opened > _TAGS_IN_A_ROW * (1 + block.count(b"row") + block.count(b"si>")):
                raise zipfile.BadZipFile("No real row is this long, and openpyxl holds a row in memory whole.")
            rows += block.count(b"</v></c></row>") + block.count(b"</is></c></row>")
    if rows > limits.ROWS + 1:
        raise too_many_rows()
    # openpyxl streams sheets and texts, but holds any other part in memory whole.
    streamed = re.search(r"worksheets/[^/]+$|sharedStrings", part.filename)
    if tags > (_TAGS_FOR_A_CELL * limits.CELLS if streamed else _TAGS_IN_STYLES):
        raise UnreadableError(_("The workbook has too many cells or styles. Copy the tables into a new workbook."))


def _transitional(content: bytes) -> bytes:
    """“Strict Open XML” has other namespaces, in which openpyxl finds no sheets."""
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        if not _STRICT.search(_part(package, "_rels/.rels")):
            return content
        with zipfile.ZipFile(stream := io.BytesIO(), "w") as usual:
            for name in dict.fromkeys(package.namelist()):
                usual.writestr(name, _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", package.read(name)))
    return stream.getvalue()


def _part(package: zipfile.ZipFile, name: str) -> bytes:
    return package.read(name) if name in package.namelist() else b""


def _sheets(source: Source, budget: CellBudget, report: Report) -> list[Sheet]:
    workbook: Any = load_workbook(io.BytesIO(source.content), read_only=True, data_only=True, keep_links=False)
    if len(workbook.worksheets) > limits.SHEETS:
        raise UnreadableError(_("A workbook may have at most %d sheets.") % limits.SHEETS)
    sheets = []
    for worksheet in workbook.worksheets:
        sheet = Sheet(f"{source.name}: {worksheet.title}", worksheet.title, epoch=workbook.epoch, optional=True)
        sheet.hidden = worksheet.sheet_state != "visible"
        try:
            _fill(sheet, worksheet, source, budget)
            sheets.append(sheet)
        except UnreadableError as error:
            report.error(FilePlace(sheet.name, error.row), str(error))
            break
    return sheets


def _fill(sheet: Sheet, worksheet: Any, source: Source, budget: CellBudget) -> None:
    # In its streaming mode openpyxl tells neither which cells are merged nor which formulas lack a result.
    with worksheet._get_source() as stream:
        xml = stream.read()
    merged = [range_boundaries(match.decode()) for match in _MERGE.findall(xml)[: limits.ROWS]]
    formulas = _formula_cells(source, worksheet.title) if _FORMULA.search(xml) else set()
    sheet.hidden_rows = set(map(int, _HIDDEN_ROW.findall(xml))) if b"hidden=" in xml else set()
    sheet.banners = {top for first, top, last, _bottom in merged if top and first != last}
    del xml
    # Programs that cannot calculate store 0 as each result, and ask the spreadsheet to calculate on opening.
    is_uncalculated = bool(_NEVER_CALCULATED.search(_part(worksheet.parent._archive, "xl/workbook.xml")))
    has_strikes = any(font.strike for font in worksheet.parent._fonts)
    for number, row in _rows(worksheet):
        cells = [_value(cell, (number, index) in formulas, is_uncalculated) for index, cell in enumerate(row)]
        sheet.add(number, cells, budget)
        if has_strikes and (struck := {n for n, cell in enumerate(row) if cell.value is not None and cell.font.strike}):
            sheet.struck[number] = struck
    _spread(sheet, merged, budget)


def _rows(worksheet: Any) -> Any:
    worksheet.reset_dimensions()  # some programs state a wrong size, which would cut the table short
    visited = 0
    for number, row in enumerate(worksheet.iter_rows(), 1):
        visited += len(row)
        if number > _EXCEL_ROWS or visited > _TAGS_FOR_A_CELL * limits.CELLS:
            raise UnreadableError(_("The sheet has too many cells. Copy the table into a new workbook."))
        if row:
            yield number, row


def _formula_cells(source: Source, title: str) -> set[tuple[int, int]]:
    worksheet = load_workbook(io.BytesIO(source.content), read_only=True, keep_links=False)[title]
    return {(n, index) for n, row in _rows(worksheet) for index, cell in enumerate(row) if cell.data_type == "f"}


def _value(cell: Any, is_formula: bool, is_uncalculated: bool) -> Cell:
    value: Cell = cell.value
    if cell.data_type == "e":
        return Broken(_("The cell holds the spreadsheet error %s.") % quoted(value))
    if isinstance(value, str):
        return shown_text(_RETURN.sub("", value), cell.number_format)
    if is_formula and ((value is None and cell.data_type != "str") or (is_uncalculated and _is_zero(value))):
        return Broken(_("The cell holds a formula with no saved result. Open the workbook and save it again."))
    if cell.data_type == "n" and isinstance(value, int | float) and cell.number_format not in ("General", "@"):
        value = Formatted(value)
        value.number_format = cell.number_format
    return value


def _is_zero(value: Cell) -> bool:
    return value in (0, dt.time(), dt.timedelta())


def _spread(sheet: Sheet, merged: list[Any], budget: CellBudget) -> None:
    """A cell merged down over several rows holds for each of them."""
    rows = dict(sheet.rows)
    for column, top, _last_column, bottom in merged:
        value = rows[top][column - 1] if column <= len(rows.get(top, ())) else None
        if value is None:
            continue
        below = range(top + 1, min(bottom, sheet.rows[-1][0]) + 1)
        budget.spend(len(below))
        for cells in filter(None, map(rows.get, below)):
            cells.extend([None] * (column - len(cells)))
            cells[column - 1] = value
