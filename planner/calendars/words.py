"""Calendars as dams write them: `monthly`, `2x/week`, `trimestral`, `every 45 days`."""

from __future__ import annotations

import re
from dataclasses import replace

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from planner.calendars.daytext import Minimum
from planner.calendars.rule import HALF_MONTH, MONTHS_IN, Rule
from planner.formats.natural import folded

MAX_WEEKS = 53
MAX_GAP_DAYS = 3_660


class AmbiguousWordsError(ValueError):
    """Words with two meanings. The message asks which is meant."""


def _spaced(name: str, readings: int, least: int, most: int, *, weeks: int | None = None, period: str = "") -> Rule:
    return Rule(name, weeks, period, readings=readings, min_gap=least, max_gap=most)


_DAILY = Rule(gettext_noop("daily"), weeks=1, minimums=(Minimum((1, 2, 3, 4, 5), 5),))
# By (readings, in so many, of these)
_USUAL = {
    (1, 1, "day"): _DAILY,
    (3, 1, "week"): _spaced(gettext_noop("three times a week"), 3, 1, 4, weeks=1),
    (2, 1, "week"): _spaced(gettext_noop("twice a week"), 2, 2, 5, weeks=1),
    (1, 1, "week"): _spaced(gettext_noop("weekly"), 1, 4, 10, weeks=1),
    (1, 2, "week"): _spaced(gettext_noop("fortnightly"), 1, 10, 18, weeks=2),
    (2, 1, "month"): _spaced(gettext_noop("twice a month"), 1, 10, 21, period=HALF_MONTH),
    (1, 1, "month"): _spaced(gettext_noop("monthly"), 1, 21, 40, period="month"),
    (1, 2, "month"): _spaced(gettext_noop("every 2 months"), 1, 45, 75, period="2 months"),
    (1, 3, "month"): _spaced(gettext_noop("quarterly"), 1, 70, 112, period="quarter"),
    (1, 6, "month"): _spaced(gettext_noop("half-yearly"), 1, 150, 215, period="half-year"),
    (1, 12, "month"): _spaced(gettext_noop("yearly"), 1, 320, 410, period="year"),
}
USUAL_RULES = tuple(_USUAL.values())

_ADVERBS = {
    "1 per day": "daily, diaria, diario, diariamente, weekdays, dias uteis, todos os dias uteis, todos os dias",
    "1 per week": "weekly, semanal, semanalmente",
    "2 per week": "semiweekly, semi weekly, bissemanal",
    "1 per 2 week": "fortnightly",
    "2 per month": "quinzenal, quinzenalmente, semimonthly, semi monthly, half monthly",
    "1 per month": "monthly, mensal, mensalmente",
    "1 per 2 month": "bimestral, bimestralmente",
    "1 per 3 month": "quarterly, trimestral, trimestralmente",
    "1 per 6 month": "half yearly, halfyearly, semiannual, semi annual, semiannually, semi annually, semestral, "
    "semestralmente",
    "1 per 12 month": "yearly, annual, annually, anual, anualmente",
}
_NUMBERS = {
    1: "once one a an um uma",
    2: "twice two other second dois duas",
    3: "thrice three third tres",
    4: "four quatro",
    5: "five cinco",
    6: "six seis",
    12: "twelve doze",
}
_UNITS = {
    (1, "day"): "d day days dia dias",
    (1, "week"): "w wk wks week weeks weekly semana semanas semanal semanais",
    (2, "week"): "fortnight",
    (1, "month"): "mo mth month months monthly mes meses mensal mensais",
    (2, "month"): "bimestre",
    (3, "month"): "quarter qtr trimestre",
    (6, "month"): "semester semestre halfyear",
    (12, "month"): "y yr yrs year years yearly annually annum ano anos anual anuais",
}
_MEANING = {word: meaning for meaning, words in _ADVERBS.items() for word in words.split(", ")}
_NUMBER = {word: number for number, words in _NUMBERS.items() for word in words.split()}
_UNIT = {word: unit for unit, words in _UNITS.items() for word in words.split()}
_COUNT = rf"[0-9]{{1,4}}|{'|'.join(_NUMBER)}"
_PHRASE = re.compile(
    rf"(?:(?P<count>{_COUNT})(?: (?:x|times?|vez|vezes|readings?|leituras?))? )?"
    r"(?:(?P<link>per|a cada|a|an|por|ao|na|no|in|em|every|each|cada|toda|todo) )?"
    rf"(?:(?P<many>{_COUNT}) )?(?P<unit>{'|'.join(_UNIT)})"
)
_TWO_MEANINGS = {
    "biweekly": ("twice a week", "every 2 weeks"),
    "bimonthly": ("twice a month", "every 2 months"),
    "bimensal": ("quinzenal", "bimestral"),
    "bimensalmente": ("quinzenal", "bimestral"),
    "biannual": ("half-yearly", "every 730 days"),
    "biannually": ("half-yearly", "every 730 days"),
    "bianual": ("semestral", "a cada 730 dias"),
}


def rule_from_words(text: str) -> Rule | None:
    """The rule that these words stand for, named by them; None if they are not words for a calendar."""
    plain = folded(text[:200]).replace("/", " per ").replace("\u00d7", "x")
    if re.search("[0-9][.,][0-9]|^-", plain.strip()):
        return None
    words = " ".join(re.findall(r"[0-9]+|[^\W0-9_]+|[^\w\s.\-\u2010-\u2015]", plain))
    if meanings := _TWO_MEANINGS.get(words.replace(" ", "")):
        message = _("“%(words)s” has two meanings. Write “%(one)s” or “%(other)s”, whichever is meant.")
        raise AmbiguousWordsError(message % {"words": text, "one": meanings[0], "other": meanings[1]})
    words = _MEANING.get(words, re.sub(r"\bworking day|\bweekday|\bdia util", "day", words))
    found = _PHRASE.fullmatch(words.replace("half year", "halfyear"))
    if not found or not (found["count"] or found["link"] or found["many"]):
        return None
    count, many = _number(found["count"]), _number(found["many"])
    if not (found["link"] or found["many"]) and _says_a_length(words, found["unit"]):
        count, many = 1, count
    size, unit = _UNIT[found["unit"]]
    rule = _rule(count, many * size, unit, numbered=bool(found["many"]))
    return rule and replace(rule, name=text)


def words_for(rule: Rule) -> str:
    """The usual words that say just this rule, if there are any."""
    if rule.max_gap and rule == Rule(rule.name, max_gap=rule.max_gap):
        return _("every %d days") % rule.max_gap
    return next((_(usual.name) for usual in USUAL_RULES if replace(rule, name=usual.name) == usual), "")


def usual_words() -> list[str]:
    """In the active language."""
    return [_(rule.name) for rule in USUAL_RULES]


def _number(word: str | None) -> int:
    return 1 if word is None else _NUMBER.get(word) or int(word)


def _says_a_length(words: str, unit: str) -> bool:
    """`3 months` and `6-monthly` are lengths; `3x month` and `twice monthly` are counts."""
    return words.split()[1:] == [unit] and words.split()[0] not in ("once", "twice", "thrice")


def _rule(count: int, many: int, unit: str, numbered: bool) -> Rule | None:
    if not (count and many):
        return None
    if unit == "day" and (numbered or many > 1):
        return Rule(max_gap=many) if count == 1 and many <= MAX_GAP_DAYS else None
    if unit == "month" and many > 1 and many % count == 0 and (1, many // count, unit) in _USUAL:
        count, many = 1, many // count  # four times a year is quarterly
    if (count, many, unit) == (5, 1, "week"):
        return _DAILY
    if usual := _USUAL.get((count, many, unit)):
        return usual
    if unit == "week" and many <= MAX_WEEKS and count <= 7 * many:
        return Rule(weeks=many, readings=count)
    period = next((name for name, months in MONTHS_IN.items() if months == many), "")
    return Rule(period=period, readings=count) if unit == "month" and period and count <= 20 * many else None
