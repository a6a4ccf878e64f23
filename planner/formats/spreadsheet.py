"""Writing to spreadsheets so that users' text stays text: never a formula, a number or a date."""

from __future__ import annotations

import io
import re
from collections.abc import Iterable
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
TEXT_FORMAT = "@"

_FORMULA_START = re.compile(r"[\t\r]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20]")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_TITLES = re.compile(r"[\\/*?:\[\]\x00-\x1f]")
_TITLE_LENGTH = 31


def csv_safe(value: object) -> object:
    """A CSV file cannot mark a cell as text, so text that would run as a formula gets a leading apostrophe."""
    return f"'{value}" if isinstance(value, str) and _FORMULA_START.match(value) else value


def csv_text(text: str) -> str:
    """As it was before `csv_safe`."""
    return text[1:] if text.startswith("'") and _FORMULA_START.match(text, 1) else text


def safe_cell(sheet: Any, value: Any) -> Cell:
    """A cell for `sheet.append`, on an ordinary or a write-only sheet. Numbers, dates and times keep their type."""
    if not isinstance(value, str):
        return WriteOnlyCell(sheet, value)
    cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub("", value) or None)
    if cell.value is not None:
        cell.data_type = "s"
    # These two keep the cell text even after someone edits it.
    cell.number_format = TEXT_FORMAT
    if _FORMULA_START.match(value):
        cell.quotePrefix = True
    return cell


def append_row(sheet: Any, values: Iterable[Any]) -> list[Cell]:
    """Add a row, and return its cells for styling."""
    cells = [safe_cell(sheet, value) for value in values]
    sheet.append(cells)
    return cells


def sheet_title(name: str, taken: Iterable[str] = ()) -> str:
    """The nearest title that Excel accepts and that is not among those taken."""
    used = {"history", *(title.casefold() for title in taken)}  # Excel keeps "History" for itself.
    base = _NOT_IN_TITLES.sub(" ", name)[:_TITLE_LENGTH].strip("' ") or "Sheet"
    title, copy = base, 1
    while title.casefold() in used:
        copy += 1
        ending = f" ({copy})"
        title = base[: _TITLE_LENGTH - len(ending)] + ending
    return title


def workbook_bytes(workbook: Workbook) -> bytes:
    stream = io.BytesIO()
    workbook.save(stream)
    return stream.getvalue()
