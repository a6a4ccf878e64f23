"""Rules and breaches in the planner's words."""

from __future__ import annotations

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from planner.calendars import daytext
from planner.calendars.breaches import DutyResult, Kind
from planner.calendars.rule import HALF_MONTH, Rule


def describe(rule: Rule) -> str:
    weeks = rule.weeks or 1
    if rule.is_interval:
        return _("%s after the last reading") % _gaps(rule)
    if rule.combinations:
        days = _(", or ").join(daytext.local_days(days, weeks) for days in rule.combinations)
    elif rule.minimums:
        parts = ({"count": count, "days": daytext.local_days(days, weeks)} for days, count in rule.minimums)
        days = _(" and ").join(_("at least %(count)d on %(days)s") % part for part in parts)
    else:
        count = rule.readings or 0
        days = ngettext("%d reading", "%d readings", count) % count
        if gaps := _gaps(rule):
            days = _("%(readings)s, %(gaps)s apart") % {"readings": days, "gaps": gaps}
    return f"{days}, {_repetition(rule)}"


def taken_as(rule: Rule) -> str:
    """The notice for a calendar that was made from its name."""
    return _("“%(name)s” is taken as a new calendar: %(rule)s.") % {"name": rule.name, "rule": describe(rule)}


def breach_text(kind: Kind, asked: int, found: int, is_open: bool = False) -> str:
    facts = {"asked": asked, "found": found}
    if kind == "period":
        return ngettext("%(found)d of %(asked)d reading", "%(found)d of %(asked)d readings", asked) % facts
    if is_open:
        return _("Not read for %(found)d days; the limit is %(asked)d") % facts
    return _("A gap of %(found)d days; the limit is %(asked)d") % facts


def calendar_name(breach: DutyResult) -> str:
    term = breach.term
    return f"{term.rule.name} ({term.alert})" if term.alert else term.rule.name


def _repetition(rule: Rule) -> str:
    if rule.weeks:
        return _("every week") if rule.weeks == 1 else _("every %d weeks") % rule.weeks
    return {
        HALF_MONTH: _("in days 1-15 and in the rest of each month"),
        "month": _("in each month"),
        "2 months": _("in January-February, March-April and so on"),
        "quarter": _("in each quarter"),
        "half-year": _("in each half-year"),
        "year": _("in each year"),
    }[rule.period]


def _gaps(rule: Rule) -> str:
    least, most = rule.least_gap, rule.max_gap
    if least > 1 and most:
        wording = _("%(least)d days") if least == most else _("%(least)d to %(most)d days")
        return wording % {"least": least, "most": most}
    if most:
        return ngettext("at most %d day", "at most %d days", most) % most
    return _("at least %d days") % least if least > 1 else ""
