"""QR labels. Each holds the address that opens its instrument on the phone page."""

from __future__ import annotations

import io
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from reportlab.graphics.barcode import qrencoder
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from planner.exports.pdf.text import BOLD, FONT_LOCK, REGULAR, register_fonts, warn_of_marks, wrapped

_COLUMNS, _ROWS = 3, 7
_WIDTH, _HEIGHT, _GAP = 63.5 * mm, 38.1 * mm, 2.5 * mm  # a common sheet of 21 labels
_CODE = 26 * mm
_MARGIN = 3.5 * mm  # around the code, which scanners need to be blank


class Label(NamedTuple):
    address: str
    tag: str
    lines: tuple[str, ...]


def label_sheets(title: str, labels: Sequence[Label]) -> bytes:
    stream = io.BytesIO()
    left, top = (A4[0] - _COLUMNS * _WIDTH - (_COLUMNS - 1) * _GAP) / 2, (A4[1] + _ROWS * _HEIGHT) / 2
    with FONT_LOCK:
        register_fonts()
        canvas = Canvas(stream, pagesize=A4, invariant=1)
        canvas.setTitle(title)
        for number, label in enumerate(labels):
            row, column = divmod(number % (_COLUMNS * _ROWS), _COLUMNS)
            if number and not (row or column):
                warn_of_marks(canvas)
                canvas.showPage()
            _draw(canvas, label, left + column * (_WIDTH + _GAP), top - (row + 1) * _HEIGHT)
        warn_of_marks(canvas)
        canvas.showPage()
        canvas.save()
    return stream.getvalue()


def _draw(canvas: Canvas, label: Label, x: float, y: float) -> None:
    canvas.setStrokeGray(0.8)
    canvas.setLineWidth(0.3)
    canvas.roundRect(x, y, _WIDTH, _HEIGHT, 2 * mm)
    top = y + (_HEIGHT + _CODE) / 2
    _draw_code(canvas, label.address, x + _MARGIN, top)
    left, width = x + _CODE + 2 * _MARGIN, _WIDTH - _CODE - 2 * _MARGIN - 1.5 * mm
    for text, font, size in (label.tag, BOLD, 12.0), *((line, REGULAR, 7.5) for line in label.lines):
        canvas.setFont(font, size)
        for part in wrapped(text, width, size, font).splitlines():
            if (top := top - 1.2 * size) > y + 2 * mm:
                canvas.drawString(left, top + 0.3 * size, part)


def _draw_code(canvas: Canvas, address: str, x: float, top: float) -> None:
    code = qrencoder.QRCode(None, qrencoder.QRErrorCorrectLevel.M)
    code.addData(address)
    code.make()
    size, path = _CODE / code.getModuleCount(), canvas.beginPath()
    for row, modules in enumerate(code.modules):
        column = 0
        for is_dark, run in groupby(map(bool, modules)):
            length = len(list(run))
            if is_dark:
                path.rect(x + column * size, top - (row + 1) * size, length * size, size)
            column += length
    canvas.drawPath(path, stroke=0, fill=1)
