"""Workbooks for people to fill in: a blank template, and a site's own data, which imports again to an equal site."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext as _
from openpyxl import Workbook
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from planner.formats.spreadsheet import TEXT_FORMAT, append_row, safe_cell, workbook_bytes
from planner.importing import example, limits
from planner.importing.cells import keyword
from planner.importing.schema import BENDS, RECORD_TABLES, SETTINGS, SITE_SETTINGS, TABLES, Column, Kind, Table
from planner.importing.stock import cell_value, load_records
from planner.importing.vocabulary import CHOICES, TOTALS, UNKNOWN
from planner.models import Site

_TEXT_KINDS = (Kind.NAME, Kind.TEXT, Kind.NOTES, Kind.REFERENCE, Kind.REFERENCES, Kind.VALUES)
_WIDTHS = {Kind.NAME: 22, Kind.REFERENCE: 22, Kind.REFERENCES: 30, Kind.TEXT: 28, Kind.NOTES: 40, Kind.SETTING: 28}


def site_workbook(site: Site) -> bytes:
    records = load_records(site)
    workbook = Workbook(write_only=True)
    for table in RECORD_TABLES:
        # As the last row, a record called "Total" would pass for a row of totals.
        ordered = sorted(records[table.name], key=lambda record: keyword(str(record)) not in TOTALS)
        _add_table(workbook, table, ([_value(record, column) for column in table.stored] for record in ordered))
    _add_table(workbook, BENDS, ([g.name, *point] for g in records["galleries"] for point in g.bend_points))
    settings = ([column.name, _setting(cell_value(site, column))] for column in SITE_SETTINGS.columns)
    _add_table(workbook, SETTINGS, settings)
    return workbook_bytes(workbook)


def template_workbook() -> bytes:
    workbook = Workbook(write_only=True)
    _add_example(workbook.create_sheet("Example"))
    for table in TABLES.values():
        _add_table(workbook, table, [])
    return workbook_bytes(workbook)


def _add_table(workbook: Workbook, table: Table, rows: Iterable[list[Any]]) -> None:
    sheet = workbook.create_sheet(table.name)
    sheet.freeze_panes = "A2"
    for index, column in enumerate(table.stored, 1):
        letter = get_column_letter(index)
        dimension = sheet.column_dimensions[letter]
        dimension.width = max(_WIDTHS.get(column.kind, 12), len(column.name) + 3)
        if column.kind in _TEXT_KINDS:
            dimension.number_format = TEXT_FORMAT  # or Excel would turn a typed 007 into 7, and 1-2 into a date
        elif column.kind is Kind.DATE:
            dimension.number_format = "yyyy-mm-dd"
        if choices := _choices(column):
            cells = f"{letter}2:{letter}{limits.ROWS + 1}"
            # Only a warning: the name may be in the site already, and not in this workbook.
            rule = DataValidation(
                "list", choices, sqref=cells, errorStyle="warning", showErrorMessage=True, allow_blank=True
            )
            sheet.data_validations.append(rule)
    sheet.append(_header(sheet, table))
    for row in rows:
        append_row(sheet, map(_cell, row))


def _value(record: Any, column: Column) -> Any:
    if column.name == "walk_through" and record.walk_through is False:
        return "no"  # an empty cell follows the site
    return UNKNOWN[0] if column.name == "length_m" and record.length is None else cell_value(record, column)


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else None
    # openpyxl writes 16 digits, and a float can need 17: as text, such a number comes back exactly.
    return repr(value) if isinstance(value, float) and float(f"{value:.16g}") != value else value


def _setting(value: Any) -> Any:
    if isinstance(value, dt.time):
        return value.isoformat("seconds" if value.second else "minutes")
    return "no" if value is False else value


def _choices(column: Column) -> str:
    if column.kind is Kind.REFERENCE:
        return f"{column.refers_to}!$A$2:$A${limits.ROWS + 1}"
    if column.kind is Kind.CHOICE:
        words: Iterable[str] = dict.fromkeys(CHOICES[column.name].values())
    else:
        flags = ("yes", "no") if column.kind is Kind.FLAG else ()
        words = {"priority": list("12345"), "setting": list(SITE_SETTINGS.by_name)}.get(column.name, flags)
    return f'"{",".join(words)}"' if words else ""


def _header(sheet: Any, table: Table) -> list[Any]:
    cells = [safe_cell(sheet, column.name) for column in table.stored]
    for cell, column in zip(cells, table.stored, strict=True):
        cell.font = Font(bold=True, color="FFFFFF" if column.required else "10293A")
        cell.fill = PatternFill("solid", start_color="10293A" if column.required else "DBE7EF")
    return cells


def _add_example(sheet: Any) -> None:
    for index in range(1, 12):
        sheet.column_dimensions[get_column_letter(index)].width = 19
    sheet.append([_title(sheet, _("How to fill in this workbook"))])
    for line in example.INTRODUCTION:
        sheet.append([str(line)])
    for name, table in TABLES.items():
        sheet.append([])
        sheet.append([_title(sheet, name)])
        sheet.append([str(example.ABOUT[name])])
        sheet.append(_header(sheet, table))
        for row in example.EXAMPLE[name]:
            append_row(sheet, (row.get(column.name) for column in table.stored))


def _title(sheet: Any, text: str) -> Any:
    cell = safe_cell(sheet, text)
    cell.font = Font(bold=True, size=13)
    return cell
