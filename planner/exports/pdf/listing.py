"""A list of thousands of plain rows. It looks like a `Grid`, and is set several times faster."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Collection, Sequence
from copy import copy
from itertools import accumulate, pairwise
from typing import NamedTuple

from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.platypus import Flowable

from planner.exports.pdf.grid import LEADING, PADDING, RULE, column_widths
from planner.exports.pdf.text import BOLD, REGULAR, WIDTH, wrapped
from planner.formats.dates import in_figures

_ROW = 14
_MOST_ROWS_ON_A_PAGE = 60


class _Row(NamedTuple):
    texts: list[str]
    bold: Collection[int]
    height: float


class Listing(Flowable):
    def __init__(self, header: Sequence[str], shares: Sequence[float], figures: Collection[int], size: float) -> None:
        """`shares` are the columns' relative widths; the columns in `figures` are aligned right."""
        super().__init__()
        self.edges = list(accumulate(column_widths(header, shares, size), initial=0.0))
        self.figures, self.size = figures, size
        self.rows: list[_Row] = []
        self.add(header, bold=range(len(header)))

    def add(self, cells: Sequence[object], bold: Collection[int] = ()) -> None:
        texts = [
            wrapped(
                "" if cell is None else in_figures(cell), right - left - 2 * PADDING, self.size, _font(column, bold)
            )
            for column, (cell, left, right) in enumerate(zip(cells, self.edges, self.edges[1:], strict=False))
        ]
        self.rows.append(_Row(texts, bold, _ROW + LEADING * max(text.count("\n") for text in texts)))

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        self.width, self.height = WIDTH, sum(row.height for row in self.rows)
        return self.width, self.height

    def split(self, width: float, height: float) -> list[Flowable]:
        """Each part starts with the header."""
        fit = bisect_right(list(accumulate(row.height for row in self.rows[:_MOST_ROWS_ON_A_PAGE])), height)
        if fit < 2:
            return []
        first, rest = copy(self), copy(self)
        first.rows, rest.rows = self.rows[:fit], [self.rows[0], *self.rows[fit:]]
        for part in (first, rest):
            vars(part).pop("_postponed", None)  # reportlab's mark on what did not fit the page before
        return [first, rest]

    def draw(self) -> None:
        bottoms = [self.height - used for used in accumulate(row.height for row in self.rows)]
        text, font = self.canv.beginText(), ""
        for row, bottom in zip(self.rows, bottoms, strict=True):
            for column, (left, right) in enumerate(pairwise(self.edges)):
                if font != _font(column, row.bold):
                    text.setFont(font := _font(column, row.bold), self.size)
                for number, words in enumerate(row.texts[column].splitlines()):
                    x = (
                        right - PADDING - stringWidth(words, font, self.size)
                        if column in self.figures
                        else left + PADDING
                    )
                    text.setTextOrigin(round(x, 1), bottom + row.height - 10 - LEADING * number)
                    text.textLine(words)
        self.canv.drawText(text)
        self.canv.setLineWidth(0.9)
        self.canv.line(0, bottoms[0], WIDTH, bottoms[0])
        self.canv.setLineWidth(0.3)
        self.canv.setStrokeColor(RULE)
        self.canv.lines([(0, y, WIDTH, y) for y in bottoms[1:]])


def _font(column: int, bold: Collection[int]) -> str:
    return BOLD if column in bold else REGULAR
