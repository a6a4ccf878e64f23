"""Fonts and lines of text. Everything is drawn as plain strings, so no name is ever parsed as markup."""

from __future__ import annotations

import io
import threading
import unicodedata
from functools import cache, lru_cache
from typing import Any

import pymupdf_fonts
from reportlab import rl_config
from reportlab.lib.pagesizes import A4
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Flowable, Table

REGULAR, BOLD = "NotoSans", "NotoSans-Bold"
MARGIN = 36.0
WIDTH = A4[0] - 2 * MARGIN

rl_config.useA85 = 0  # streams stay binary: writing them as text is slow, and makes the file a quarter larger

FONT_LOCK = threading.Lock()
"""Held while a document is built: reportlab cuts font subsets through one shared file position."""


@cache
def register_fonts() -> None:
    """Noto Sans has all Latin, Greek and Cyrillic letters; the fonts that come with reportlab do not."""
    for name, code in ((REGULAR, "notos"), (BOLD, "notosbo")):
        pdfmetrics.registerFont(TTFont(name, io.BytesIO(pymupdf_fonts.myfont(code))))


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
