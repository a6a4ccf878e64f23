"""One cell to one value, by the kind of its column."""

from __future__ import annotations

import datetime as dt
import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from openpyxl.utils.datetime import WINDOWS_EPOCH

from planner.formats.spreadsheet import csv_text
from planner.formats.value_text import as_value
from planner.importing import limits, measures
from planner.importing.cells import Broken, Cell, Formatted, cell_text, keyword, plain, tidy
from planner.importing.dates import read_date
from planner.importing.number_formats import shown_number
from planner.importing.numbers import UNITS, read_number, readings
from planner.importing.report import UnreadableError, did_you_mean, quoted
from planner.importing.schema import Column, Kind
from planner.importing.vocabulary import CHOICES, FLAGS, NO_DATE, PRIORITIES
from routing.words import figure

_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffd-\uffff]")
_SPREADSHEET_ERROR = re.compile(r"#(N/[AD]|REF!|VALUE!|VALOR!|DIV/0!|NAME\?|NOME\?|NUM!|NULL!|SPILL!)")
_TIME = re.compile(r"([01]?[0-9]|2[0-3])[:h]([0-5][0-9])?(?::([0-5][0-9]))?")
_DASHES = ("-", "\u2013", "\u2014")


@dataclass(frozen=True)
class Convention:
    """How one sheet writes its numbers and dates; "" where it is not known."""

    decimal: str = ""
    date_order: str = ""
    epoch: dt.datetime = WINDOWS_EPOCH
    time_unit: str = ""
    station: str = ""


def read_value(cell: Cell, column: Column, convention: Convention, unit: str = "") -> Any:
    """None for an empty cell. A dash counts as empty, except where it could be a name."""
    if isinstance(cell, Broken):
        raise UnreadableError(cell.reason)
    if cell is None:
        return None
    if column.kind is Kind.NOTES:
        return _checked(re.sub("\r\n?", "\n", _shown(cell)))
    if column.name == "calendar" and unit and re.fullmatch("[0-9]+", count := _shown(cell)):
        return f"{count} {unit}" if unit.startswith("per") else f"every {count} {unit}"
    if column.kind in (Kind.NAME, Kind.REFERENCE, Kind.REFERENCES):
        return read_name(cell)
    if cell in _DASHES or (column.name == "last_read" and keyword(str(cell)) in NO_DATE):
        return None
    if column.name == "combinations" and isinstance(cell, str):
        cell = cell.replace("\n", "; ")  # as a space, a line break would run two choices together
    if column.unit == "%":
        cell = _percent(cell)
    if isinstance(cell, Formatted) and column.unit:
        cell = _with_shown_unit(cell)
    if (special := _in_its_own_way(cell, column, convention, unit)) is not None:
        return special
    match column.kind:
        case Kind.NUMBER:
            return read_number(cell, convention.decimal, column.unit, unit)
        case Kind.WHOLE:
            return _whole(read_number(cell, convention.decimal, column.unit, unit), cell)
        case Kind.VALUES:
            return read_values(cell, convention.decimal)
        case Kind.DATE:
            return read_date(cell, convention.date_order, convention.epoch)
        case Kind.TIME:
            return _time(cell)
        case Kind.FLAG:
            return read_flag(cell)
        case Kind.CHOICE:
            return _choice(cell, CHOICES[column.name])
    return read_name(cell)


def _with_shown_unit(cell: Formatted) -> Cell:
    """A format may add the unit, as in `0 "ft"`, or make a station of the number."""
    shown = shown_number(cell, cell.number_format) or ""
    if measures.is_station(shown):
        return shown
    found, unit = readings(shown)
    return f"{float(cell):.9f} {unit}" if found and unit in UNITS else cell


def _in_its_own_way(cell: Cell, column: Column, convention: Convention, unit: str) -> float | None:
    match column.name:
        case "chainage_m" if isinstance(cell, str):
            return measures.read_station(cell, unit, convention.station)
        case "longitude" | "latitude" if isinstance(cell, str):
            return measures.read_angle(cell)
        case "reading_seconds":
            return measures.read_short_time(cell, convention.time_unit)
        case "priority":
            return PRIORITIES.get(keyword(str(cell)))
    return None


def read_name(cell: Cell) -> str | None:
    if isinstance(cell, dt.date | dt.time | dt.timedelta):
        problem = _(
            "The spreadsheet has turned this into a date or time (%s). Format the column as text and type it again."
        )
        raise UnreadableError(problem % cell_text(cell))
    text = "" if cell is None else _checked(tidy(_shown(cell)))
    if _SPREADSHEET_ERROR.fullmatch(text):
        raise UnreadableError(_("The cell holds the spreadsheet error %s.") % quoted(text))
    return text or None


def read_values(cell: Cell, mark: str = "") -> str:
    """Numbers split by |, with the digits that the cell shows. A lone mark is decimal, unless `mark` differs."""
    if not isinstance(cell, str | int | float) or isinstance(cell, bool):
        raise UnreadableError(_("%s is not a number.") % quoted(cell))
    if not isinstance(cell, str):
        with suppress(ValueError, ValidationError):
            if float(shown := as_value(_shown(cell)) or "nan") == cell:  # a format that rounds must lose no digits
                return shown
        cell, mark = f"{cell:.15g}", "point"
    try:
        return as_value("|".join(_ungrouped(part.strip(), mark) for part in csv_text(cell).split("|")))
    except ValidationError as error:
        raise UnreadableError(error.messages[0]) from None


def _ungrouped(text: str, mark: str) -> str:
    """Without its thousands marks, and with a plain minus sign and plain digits."""
    if text in _DASHES:
        return ""
    if not text.isascii() and readings(text)[0]:
        text = plain(text)
    if text.endswith((")", "-")) and readings(text)[0]:
        text = "-" + text.strip("()- ")
    if (
        text.count(".") + text.count(",") <= 1
        and {"point": ",", "comma": "."}.get(mark, " ") not in text
        and " " not in text
    ):
        return text
    found, unit = readings(text)
    meant = mark if mark in found else next(iter(found), "")
    return re.sub("[,' ]" if meant == "point" else "[.' ]", "", text) if meant and not unit else text


def read_flag(cell: Cell) -> bool:
    text = plain(_shown(cell))
    word = "1" if text in ("\u2713", "\u2714") else keyword(re.sub(r"[.,]0+$", "", text))
    if word not in FLAGS or text.startswith("-"):
        raise UnreadableError(_("%s is neither yes nor no.") % quoted(cell))
    return FLAGS[word] == "yes"


def _shown(cell: Cell) -> str:
    """The cell as the spreadsheet shows it: 7 formatted as 000 is 007."""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, Formatted):
        if (shown := shown_number(cell, cell.number_format)) is None:
            problem = _(
                "The spreadsheet has turned this into the number %s. Format the column as text and type it again."
            )
            raise UnreadableError(problem % figure(cell, "g"))
        if any(map(str.isalnum, shown)):  # else it shows a dash for 0, or nothing
            return shown
    return repr(float(cell)).removesuffix(".0") if isinstance(cell, float) else cell_text(cell)


def _percent(cell: Cell) -> Cell:
    """A spreadsheet keeps 10 % as 0.1."""
    if isinstance(cell, Formatted) and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format):
        return round(100 * cell, 9)
    return cell.removesuffix("%").strip() if isinstance(cell, str) else cell


def _checked(text: str) -> str:
    if len(text) > limits.CELL_LENGTH:
        raise UnreadableError(_("A cell may hold at most %s characters.") % figure(limits.CELL_LENGTH))
    text = text.rstrip("\x00")  # the padding of fixed-width exports
    if found := _CONTROL.search(text):
        problem = _("%(text)s holds a character that is damaged or cannot be shown (U+%(code)04X). Type it again.")
        raise UnreadableError(problem % {"text": quoted(text), "code": ord(found[0])})
    return text


def _whole(number: float, cell: Cell) -> int:
    if not number.is_integer():
        raise UnreadableError(_("%s does not give a whole number.") % quoted(cell))
    return int(number)


def _time(cell: Cell) -> dt.time:
    if isinstance(cell, dt.time):
        return cell
    if found := _TIME.fullmatch(str(cell)):
        return dt.time(int(found[1]), int(found[2] or 0), int(found[3] or 0))
    raise UnreadableError(_("%s is not a time of day. Write it like 07:30.") % quoted(cell))


def _choice(cell: Cell, meanings: dict[str, str]) -> str:
    word = keyword(str(cell))
    if word in meanings:
        return meanings[word]
    choices = ", ".join(dict.fromkeys(meanings.values()))
    problem = _("%(value)s is not one of: %(choices)s.") % {"value": quoted(cell), "choices": choices}
    raise UnreadableError(problem + did_you_mean(word, meanings, 0.75, meanings.get))
