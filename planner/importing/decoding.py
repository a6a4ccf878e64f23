"""Bytes to text: by a byte-order mark, else as UTF-8, else as Windows-1252 where that gives sensible words."""

from __future__ import annotations

import codecs
import re

from django.utils.translation import gettext as _

from planner.importing.report import FilePlace, Report, UnreadableError, quoted
from planner.importing.sources import Source

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UTF8_LETTER = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
# Other code pages, read as Windows-1252, give long runs of accents, or signs in the middle of words.
_NONSENSE = re.compile(r"[^\x00-\x7f\xa0]{4}|[A-Za-z][ƒ†‡ˆ‰‹›˜‚„¢£¤¥¦¨¬¯±¶¸¹¼½¾¡¿Þþ][A-Za-z]|[\x81\x8d\x8f\x90\x9d]")
_ACCENTED_WORD = re.compile(r"\w{0,20}[^\x00-\x7f\xa0]\w{0,20}")


def decode(source: Source, encoding: str, report: Report) -> str:
    content = source.content
    encoding = marked_encoding(content) or encoding
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or _UTF8_LETTER.search(content.decode(errors="ignore").encode()):
            problem = _("This line is not valid %s text: the file mixes encodings. Save it again as UTF-8.")
            row = content.count(b"\n", 0, error.start) + 1
            raise UnreadableError(problem % (encoding or "utf-8").upper(), row) from None
        text = _windows_text(source, report)
    except ValueError:
        raise UnreadableError(_("This is not %s text. Save it again as UTF-8.") % encoding) from None
    return text.lstrip("\ufeff").rstrip("\x1a")


def marked_encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:400]
    for zeros, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if zeros.count(0) > len(start) / 3:
            return encoding
    return ""


def _windows_text(source: Source, report: Report) -> str:
    text = source.content.decode("cp1252", errors="replace").replace("\ufffd", "\x81")
    if nonsense := _NONSENSE.search(text):
        problem = _("The text is neither UTF-8 nor Windows-1252. Save it as UTF-8, or choose its encoding.")
        raise UnreadableError(problem, text.count("\n", 0, nonsense.start()) + 1)
    if word := _ACCENTED_WORD.search(text):
        notice = _("Read as Windows-1252 text. If %s looks wrong, save the file as UTF-8 or choose its encoding.")
        report.notice(FilePlace(source.name), notice % quoted(word[0]))
    return text
