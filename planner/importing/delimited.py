"""CSV files as people save them: any common separator, any line ends, with or without a `sep=` line."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from operator import itemgetter

from django.utils.translation import gettext as _

from planner.importing import limits
from planner.importing.cells import Cell, CellBudget, Sheet
from planner.importing.decoding import decode
from planner.importing.report import Report, UnreadableError, too_many_rows
from planner.importing.sources import Source
from planner.importing.vocabulary import is_heading

_SEPARATORS = ",;\t|"
_DECLARED = re.compile(r'"?sep=([,;\t|])"?[,; \t]*(?=\n)', re.IGNORECASE)
_FENCE = re.compile(r"^```\w*$", re.MULTILINE)
_EXCEL_TEXT = re.compile(r'="([^"]*)"')  # how some programs keep Excel from turning 007 into 7
_LINE = re.compile(r"[^\n]*\n|[^\n]+")  # a StringIO would hold a second copy, four times as large
_LONGEST_LINE = 200_000


def read_delimited(source: Source, encoding: str, budget: CellBudget, report: Report) -> Sheet:
    text = _FENCE.sub("", decode(source, encoding, report).replace("\r\n", "\n").replace("\r", "\n"))
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda separator: _fit(text[:50_000], separator))
    sheet = Sheet(source.name, source.stem, separator=separator, optional=source.from_folder)
    # Strict reading catches a stray quote, which would swallow rows; spaces after a closing quote are harmless.
    text = re.sub(rf'(?<=[^\n{re.escape(separator)}])" +(?=[\n{re.escape(separator)}]|\Z)', '"', text)
    number = 0
    try:
        for number, row in enumerate(
            csv.reader(_lines(text, sheet), delimiter=separator, skipinitialspace=True, strict=True), 1
        ):
            if row:
                sheet.add(number, [_unwrapped(cell) for cell in row], budget)
    except csv.Error:
        problem = _('A quotation mark (") is not closed, or text follows it. Inside quotes, write it twice ("").')
        raise UnreadableError(problem, number + 1) from None
    return sheet


def _lines(text: str, sheet: Sheet) -> Iterator[str]:
    for number, line in enumerate(map(itemgetter(0), _LINE.finditer(text)), 1):
        if len(line) > _LONGEST_LINE:
            raise UnreadableError(_("This line is far too long for a table. Is this a CSV file?"), number)
        if number > 11 * limits.ROWS + 2 * len(sheet.rows):  # Excel can save a whole sheet of empty rows
            raise too_many_rows()
        yield line


def _unwrapped(cell: str) -> Cell:
    match = _EXCEL_TEXT.fullmatch(cell) if cell.startswith("=") else None
    return match[1] if match else cell


def _fit(start: str, separator: str) -> tuple[int, int]:
    """How many known headings a separator brings out in one row, then how many rows it splits."""
    try:
        rows = list(islice(csv.reader(io.StringIO(start), delimiter=separator, skipinitialspace=True), 40))
    except csv.Error:
        return 0, 0
    headings = max((sum(is_heading(cell) for cell in row[: limits.COLUMNS]) for row in rows), default=0)
    split = sum(len(row) > 1 for row in rows)
    return headings, split if separator != "|" or split == len(rows) else 0
