"""Numbers as people type them. `1.250` is read only where the file, or the user, has settled the decimal mark."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterable

from django.utils.translation import gettext as _

from planner.importing import limits
from planner.importing.cells import Cell, keyword, plain
from planner.importing.report import UnreadableError, quoted
from routing.words import figure

# Each unit's spellings, and its size in the first unit of its kind.
_UNIT_NAMES: dict[str, dict[str, float]] = {
    "m": {
        "m,metre,metres,meter,meters,metro,metros": 1,
        "km": 1000,
        "cm": 0.01,
        "mm": 0.001,
        "ft,feet,foot,pes": 0.3048,
        "ftus,usft,us ft": 1200 / 3937,
    },
    "s": {
        "s,sec,secs,second,seconds,seg,segundos": 1,
        "min,mins,minute,minutes,minutos": 60,
        "h,hr,hrs,hour,hours,hora,horas": 3600,
    },
    "kg": {"kg,kgs,quilos": 1, "g": 0.001, "lb,lbs": 0.45359237},
    "m s": {"m s,mps": 1, "km h,kmh,kph": 1 / 3.6, "mph": 0.44704},
    "days": {"days,day,d,dia,dias": 1, "weeks,week,semana,semanas": 7},
}
UNITS = {
    spelling: (kind, size)
    for kind, sizes in _UNIT_NAMES.items()
    for spellings, size in sizes.items()
    for spelling in spellings.split(",")
}

_PARTS = re.compile(r"([-+]?) ?([0-9.,][0-9.,' ]*?)(e[-+]?[0-9]{1,3})?(-?) ?([a-z][a-z/ ]*\.?)?")
_SPELLINGS = {
    "point": re.compile(r"(?:[0-9]*|[1-9][0-9]{0,2}(?:[,' ][0-9]{3})+)(?:\.[0-9]*)?"),
    "comma": re.compile(r"(?:[0-9]*|[1-9][0-9]{0,2}(?:[.' ][0-9]{3})+)(?:,[0-9]*)?"),
}
_CLOCK = re.compile(r"([0-9]{1,2})[:h]([0-5][0-9])(?::([0-5][0-9]))?")


def in_unit(value: float, given: str, wanted: str) -> float:
    if not given or given == wanted:
        return value
    if given not in UNITS or wanted not in UNITS or UNITS[given][0] != UNITS[wanted][0]:
        raise UnreadableError(_("The unit %s does not fit this column. Give the number alone.") % quoted(given))
    return value if UNITS[given] == UNITS[wanted] else round(value * UNITS[given][1] / UNITS[wanted][1], 9)


def readings(text: str) -> tuple[dict[str, float], str]:
    """The number under each decimal mark that can spell it, and the unit typed after it."""
    if any(letter.isnumeric() and not letter.isdecimal() for letter in text[:100]):
        return {}, ""  # or 10² would become 102
    text = re.sub("(?<=[0-9])['\u2032]$", " ft", plain(text[:100]))
    bracketed = text.startswith("(") and text.endswith(")")
    parts = _PARTS.fullmatch(text[1:-1] if bracketed else text) if len(text) < 60 else None
    if not parts or not re.search("[0-9]", parts[2]) or bracketed + bool(parts[1]) + bool(parts[4]) > 1:
        return {}, ""
    sign = -1 if bracketed or "-" in (parts[1], parts[4]) else 1
    found = {}
    for mark, spelling in _SPELLINGS.items():
        if spelling.fullmatch(parts[2]):
            digits = re.sub("[^0-9.]" if mark == "point" else "[^0-9,]", "", parts[2]).replace(",", ".")
            found[mark] = sign * float(digits + (parts[3] or ""))
    return found, keyword(parts[5] or "")


def is_ambiguous(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell.isdigit() and len(set(readings(cell)[0].values())) > 1


def evident_mark(cells: Iterable[Cell], separator: str, chosen: str = "") -> str:
    """The decimal mark that a sheet's numbers show. The user's choice, made for all files, settles only doubt."""
    texts = {cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell)}
    marks = {next(iter(found)) for found, _unit in map(readings, texts) if len(found) == 1}
    if not marks and not chosen and separator == "," and not any("," in text for text in texts):
        return "point"  # programs that separate by commas write decimal points
    return marks.pop() if len(marks) == 1 else chosen


def read_number(cell: Cell, mark: str = "", unit: str = "", heading_unit: str = "") -> float:
    """The cell's number in `unit`. A unit typed in the cell goes before the one in the heading."""
    if isinstance(cell, dt.time | dt.timedelta) or (isinstance(cell, str) and _CLOCK.fullmatch(cell)):
        value = _duration(cell, unit)
    elif isinstance(cell, str):
        number, typed_unit = _typed_number(cell, mark)
        value = in_unit(number, typed_unit or heading_unit, unit)
    elif isinstance(cell, int | float) and not isinstance(cell, bool):
        value = in_unit(float(cell), heading_unit, unit) if abs(cell) <= limits.NUMBER else float("inf")
    elif isinstance(cell, dt.date):
        raise UnreadableError(_("The cell holds a date, not a number. Format it as a number and type it again."))
    else:
        raise UnreadableError(_("%s is not a number.") % quoted(cell))
    if not abs(value) <= limits.NUMBER:
        problem = _("%(value)s is not a usable number: the largest is %(limit)s.")
        raise UnreadableError(problem % {"value": quoted(cell), "limit": figure(limits.NUMBER)})
    return value + 0.0


def _typed_number(text: str, mark: str) -> tuple[float, str]:
    found, unit = readings(text)
    if not found or (unit and unit not in UNITS):
        raise UnreadableError(_("%s is not a number.") % quoted(text))
    if len(set(found.values())) == 1:
        return next(iter(found.values())), unit
    if mark:
        return found[mark], unit
    problem = _(
        "%(value)s is ambiguous: it could be %(low)s or %(high)s, and the other numbers do not settle the decimal "
        "mark. Write it without a thousands mark and with another number of decimals, or choose the decimal mark."
    )
    low, high = (figure(pick(found.values()), "g") for pick in (min, max))
    raise UnreadableError(problem % {"value": quoted(text), "low": low, "high": high})


def _duration(cell: dt.time | dt.timedelta | str, unit: str) -> float:
    if isinstance(cell, str):
        parts = [int(part) for part in re.split("[:h]", cell)]
        seconds = sum(part * size for part, size in zip(parts, (3600, 60, 1), strict=False))
        certain = len(parts) == 3 or unit == "h"
    else:
        clock = cell if isinstance(cell, dt.timedelta) else dt.datetime.combine(dt.date.min, cell) - dt.datetime.min
        seconds = round(clock.total_seconds())
        certain = unit == "h" or seconds < 3600  # a spreadsheet takes 2:30 for hours where minutes were meant
    if unit not in ("h", "min", "s") or not certain:
        raise UnreadableError(_("%s looks like a time of day. Give a plain number.") % quoted(cell))
    return in_unit(seconds, "s", unit)
