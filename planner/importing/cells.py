"""Sheets of cells, whichever kind of file they came from."""

from __future__ import annotations

import datetime as dt
import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from sys import intern

from django.utils.translation import gettext as _
from openpyxl.utils.datetime import WINDOWS_EPOCH

from planner.importing import limits
from planner.importing.report import UnreadableError, too_many_columns, too_many_rows
from routing.words import figure

TITLE_ROWS = 30  # among which the header is looked for

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad"))
_PLAIN_PUNCTUATION = str.maketrans("\u2010\u2011\u2012\u2013\u2014\u2212\u2018\u2019\u201c\u201d", "------''\"\"")


@dataclass(frozen=True)
class Broken:
    """A cell that holds an error, or a formula with no result. It matters only if its column is used."""

    reason: str

    def __str__(self) -> str:
        return "#"


class Formatted(float):
    """A number that the spreadsheet shows in a format of its own, which matters if it stands for a name."""

    number_format = ""


Cell = str | int | float | bool | dt.date | dt.time | dt.timedelta | Broken | None
Row = tuple[int, list[Cell]]


@dataclass
class Sheet:
    name: str  # as messages give it
    title: str  # may name its table
    rows: list[Row] = field(default_factory=list)  # without the empty ones
    separator: str = ""  # of a text file
    epoch: dt.datetime = WINDOWS_EPOCH
    optional: bool = False  # it may be left out, with a notice, if it is no table
    hidden: bool = False
    banners: set[int] = field(default_factory=set)  # rows with a cell that is merged across columns
    hidden_rows: set[int] = field(default_factory=set)
    struck: dict[int, set[int]] = field(default_factory=dict)  # by row, the cells that are struck out
    may_be_log: bool = False  # then the larger limits of a log hold, until it turns out to be another table

    def add(self, number: int, cells: list[Cell], budget: CellBudget) -> None:
        cells = [(cell.strip() or None) if isinstance(cell, str) else cell for cell in cells]
        if cells.count(None) == len(cells):
            return
        if len(self.rows) < TITLE_ROWS and not self.may_be_log:
            self.may_be_log = budget.heads_a_log(cells)
        rows, columns = (limits.LOG_ROWS, limits.LOG_COLUMNS) if self.may_be_log else (limits.ROWS, limits.COLUMNS)
        if len(cells) > columns and any(cell is not None for cell in cells[columns:]):
            raise too_many_columns(columns, number)
        if len(self.rows) > rows:
            raise too_many_rows(number, rows)
        budget.spend(min(len(cells), columns), self.may_be_log)
        # A log repeats its few tags and dates a million times: one copy of each will do.
        self.rows.append((number, [intern(cell) if type(cell) is str else cell for cell in cells[:columns]]))

    def hold_to_usual_limits(self, budget: CellBudget) -> None:
        if len(self.rows) > limits.ROWS + 1:
            raise too_many_rows(self.rows[limits.ROWS + 1][0])
        for number, cells in self.rows:
            if any(cell is not None for cell in cells[limits.COLUMNS :]):
                raise too_many_columns(limits.COLUMNS, number)
            del cells[limits.COLUMNS :]
            budget.spend(len(cells))


@dataclass
class CellBudget:
    """The cells that one import may still hold."""

    heads_a_log: Callable[[list[Cell]], bool] = lambda _cells: False
    spent: Counter[bool] = field(default_factory=Counter)

    def spend(self, cells: int, in_log: bool = False) -> None:
        self.spent[in_log] += cells
        if self.spent[in_log] > (most := limits.LOG_CELLS if in_log else limits.CELLS):
            raise UnreadableError(_("One import may hold at most %s cells. Split it.") % figure(most))


def cell_text(cell: Cell) -> str:
    """A date without the midnight that a spreadsheet adds to it."""
    return str(cell).removesuffix(" 00:00:00") if isinstance(cell, dt.date) else str(cell)


def tidy(text: str) -> str:
    """One line, single spaces, accents composed, nothing invisible."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_INVISIBLE)
    return " ".join(text.split())


def plain(text: str) -> str:
    """Without what keyboards and word processors vary: letter case, wide letters, curly quotes and dashes."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_PLAIN_PUNCTUATION)
    return tidy(text).casefold()


@lru_cache(maxsize=4096)
def keyword(text: str) -> str:
    """Lower-case words without accents or punctuation: `Extensão (m)` and `extensao_m` give the same."""
    letters = unicodedata.normalize("NFKD", text[:200]).casefold()
    return " ".join(re.findall(r"[^\W_]+", "".join(letter for letter in letters if not unicodedata.combining(letter))))
