"""Dates as people type them. `01/02/2027` is read only where the sheet, or the user, has settled the order."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from django.utils.translation import gettext as _
from openpyxl.utils.datetime import WINDOWS_EPOCH

from planner.importing.cells import Cell, cell_text, keyword, plain
from planner.importing.report import UnreadableError, quoted

_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
)
_MONTHS = {"sept": 9} | {
    spelling: number
    for names in _MONTH_NAMES
    for number, name in enumerate(names.split(), 1)
    for spelling in (name, name[:3])
}
_FILLER = re.compile(r"de|of|st|nd|rd|th|o|feira|(mon|tue|wed|thu|fri|sat|sun|seg|ter|qua|qui|sex|sab|dom)[a-z]*")
_TIME = re.compile(r"[t, ]+[0-9]{1,2}:[0-9]{2}(:[0-9]{2}(\.[0-9]+)?)? ?([ap]m)? ?(z|utc|[-+][0-9]{2}(:?[0-9]{2})?)?$")
_SERIAL = re.compile(r"([0-9]{5})([.,][0-9]+)?")
_SHORT_YEAR = re.compile(r"[0-9]{2}-[0-9]{2}-[0-9]{2}")
_YEARS = range(1950, 2200)
_ORDERS = ("day-first", "month-first")


def readings(text: str, order: str = "") -> dict[str, dt.date]:
    """The date under each order of day and month that can spell it."""
    text = _TIME.sub("", plain(text[:100]))
    words = [word for word in re.findall("[0-9]+|[^0-9 ]+", keyword(text)) if not _FILLER.fullmatch(word)]
    if len(words) == 1 and re.fullmatch("[0-9]{8}", text):
        words = [text[:4], text[4:6], text[6:]]
    numbers = [word for word in words if word.isascii() and word.isdigit()]
    months = [str(_MONTHS[word]) for word in words if word in _MONTHS]
    if len(words) != 3 or len(numbers) + len(months) != 3 or len(months) > 1:
        return {}
    if months:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        spellings = dict.fromkeys(_ORDERS, (year, months[0], day))
    elif len(numbers[0]) == 4:
        spellings = dict.fromkeys(_ORDERS, (numbers[0], numbers[1], numbers[2]))
    else:
        first, second, year = numbers
        spellings = {"day-first": (year, second, first), "month-first": (year, first, second)}
        if "." in text and order != "month-first":  # few who write dates with points put the month first
            del spellings["month-first"]
    return {name: date for name, parts in spellings.items() if (date := _date(*parts))}


def evident_order(cells: Iterable[Cell]) -> str:
    """The order that a sheet's dates show, or "" if they show none or both."""
    texts = {cell for cell in cells if isinstance(cell, str) and "." not in cell[:6]}
    orders = {next(iter(found)) for found in map(readings, texts) if len(found) == 1}
    return orders.pop() if len(orders) == 1 else ""


def doubts(cells: list[Cell], order: str) -> Iterator[str]:
    """What was read in the likeliest way, but may have been meant otherwise."""
    texts = [cell for cell in cells if isinstance(cell, str)]
    if short := next(filter(_SHORT_YEAR.fullmatch, texts), None):
        with suppress(UnreadableError):
            doubt = _("Dates like %(value)s are taken to end with the year: it is read as %(date)s.")
            yield doubt % {"value": quoted(short), "date": read_date(short, order)}
    # A spreadsheet set to the other order converts, wrongly, only those dates whose day could be a month.
    converted = [cell for cell in cells if isinstance(cell, dt.date)]
    swappable = [date for date in converted if date.day != date.month]
    if swappable and all(date.day <= 12 for date in converted) and evident_order(texts):
        yield (
            _(
                "Some dates are text and others, such as %s, are spreadsheet dates. Check that the spreadsheet has not "
                "swapped their day and month."
            )
            % f"{swappable[0]:%Y-%m-%d}"
        )


def read_date(cell: Cell, order: str = "", epoch: dt.datetime = WINDOWS_EPOCH) -> dt.date:
    if isinstance(cell, dt.date):
        found = {"": cell.date() if isinstance(cell, dt.datetime) else cell}
    elif serial := _SERIAL.fullmatch(str(cell)):
        found = {"": epoch.date() + dt.timedelta(days=int(serial[1]))}
    else:
        found = readings(str(cell).removesuffix(".0"), order)
    dates = sorted({date for date in found.values() if date.year in _YEARS})
    if not dates:
        problem = _("%(value)s is not a date from %(first)d to %(last)d. Write it like 2027-01-31.")
        raise UnreadableError(problem % {"value": quoted(cell_text(cell)), "first": _YEARS[0], "last": _YEARS[-1]})
    if len(dates) > 1 and not order:
        problem = _(
            "%(value)s is ambiguous: it could be %(one)s or %(other)s, and the other dates do not settle whether the "
            "day or the month comes first. Write it year first, or choose the date order."
        )
        raise UnreadableError(problem % {"value": quoted(cell), "one": dates[0], "other": dates[1]})
    return found[order] if len(dates) > 1 else dates[0]


def read_moment(cell: Cell, order: str, epoch: dt.datetime, zone: dt.tzinfo) -> tuple[dt.date, dt.time | None]:
    """A date, with its time of day if it has one but midnight. One with an offset is brought to the site's zone."""
    date, time = read_date(cell, order, epoch), None
    if isinstance(cell, dt.datetime):
        time = cell.time()
    elif (serial := _SERIAL.fullmatch(str(cell))) and serial[2]:
        seconds = min(86_399, round(86_400 * float(serial[2].replace(",", "."))))
        time = (dt.datetime.min + dt.timedelta(seconds=seconds)).time()
    elif found := _TIME.search(plain(str(cell)[:100])):
        try:
            time = read_clock(found[0].lstrip("t, "))
        except ValueError:
            raise UnreadableError(_("%s has no valid time of day.") % quoted(cell)) from None
    if time is None or time.replace(tzinfo=None) == dt.time.min:  # programs write a bare date as midnight, in any zone
        return date, None
    moment = dt.datetime.combine(date, time.replace(microsecond=0))
    moment = moment.astimezone(zone) if moment.tzinfo else moment
    return moment.date(), moment.time()


def read_clock(text: str) -> dt.time:
    """`7:30`, `7:30:15 pm`, `19:30-03:00`. Raises ValueError."""
    found = re.fullmatch(r"([0-9]{1,2})(:[0-9:.]+) ?([ap]m)? ?(z|utc|[-+][0-9:]+)?", plain(text[:100]))
    if not found:
        raise ValueError(text)
    hour = int(found[1])
    if found[3] and hour <= 12:
        hour = hour % 12 + 12 * (found[3] == "pm")
    return dt.time.fromisoformat(f"{hour:02}{found[2]}{re.sub('z|utc', 'Z', found[4] or '')}")


def _date(year: str, month: str, day: str) -> dt.date | None:
    if len(year) in (2, 4) and len(month) <= 2 and len(day) <= 2:
        century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
        with suppress(ValueError):
            return dt.date(century + int(year), int(month), int(day))
    return None
