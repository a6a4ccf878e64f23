"""What a calendar means, in words and in days."""

from __future__ import annotations

from itertools import islice
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from planner.calendars import daytext
from planner.models import Calendar, Site
from routing.calendars import spaced_sets

_MOST_COUNTED = 500
_EXAMPLES = 6


def describe(calendar: Calendar) -> str:
    weeks = calendar.weeks
    cycle = _("every week") if weeks == 1 else _("every %d weeks") % weeks
    if calendar.kind == Calendar.Kind.INTERVAL:
        return _("%s after the last reading") % _gaps(calendar)
    if calendar.kind == Calendar.Kind.COMBINATIONS:
        rule = _(", or ").join(daytext.format_days(days, weeks) for days in calendar.day_sets)
    elif calendar.kind == Calendar.Kind.MINIMUMS:
        parts = ({"count": count, "days": daytext.format_days(days, weeks)} for days, count in calendar.minimums)
        rule = _(" and ").join(_("at least %(count)d on %(days)s") % part for part in parts)
    else:
        visits = calendar.spacing.visits
        rule = ngettext("%d reading", "%d readings", visits) % visits
        if gaps := _gaps(calendar):
            rule = _("%(readings)s, %(gaps)s apart") % {"readings": rule, "gaps": gaps}
    return f"{rule}, {cycle}"


def preview(calendar: Calendar, site: Site) -> dict[str, Any]:
    """For a spacing rule, also the days on which a reading can fall, and the first few sets of days."""
    if calendar.kind != Calendar.Kind.SPACING:
        return {"summary": describe(calendar)}
    weekdays = {day for reader in site.readers.all() for day in reader.weekdays} or {1, 2, 3, 4, 5}
    working = frozenset(7 * week + day for week in range(calendar.weeks) for day in weekdays)
    sets = list(islice(spaced_sets(calendar.spacing, 7 * calendar.weeks, working), _MOST_COUNTED + 1))
    possible = {day for day in weekdays if sets and _can_fall_on(calendar, working, day)}
    return {
        "summary": describe(calendar),
        "note": _count_note(len(sets))
        % {"count": min(len(sets), _MOST_COUNTED), "days": daytext.format_days(weekdays)},
        "weeks": calendar.weeks,
        "possible": sorted(day for day in working if (day - 1) % 7 + 1 in possible),
        "examples": sets[:: max(1, len(sets) // _EXAMPLES)][:_EXAMPLES],
    }


def _can_fall_on(calendar: Calendar, working: frozenset[int], day: int) -> bool:
    """Turn the cycle so that this day comes first. Sets are listed in order, so the first one settles it."""
    horizon = 7 * calendar.weeks
    turned = frozenset((other - day) % horizon + 1 for other in working)
    return next(spaced_sets(calendar.spacing, horizon, turned))[0] == 1


def _count_note(count: int) -> str:
    if count == 0:
        return _("No set of working days (%(days)s) meets this rule. Remember the gap over the weekend.")
    if count > _MOST_COUNTED:
        return _("More than %(count)d sets of working days (%(days)s) meet this rule.")
    return ngettext(
        "%(count)d set of working days (%(days)s) meets this rule.",
        "%(count)d sets of working days (%(days)s) meet this rule.",
        count,
    )


def _gaps(calendar: Calendar) -> str:
    least, most = calendar.min_gap_days or 0, calendar.max_gap_days
    if least > 1 and most:
        return (_("%(least)d days") if least == most else _("%(least)d to %(most)d days")) % {
            "least": least,
            "most": most,
        }
    if most:
        return ngettext("at most %d day", "at most %d days", most) % most
    return _("at least %d days") % least if least > 1 else ""
