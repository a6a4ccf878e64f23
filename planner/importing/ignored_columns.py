"""What to say of a column that is not understood. One that may decide when a dam is read is a question."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Sequence
from difflib import get_close_matches
from itertools import islice

from django.utils.translation import gettext as _

from planner.calendars.words import AmbiguousWordsError, rule_from_words
from planner.history import as_text
from planner.importing import dates
from planner.importing.cells import Cell, Row, keyword
from planner.importing.numbers import UNITS, readings
from planner.importing.report import FilePlace, Heading, Report, quoted
from planner.importing.schema import Table
from planner.importing.vocabulary import HEADINGS

_DECIDE_WHEN = ("instruments", "instrument_types", "calendars", "readers", "absences", "alert_levels")
_FREQUENCY = re.compile(r"\b(freq|periodicid|interval|schedul)")
_TIME = re.compile(r"\b(time|hours?|minutes|mins?|seconds|duration|tempo|horas?|minutos|segundos|duracao)\b")
# Dates of an instrument's or a person's history, which say nothing of the next reading.
_HISTORY = re.compile(
    r"\b(instal|calibra|manufact|fabrica|purchas|built|construct|construc|drill|commission|creat|criad|modifi|updat"
    r"|atualiz|birth|nascim|hired|admiss)"
)
_SAMPLED = 50
_LIKELIEST = {"frequency": ("calendar",), "date": ("last_read", "to"), "time": ("reading_seconds", "shift_hours")}


def say_ignored(
    heading: Heading,
    others: list[Heading],
    table: Table,
    rows: Sequence[Row],
    place: FilePlace,
    why: str,
    report: Report,
) -> None:
    """`why` is given where another column has taken its place."""
    taken = {one.column for one in others}
    unused = [name for name in table.by_name if name not in taken]
    holds = _seems_to_hold(heading, rows) if table.name in _DECIDE_WHEN else ""
    spellings = {spelling: name for name in reversed(unused) for spelling in HEADINGS.get(name, ())}
    near = [spellings[word] for word in get_close_matches(keyword(heading.text), spellings, 1, 0.75)]
    guess = next((name for name in (*_LIKELIEST.get(holds, ()), *near) if name in unused), "")
    hint = _("Did you mean %s?") % quoted(guess) if guess else ""
    defaults = "; ".join(filter(None, (_default(table, name) for name in ([guess] if guess else unused))))
    then = _("New records then get the default: %s.") % defaults if defaults and not why else ""
    if holds:
        heading.is_asked = True
        what = {"frequency": _("a frequency"), "date": _("a date"), "time": _("a time")}[holds]
        question = _("This column seems to hold %s. Say which column it is, or that it is to be left out.") % what
        report.error(place, " ".join(filter(None, [question, hint, then])), "columns")
    else:
        report.notice(place, " ".join(filter(None, [why or _("Ignored: not a column of this table."), hint, then])))


def _default(table: Table, name: str) -> str:
    """Of the columns that make a difference to a plan."""
    if table.model is None or not table.by_name[name].stored or table.by_name[name].required:
        return ""
    in_words = {
        "calendar": _("their type's calendar"),
        "last_read": _("never read"),
        "chainage_m": _("half way along the gallery"),
        "length_m": _("the length between the coordinates"),
        "device": _("no device"),
        "devices": _("every device"),
        "count": _("always enough"),
        "carry_kg": _("no limit to what is carried"),
        "to": _("one day") if table.name == "absences" else "",
    }
    default = table.model._meta.get_field(table.by_name[name].field).get_default()
    return in_words.get(name, "" if default in (None, "") else f"{name} {as_text(default)}")


def _seems_to_hold(heading: Heading, rows: Sequence[Row]) -> str:
    words = keyword(heading.text)
    filled = (cell for _number, cells in rows for cell in cells[heading.index : heading.index + 1] if cell is not None)
    kinds = [_kind_of(cell) for cell in islice(filled, _SAMPLED)]
    mostly = next((kind for kind in ("frequency", "date", "time", "number") if 2 * kinds.count(kind) >= len(kinds)), "")
    if _HISTORY.search(words) or not kinds:
        return ""
    if _FREQUENCY.search(words) and not re.search(r"\b(hz|screen|depth|m|ft)\b", words):
        return "frequency"
    return ("time" if _TIME.search(words) else "") if mostly == "number" else mostly


def _kind_of(cell: Cell) -> str:
    if isinstance(cell, dt.date):
        return "date"
    if isinstance(cell, dt.time | dt.timedelta):
        return "time"
    if not isinstance(cell, str):
        return "number"
    found, unit = readings(cell)
    if re.fullmatch("[0-9]{1,2}[:h][0-5][0-9](:[0-9]{2})?", cell) or (found and UNITS.get(unit, "m")[0] == "s"):
        return "time"
    if found and not unit:
        return "number"
    try:
        return "frequency" if rule_from_words(cell) else "date" if dates.readings(cell) else ""
    except AmbiguousWordsError:
        return "frequency"
