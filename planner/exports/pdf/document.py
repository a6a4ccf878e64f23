"""A4 pages with a footer that says where they came from."""

from __future__ import annotations

import io
from collections.abc import Iterator

from django.utils.translation import gettext as _
from reportlab.lib.pagesizes import A4
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, PageTemplate

from planner.exports.pdf.text import FONT_LOCK, MARGIN, REGULAR, WIDTH, register_fonts, warn_of_marks, wrapped

PDF_TYPE = "application/pdf"

_FOOTER_HEIGHT = 12.0


def pdf_bytes(title: str, provenance: str, story: Iterator[Flowable]) -> bytes:
    """`story` is an iterator so that its text is measured only once the fonts are ready."""
    stream = io.BytesIO()
    with FONT_LOCK:
        register_fonts()
        _Document(stream, title, provenance).build(list(story))
    return stream.getvalue()


class Section(Flowable):
    """Takes no room: starts a part of the document, for the footer and the outline."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.title = title

    def draw(self) -> None:
        key = f"page-{self.canv.getPageNumber()}"
        self.canv.bookmarkPage(key)
        self.canv.addOutlineEntry(self.title, key)


class _Document(BaseDocTemplate):
    def __init__(self, stream: io.BytesIO, title: str, provenance: str) -> None:
        super().__init__(stream, pagesize=A4, title=title, author="Damrounds", initialFontName=REGULAR, invariant=1)
        height = A4[1] - 2 * MARGIN - _FOOTER_HEIGHT
        frame = Frame(MARGIN, MARGIN + _FOOTER_HEIGHT, WIDTH, height, 0, 0, 0, 0)
        self.addPageTemplates(PageTemplate(frames=[frame], onPageEnd=self._footer))
        self._provenance = provenance
        self._part, self._first_page = "", 1

    def afterFlowable(self, flowable: Flowable) -> None:
        if isinstance(flowable, Section):
            self._part, self._first_page = flowable.title, self.page

    def _footer(self, canvas: Canvas, _document: BaseDocTemplate) -> None:
        page = _("%(part)s · page %(page)d") % {"part": self._part, "page": self.page - self._first_page + 1}
        canvas.setFont(REGULAR, 7.5)
        for x, text, draw in (
            (MARGIN, self._provenance, canvas.drawString),
            (A4[0] - MARGIN, page, canvas.drawRightString),
        ):
            for number, part in enumerate(wrapped(text, WIDTH / 2 - 6, 7.5).splitlines()):
                draw(x, MARGIN - 9 * number, part)
        warn_of_marks(canvas)
