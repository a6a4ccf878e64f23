"""Which of the rows under a header are the table's: not its units, titles and sums."""

from __future__ import annotations

import re
from itertools import pairwise

from django.utils.translation import gettext as _

from planner.importing import numbers
from planner.importing.cells import Cell, Row, Sheet, keyword
from planner.importing.report import FilePlace, Heading, Report, quoted
from planner.importing.schema import GALLERIES, INSTRUMENTS, Table
from planner.importing.vocabulary import TOTALS
from routing.words import listed

_SUM = re.compile(r"(sub ?|grand )?(totals?|totais|sum|soma)\b")
_COUNTED = re.compile(rf"{_SUM.pattern}( of| de| for| geral)?( [0-9]+ .*| .* [0-9]+| [0-9]+)?$")
FILLED_DOWN = ("type", "gallery", "junction", "calendar", "device", "reading_seconds", "kind")


def cell_under(heading: Heading, cells: list[Cell]) -> Cell:
    return cells[heading.index] if heading.index < len(cells) else None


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
            report.error(FilePlace(sheet.name, number), problem % {"cells": len(cells), "width": width})
    return [row if len(row[1]) <= width else (row[0], row[1][:width]) for row in rows]


def data_rows(
    sheet: Sheet, table: Table, header: Row, found: list[Heading], rows: list[Row], report: Report
) -> list[Row]:
    """Each that is left out gets a notice, but for repeats of the header."""
    heads = [header[1], *(cells for number, cells in sheet.rows[:50] if found[0].is_joined and number == header[0] - 1)]
    rows = [row for row in rows if row[1] not in heads]
    key = next((heading for heading in found if heading.column == table.key[0]), None)
    if rows and key and cell_under(key, rows[0][1]) in (None, key.text) and _take_units(rows[0], key, found, table):
        report.notice(FilePlace(sheet.name, rows.pop(0)[0]), _("Taken as the columns' units."))
    shapes = {_shape(cell_under(key, cells)) for _number, cells in rows if key and len(_filled(cells)) > 1}
    references = [one for one in found if one.column in table.by_name and table.by_name[one.column].refers_to]
    kept = []
    for number, cells in rows:
        is_bare = all(cell_under(one, cells) in (None, *_filled(cells)[:1]) for one in references)
        if len(rows) > 1 and _is_sum(cells, table, is_last=number == rows[-1][0], is_bare=is_bare):
            report.notice(FilePlace(sheet.name, number), _("Left out as a row of totals."))
        elif (shapes or not key) and _is_title(cells, table, shapes, number in sheet.banners):
            report.notice(FilePlace(sheet.name, number), _("Left out as a title: %s.") % quoted(_filled(cells)[0]))
        else:
            kept.append((number, cells))
    if len(kept) > 1 and _stands_apart(kept[-1], kept[-2]):
        notice = _("%s stands alone below the table, and is taken as a row of it. Remove it if it is a footnote.")
        report.notice(FilePlace(sheet.name, kept[-1][0]), notice % quoted(_filled(kept[-1][1])[0]))
    _say_unseen(sheet, table, kept, report)
    return kept


def _take_units(row: Row, key: Heading, found: list[Heading], table: Table) -> bool:
    cells = {one.index: cell_under(one, row[1]) for one in found if one is not key}
    units = {one.index: keyword(str(cell)) for one in found if (cell := cells.get(one.index)) not in (None, one.text)}
    if not all(unit in numbers.UNITS for unit in units.values() if unit):
        return False
    for heading in found:
        if heading.column in table.by_name and table.by_name[heading.column].unit:
            heading.unit = units.get(heading.index) or heading.unit
    return True


def _is_sum(cells: list[Cell], table: Table, *, is_last: bool, is_bare: bool) -> bool:
    """`is_bare` where it refers to no other record. A device may well be called Total station."""
    first, *others = _filled(cells) or [None]
    if not isinstance(first, str) or not _SUM.match(words := keyword(first)):
        return False
    if not all(not isinstance(cell, str) or numbers.readings(cell.split()[0])[0] for cell in others):
        return False
    if table in (INSTRUMENTS, GALLERIES) and (is_bare or not any(isinstance(cell, str) for cell in others)):
        return table is INSTRUMENTS or is_bare or (is_last and words in TOTALS)
    return is_last and (words in TOTALS or (not others and ":" in first and bool(_COUNTED.match(words))))


def _is_title(cells: list[Cell], table: Table, shapes: set[str], is_merged: bool) -> bool:
    """Words alone in a row that needs more, and not spelt like the names in the other rows."""
    if len(filled := _filled(cells)) != 1 or not isinstance(filled[0], str):
        return False
    shape = _shape(filled[0])
    return is_merged or (table in (INSTRUMENTS, GALLERIES) and "W" in shape and shape not in shapes)


def _shape(cell: Cell) -> str:
    """`PZ-12` is `a9`, and `Left bank` is `WW`."""
    parts = re.findall(r"[0-9]+|[^\W0-9_]+", str(cell)[:200])
    return "".join("9" if part.isdigit() else "W" if len(part) > 3 else "a" for part in parts)


def _filled(cells: list[Cell]) -> list[Cell]:
    return [cell for cell in cells if cell is not None]


def _stands_apart(row: Row, previous: Row) -> bool:
    return row[0] > previous[0] + 1 and len(_filled(row[1])) == 1 < len(_filled(previous[1]))


def _say_unseen(sheet: Sheet, table: Table, rows: list[Row], report: Report) -> None:
    """Neither takes an instrument out of the plans: only its status does."""
    advice = (
        _("If it is out of use, give it the status retired.")
        if table is INSTRUMENTS
        else _("Delete it if it is meant to go.")
    )
    for number, cells in (row for row in rows if row[0] in sheet.struck):
        struck = ", ".join(quoted(cells[index]) for index in sorted(sheet.struck[number])[:3] if index < len(cells))
        report.notice(
            FilePlace(sheet.name, number), _("Struck out, but taken as it stands: %s.") % struck + " " + advice
        )
    if hidden := [str(number) for number, _cells in rows if number in sheet.hidden_rows]:
        report.notice(FilePlace(sheet.name), _("Hidden rows are taken like the others: %s.") % listed(hidden))


def fill_down(rows: list[Row], found: list[Heading]) -> list[Row]:
    """Saved as CSV, a merged cell has its value in the first row alone. A gallery and a junction count as one."""
    headings = [heading for heading in found if heading.column in FILLED_DOWN]
    places = [heading for heading in headings if heading.column in ("gallery", "junction")]
    filled: list[Row] = []
    for number, own in rows:
        cells = own + [None] * (max(heading.index for heading in found) + 1 - len(own))
        is_placed = any(cells[heading.index] is not None for heading in places)
        for heading in headings if filled else ():
            if cells[heading.index] is None and not (is_placed and heading in places):
                cells[heading.index] = filled[-1][1][heading.index]
        filled.append((number, cells))
    return filled
