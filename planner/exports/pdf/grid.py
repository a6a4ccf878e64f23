"""A table of plain text that runs over pages, repeating its header."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

from reportlab.lib.colors import Color, black
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.platypus import Flowable, LongTable

from planner.exports.pdf.text import BOLD, REGULAR, WIDTH, register_fonts, wrapped

SIZE = 8.5
LEADING = 10.5
PADDING = 4.0
RULE = Color(0.65, 0.65, 0.65)
SHADE = Color(0.91, 0.91, 0.91)


def column_widths(header: Sequence[str], shares: Sequence[float], size: float) -> list[float]:
    """By their shares. A column that is too narrow for a word of its heading takes room from the widest ones."""
    register_fonts()
    widths = [WIDTH * share / sum(shares) for share in shares]
    words = (max((stringWidth(word, BOLD, size) for word in heading.split()), default=0) for heading in header)
    least = [word + 2 * PADDING + 0.1 for word in words]
    lacking = sum(max(0, need - width) for need, width in zip(least, widths, strict=True))
    usual = WIDTH / len(widths)
    spare = [max(0, width - max(need, usual)) for need, width in zip(least, widths, strict=True)]
    if not lacking or lacking > sum(spare):
        return widths
    return [
        max(need, width - lacking * room / sum(spare)) for need, width, room in zip(least, widths, spare, strict=True)
    ]


class Grid:
    def __init__(self, header: Sequence[str], shares: Sequence[float], figures: Collection[int] = ()) -> None:
        """`shares` are the columns' relative widths; the columns in `figures` are aligned right."""
        self.widths = column_widths(header, shares, SIZE)
        self._rows: list[list[Any]] = []
        self._heights: list[float] = []
        everything = (0, 0), (-1, -1)
        self._style: list[Any] = [
            ("FONT", *everything, REGULAR, SIZE, LEADING),
            ("VALIGN", *everything, "MIDDLE"),
            ("LEFTPADDING", *everything, PADDING),
            ("RIGHTPADDING", *everything, PADDING),
            ("LINEBELOW", *everything, 0.3, RULE),
            *(("ALIGN", (column, 0), (column, -1), "RIGHT") for column in figures),
        ]
        self.add(header, bold=range(len(header)))
        self.style_last("LINEBELOW", 0.9, black)

    def add(
        self, cells: Sequence[str], *, bold: Collection[int] = (), height: float = 16, wide: tuple[int, int] = (0, 0)
    ) -> None:
        """Add a row. The text in column `wide[0]` may run on through the empty cells up to column `wide[1]`."""
        widths = self.widths.copy()
        widths[wide[0]] = sum(widths[wide[0] : wide[1] + 1])
        texts = [
            wrapped(cell, width - 2 * PADDING, SIZE, BOLD if column in bold else REGULAR)
            for column, (cell, width) in enumerate(zip(cells, widths, strict=True))
        ]
        self._rows.append(texts)
        self._heights.append(height + LEADING * max(text.count("\n") for text in texts))
        for column in bold:
            self.style_last("FONTNAME", BOLD, column=column)

    def draw_in_last(self, column: int, drawing: Flowable) -> None:
        self._rows[-1][column] = drawing

    def style_last(self, command: str, *values: object, column: int | None = None) -> None:
        row = len(self._rows) - 1
        first, last = (0, -1) if column is None else (column, column)
        self._style.append((command, (first, row), (last, row), *values))

    def keep_last_with_next(self) -> None:
        row = len(self._rows) - 1
        self._style.append(("NOSPLIT", (0, row), (0, row + 1)))

    def table(self) -> LongTable:
        return LongTable(self._rows, self.widths, self._heights, style=self._style, repeatRows=1)
