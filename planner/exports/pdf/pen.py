"""The marks of a printed map. They differ by weight and dash, never by colour, so that a photocopy still reads."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from reportlab.pdfgen.canvas import Canvas
from reportlab.pdfgen.pathobject import PDFPathObject

from planner.exports.pdf.text import BOLD, REGULAR

XY = tuple[float, float]


class Pen:
    def __init__(self, canvas: Canvas) -> None:
        self.canvas = canvas

    @contextmanager
    def frame(self, width: float, height: float) -> Iterator[None]:
        """A box that clips what is drawn within the block."""
        self.canvas.saveState()
        self._ink(0.5, grey=0.5)
        self.canvas.clipPath(self._path([(0, 0), (width, 0), (width, height), (0, height), (0, 0)]), stroke=1)
        yield
        self.canvas.restoreState()

    def galleries(self, *lines: Sequence[XY]) -> None:
        if lines:
            self._ink(0.5, grey=0.7)
            self.canvas.drawPath(self._path(*lines))

    def walk(self, points: Sequence[XY]) -> None:
        self._stroke(points, 0.7, dash=(2.5, 1.5))

    def reading_pass(self, points: Sequence[XY]) -> None:
        self._stroke(points, 2.2)

    def leader(self, point: XY, label: XY) -> None:
        self._stroke([point, label], 0.35)
        self.canvas.circle(*point, 1.4, stroke=0, fill=1)

    def arrow(self, start: XY, end: XY) -> None:
        length = math.dist(start, end)
        dx, dy = (end[0] - start[0]) / length, (end[1] - start[1]) / length
        x, y = start[0] * 0.3 + end[0] * 0.7, start[1] * 0.3 + end[1] * 0.7
        corners = [(3.5, 0), (-3, 3), (-3, -3)]
        path = self._path([(x + ahead * dx - aside * dy, y + ahead * dy + aside * dx) for ahead, aside in corners])
        self.canvas.drawPath(path, stroke=0, fill=1)

    def stop(self, at: XY, number: int) -> None:
        self._ink(0.6)
        self.canvas.setFillGray(1)
        self.canvas.circle(*at, 6, fill=1)
        self.canvas.setFillGray(0)
        size = 6.8 if number < 100 else 5.4
        self.canvas.setFont(BOLD, size)
        self.canvas.drawCentredString(at[0], at[1] - size * 0.36, str(number))

    def turn(self, at: XY) -> None:
        """A cross: the reader goes no further."""
        x, y = at
        for width, grey in (3.5, 1), (1.5, 0):
            self._ink(width, grey=grey)
            self.canvas.lines([(x - 4, y - 4, x + 4, y + 4), (x - 4, y + 4, x + 4, y - 4)])

    def office(self, at: XY) -> None:
        house = [(-5, -5), (5, -5), (5, 1), (0, 6.5), (-5, 1), (-5, -5)]
        self._ink(1, grey=1)
        self.canvas.drawPath(self._path([(at[0] + x, at[1] + y) for x, y in house]), fill=1)

    def caption(self, at: XY, text: str) -> None:
        self.canvas.setFillGray(1)
        self.canvas.rect(at[0] - 2, at[1] - 2.5, self.canvas.stringWidth(text, REGULAR, 7.5) + 4, 10, stroke=0, fill=1)
        self.canvas.setFillGray(0)
        self.canvas.setFont(REGULAR, 7.5)
        self.canvas.drawString(*at, text)

    def scale_bar(self, at: XY, length: float, text: str) -> None:
        x, y = at
        self._stroke([(x, y + 3), (x, y), (x + length, y), (x + length, y + 3)], 0.7)
        self.caption((x + length + 5, y), text)

    def _ink(self, width: float, grey: float = 0, dash: Sequence[float] = ()) -> None:
        self.canvas.setLineWidth(width)
        self.canvas.setStrokeGray(grey)
        self.canvas.setDash(list(dash))

    def _stroke(self, points: Sequence[XY], width: float, grey: float = 0, dash: Sequence[float] = ()) -> None:
        if len(points) > 1:
            self._ink(width, grey, dash)
            self.canvas.setLineJoin(1)
            self.canvas.drawPath(self._path(points))

    def _path(self, *lines: Sequence[XY]) -> PDFPathObject:
        path = self.canvas.beginPath()
        for first, *rest in lines:
            path.moveTo(*first)
            for point in rest:
                path.lineTo(*point)
        return path
