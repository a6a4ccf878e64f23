"""Days as people type them, in English or Portuguese: `Mon Wed | Tue Thu`, `Mon1 | Mon2`, `Mon-Fri: 2`.

Days are numbered through the cycle: 1 is the Monday of its first week, 8 the Monday of its second.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from django.utils.translation import gettext as _

from planner.formats.natural import folded

DAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MAX_TEXT = 10_000

_SPELLINGS = (
    "mon mo monday mondays seg segunda segundas",
    "tue tu tues tuesday tuesdays ter terca tercas",
    "wed we weds wednesday wednesdays qua quarta quartas",
    "thu th thur thurs thursday thursdays qui quinta quintas",
    "fri fr friday fridays sex sexta sextas",
    "sat sa saturday saturdays sab sabado sabados",
    "sun su sunday sundays dom domingo domingos",
)
_WEEKDAYS = {word: weekday for weekday, words in enumerate(_SPELLINGS, start=1) for word in words.split()}
_PHRASES = {
    **dict.fromkeys(("weekdays", "dias uteis"), "mon-fri"),
    **dict.fromkeys(("weekends", "weekend", "fim de semana"), "sat sun"),
    **dict.fromkeys(("daily", "every day", "todos os dias"), "mon-sun"),
}
_PHRASE = re.compile(rf"\b(?:{'|'.join(_PHRASES)})\b")
_DAY = re.compile(r"([a-z]+)([0-9]{1,3})?")


class DayTextError(ValueError):
    """Text that cannot be read as days. The message names the cause."""


class Minimum(NamedTuple):
    days: tuple[int, ...]
    at_least: int


def parse_days(text: str, cycle_weeks: int = 1) -> tuple[int, ...]:
    """One set of days, such as `Mon-Fri` or `seg, qua e sex`, sorted."""
    days = {day for word in _words(text) for day in _day_or_range(word, cycle_weeks)}
    if not days:
        raise DayTextError(_("No day is named. Write days such as “Mon Wed” or “Mon-Fri”."))
    return tuple(sorted(days))


def parse_combinations(text: str, cycle_weeks: int = 1) -> tuple[tuple[int, ...], ...]:
    """The choices in `Mon Wed | Tue Thu`, in the order given and without repeats."""
    return tuple(dict.fromkeys(_combination(part, cycle_weeks) for part in _parts(text)))


def parse_minimums(text: str, cycle_weeks: int = 1) -> tuple[Minimum, ...]:
    """The sets of days in `Mon-Fri: 2 | Sat Sun: 1`, each with its least number of readings."""
    parts = _parts(re.sub(r"(: ?[0-9]{1,4}) ?[;,](?![0-9])", r"\1|", text))
    return tuple(_minimum(part, cycle_weeks) for part in parts)


def local_days(days: Iterable[int], cycle_weeks: int = 1) -> str:
    """As `format_days`, in the active language. What is stored is English."""
    return format_days(days, cycle_weeks, [_(name) for name in DAY_NAMES])


def format_days(days: Iterable[int], cycle_weeks: int = 1, names: Sequence[str] = DAY_NAMES) -> str:
    """The text that `parse_days` reads back. Three or more days in a row become a range."""
    runs: list[list[str]] = []
    chosen = set(days)
    for day in sorted(chosen):
        week, weekday = divmod(day - 1, 7)
        if day - 1 not in chosen or weekday == 0:
            runs.append([])
        runs[-1].append(names[weekday] + (str(week + 1) if cycle_weeks > 1 else ""))
    return " ".join(f"{run[0]}-{run[-1]}" if len(run) > 2 else " ".join(run) for run in runs)


def format_combinations(combinations: Iterable[Iterable[int]], cycle_weeks: int = 1) -> str:
    return " | ".join(format_days(days, cycle_weeks) for days in combinations)


def format_minimums(minimums: Iterable[tuple[Iterable[int], int]], cycle_weeks: int = 1) -> str:
    return " | ".join(f"{format_days(days, cycle_weeks)}: {count}" for days, count in minimums)


def _refuse_long(text: str) -> None:
    if len(text) > MAX_TEXT:
        raise DayTextError(_("The text is longer than the limit of %(limit)d characters.") % {"limit": MAX_TEXT})


def _parts(text: str) -> list[str]:
    _refuse_long(text)
    return [part.strip() for part in text.split("|") if part.strip()] or [""]


def _words(text: str) -> list[str]:
    """Plain lower-case words, each a day (`mon`, `mon2`) or a range (`mon-fri`)."""
    _refuse_long(text)
    text = re.sub("[\u2010-\u2015\u2212]", "-", " ".join(folded(text).split()))
    text = re.sub(r"\b([2-6])\.?a(?![a-z])", lambda found: _SPELLINGS[int(found[1]) - 2].split()[0], text)  # 2ª
    text = re.sub(r"[- ]?feiras?(?![a-z])|(?<=[a-z])\.", "", text)
    text = _PHRASE.sub(lambda found: _PHRASES[found[0]], text)
    text = re.sub(r"(?<=[a-z]) (?=[0-9])", "", text)
    text = re.sub(r" (?:to|through|a|ate) | ?- ?", "-", text)
    return [word for word in re.split(r"[ ,;/+&|]+", text) if word not in ("", "and", "e", "de")]


def _day_or_range(word: str, cycle_weeks: int) -> list[int]:
    ends = word.split("-")
    if len(ends) > 2 or not all(ends):
        message = _("“%(text)s” is not a range of days. Write a range as “Mon-Fri” and a list as “Mon Wed Fri”.")
        raise DayTextError(message % {"text": word[:40]})
    first, last = _day(ends[0], cycle_weeks), _day(ends[-1], cycle_weeks)
    cycle = 7 * cycle_weeks
    return [(first - 1 + step) % cycle + 1 for step in range((last - first) % cycle + 1)]


def _day(word: str, cycle_weeks: int) -> int:
    found = _DAY.fullmatch(word)
    if not found or found[1] not in _WEEKDAYS:
        raise DayTextError(_not_a_day(word[:40]))
    weekday = _WEEKDAYS[found[1]]
    facts = {"day": _(DAY_NAMES[weekday - 1]), "week": found[2], "weeks": cycle_weeks}
    if found[2] is None and cycle_weeks > 1:
        message = _("“%(day)s” needs its week in a cycle of %(weeks)d weeks: write “%(day)s1” or “%(day)s2”.")
        raise DayTextError(message % facts)
    week = int(found[2] or 1)
    if not 1 <= week <= cycle_weeks:
        raise DayTextError(_("“%(day)s%(week)s” is in week %(week)s, but the cycle ends with week %(weeks)d.") % facts)
    return 7 * (week - 1) + weekday


def _not_a_day(word: str) -> str:
    if near := get_close_matches(word, _WEEKDAYS, n=1, cutoff=0.65):
        meant = _(DAY_NAMES[_WEEKDAYS[near[0]] - 1])
        return _("“%(text)s” is not a day. Did you mean “%(day)s”?") % {"text": word, "day": meant}
    return _("“%(text)s” is not a day. Use Mon, Tue, Wed, Thu, Fri, Sat and Sun, or seg to dom.") % {"text": word}


def _combination(part: str, cycle_weeks: int) -> tuple[int, ...]:
    """`Mon Wed; Tue Thu` may be two choices or four days, and the difference is half of the readings."""
    days = parse_days(part, cycle_weeks)
    for mark in ";,/":
        if sum(len(_words(group)) > 1 for group in part.split(mark)) > 1:
            message = _(
                "“%(text)s” could be one set of days or several. Put | between choices, as in “Mon Wed | Tue Thu”, "
                "and only spaces between the days of one."
            )
            raise DayTextError(message % {"text": part[:40]})
    return days


def _minimum(part: str, cycle_weeks: int) -> Minimum:
    text, colon, count = part.rpartition(":")
    if not colon or not re.fullmatch("[0-9]{1,4}", count.strip()):
        message = _("“%(text)s” needs days, a colon and a whole number of readings, as in “Mon-Fri: 2”.")
        raise DayTextError(message % {"text": part[:40]})
    minimum = Minimum(parse_days(text, cycle_weeks), int(count))
    if minimum.at_least > len(minimum.days):
        message = _("“%(text)s” asks for more readings than it has days; an instrument is read once a day at most.")
        raise DayTextError(message % {"text": part[:40]})
    return minimum
