"""Fonts and lines of text. Everything is drawn as plain strings, so no name is ever parsed as markup."""

from __future__ import annotations

import io
import logging
import threading
import unicodedata
from functools import cache, lru_cache
from typing import Any
from weakref import WeakKeyDictionary

import pymupdf_fonts
from django.utils.translation import gettext as _
from reportlab import rl_config
from reportlab.lib.pagesizes import A4
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Flowable, Table

logger = logging.getLogger(__name__)

REGULAR, BOLD = "NotoSans", "NotoSans-Bold"
MARGIN = 36.0
WIDTH = A4[0] - 2 * MARGIN

rl_config.useA85 = 0  # streams stay binary: writing them as text is slow, and makes the file a quarter larger

_MARK, _NAMED = "\ufffd", 4
_lacking: WeakKeyDictionary[Any, dict[str, None]] = WeakKeyDictionary()  # by document, since its last page ended

FONT_LOCK = threading.Lock()
"""Held while a document is built: reportlab cuts font subsets through one shared file position."""


@cache
def register_fonts() -> None:
    """Noto Sans has all Latin, Greek and Cyrillic letters; the fonts that come with reportlab do not."""
    for name, code in ((REGULAR, "notos"), (BOLD, "notosbo")):
        pdfmetrics.registerFont(_Font(name, io.BytesIO(pymupdf_fonts.myfont(code))))


class _Font(TTFont):
    """A letter that it lacks would print as nothing. This prints a mark, and remembers the letter."""

    def stringWidth(self, text: Any, size: float, encoding: str = "utf8") -> float:
        return super().stringWidth(self._marked(text), size, encoding)

    def splitString(self, text: Any, doc: Any, encoding: str = "utf-8") -> Any:
        if (marked := self._marked(text)) != text:
            _lacking.setdefault(doc, {}).update(dict.fromkeys(a for a, b in zip(text, marked, strict=True) if a != b))
        return super().splitString(marked, doc, encoding)

    def _marked(self, text: Any) -> Any:
        if not isinstance(text, str) or text.isascii():
            return text
        return "".join(letter if ord(letter) in self.face.charToGlyph else _MARK for letter in text)


def warn_of_marks(canvas: Any) -> None:
    """At the foot of a page that has such marks, and in the log."""
    if letters := list(_lacking.pop(canvas._doc, ())):
        names = ", ".join(unicodedata.name(letter, f"U+{ord(letter):04X}").lower() for letter in letters[:_NAMED])
        facts = {"mark": _MARK, "names": names + ("\u2026" if len(letters) > _NAMED else "")}
        warning = _("Warning: %(mark)s stands for a letter that this font cannot print: %(names)s") % facts
        canvas.setFont(REGULAR, 6.5)
        canvas.drawString(MARGIN, MARGIN / 2 - 3, wrapped(warning, WIDTH, 6.5).splitlines()[0])
        _log_once("".join(letters))


@lru_cache(maxsize=64)
def _log_once(letters: str) -> None:
    logger.warning("The PDF's font cannot print these letters, so each shows as a mark: %s", " ".join(letters))


@lru_cache(maxsize=8192)
def wrapped(text: str, width: float, size: float, font: str = REGULAR) -> str:
    """The text with line breaks that fit it to the width. A word that is too long is broken, never cut off."""
    # An accent typed as a separate mark would not be placed over its letter.
    text = " ".join(unicodedata.normalize("NFC", text).split())
    lines = []
    while len(text) > 1 and pdfmetrics.stringWidth(text, font, size) > width:
        fits = _fitting(text, width, size, font)
        cut = space if (space := text.rfind(" ", 0, fits + 1)) > 0 else fits
        lines.append(text[:cut])
        text = text[cut:].lstrip()
    return "\n".join([*lines, text])


def _fitting(text: str, width: float, size: float, font: str) -> int:
    for count, letter in enumerate(text):
        width -= pdfmetrics.stringWidth(letter, font, size)
        if width < 0:
            return max(1, count)
    return len(text)


def line(text: str, size: float = 9.5, font: str = REGULAR, *, before: float = 0, after: float = 2) -> Flowable:
    """A paragraph across the page."""
    style: list[Any] = [
        ("FONT", (0, 0), (0, 0), font, size, size * 1.25),
        ("LEFTPADDING", (0, 0), (0, 0), 0),
        ("TOPPADDING", (0, 0), (0, 0), before),
        ("BOTTOMPADDING", (0, 0), (0, 0), after),
    ]
    return Table([[wrapped(text, WIDTH, size, font)]], colWidths=[WIDTH], style=style)
