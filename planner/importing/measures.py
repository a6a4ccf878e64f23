"""Numbers that engineers write in ways of their own: stations, angles and short times. Each gives None for others."""

from __future__ import annotations

import datetime as dt
import re

from django.utils.translation import gettext as _

from planner.importing.cells import Cell, plain
from planner.importing.numbers import UNITS, in_unit
from planner.importing.report import UnreadableError, quoted

_NUMBER = r"[0-9]{1,3}(?:[.,][0-9]{1,9})?"
_STATION = re.compile(rf"([a-z]{{1,8}})?[.: ]*([0-9]{{1,5}}) ?\+ ?({_NUMBER}) ?(m|ft|')?")
_ANGLE = re.compile(
    rf"([-+nsewol]?) ?({_NUMBER}) ?[°d:]? ?(?:({_NUMBER}) ?['\u2032:]? ?)?"
    rf"(?:({_NUMBER}) ?(?:\"|''|\u2032\u2032)? ?)?([nsewol]?)"
)
_STATIONS = {"100ft": (100, "ft"), "100m": (100, "m"), "20m": (20, "m")}


def is_station(text: str) -> bool:
    return _STATION.fullmatch(plain(text[:60])) is not None


def read_station(text: str, unit: str, chosen: str) -> float | None:
    """`0+045.5` counts in thousands. `12+50` counts in stations, whose length differs from country to country."""
    if not (found := _STATION.fullmatch(plain(text[:60]))):
        return None
    word, count, rest = found[1], int(found[2]), found[3].replace(",", ".")
    unit = {"'": "ft", None: unit}.get(found[4], found[4])
    unit = unit if unit in UNITS and UNITS[unit][1] < 1 else "m" if unit else ""
    if len(rest.partition(".")[0]) == 3 or word == "km":
        return in_unit(1000 * count + float(rest), unit, "m")
    chosen = chosen or ("20m" if word in ("e", "est", "estaca") else "")
    length, own = (100, unit) if unit not in ("", "m") else _STATIONS.get(chosen, (100, unit))
    if not own or float(rest) >= length:
        problem = _(
            "%s is a station, but how long is one: 100 ft, 100 m or 20 m? Choose it, or put (ft) or (m) in the heading."
        )
        raise UnreadableError(problem % quoted(text), option="station")
    return in_unit(length * count + float(rest), own, "m")


def read_angle(text: str) -> float | None:
    """`25°24'36.5"S`, `54.59 W`. In Portuguese, O is west and L is east."""
    text = plain(re.sub("[\u00ba\u02da]", "°", text[:60]))
    found = _ANGLE.fullmatch(text) if re.search("[°:nsewol]|[0-9] [0-9]+ [0-9]", text) else None
    if not found or (found[1] and found[5]):
        return None
    parts = [float(part.replace(",", ".")) for part in found.groups()[1:4] if part]
    if any(part >= 60 for part in parts[1:]):
        return None
    return sum(part / 60**n for n, part in enumerate(parts)) * (-1 if (found[1] or found[5]) in [*"-swo"] else 1)


def read_short_time(cell: Cell, chosen: str) -> float | None:
    """Seconds, for `0:05`. A spreadsheet has settled that one as minutes, but takes 2:30 for hours."""
    if isinstance(cell, dt.time) and cell.hour and not cell.second:
        cell = f"{cell.hour}:{cell.minute:02}"
    if not (isinstance(cell, str) and (found := re.fullmatch("([0-9]{1,2}):([0-5][0-9])", cell))):
        return None
    count = 60 * int(found[1]) + int(found[2])
    if not chosen:
        problem = _("%(value)s could be %(count)d minutes or %(count)d seconds. Choose the unit of reading times.")
        raise UnreadableError(problem % {"value": quoted(cell), "count": count}, option="time_unit")
    return float(60 * count if chosen == "minutes" else count)
