"""What a calendar means, in words and in days."""

from __future__ import annotations

from itertools import islice
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from planner.calendars import daytext
from planner.calendars.days import Weekdays, weekday
from planner.calendars.rule import can_be_kept, longest_gap
from planner.calendars.wording import describe
from planner.fieldwork.register import device_weekdays
from planner.models import Calendar, Site
from routing.calendars import spaced_sets

_MOST_COUNTED = 500
_EXAMPLES = 6


def preview(calendar: Calendar, site: Site, stored: Calendar | None = None) -> dict[str, Any]:
    """For a spacing rule, also the days on which a reading can fall, and the first few sets of days.

    `stored` is the calendar that is being edited, whose instruments decide the working days.
    """
    rule, weekdays = calendar.rule, _working_days(site, stored)
    days = daytext.local_days(weekdays)
    answer: dict[str, Any] = {"summary": describe(rule)}
    if gap := longest_gap(rule, weekdays):
        wording = ngettext("A gap of more than %d day is a breach.", "A gap of more than %d days is a breach.", gap)
        answer["limit"] = wording % gap
    if calendar.kind != Calendar.Kind.SPACING:
        if not can_be_kept(rule, weekdays):
            answer["note"] = _("It cannot be kept in full on the working days (%(days)s).") % {"days": days}
        return answer
    working = rule.working_days(weekdays)
    sets = list(islice(spaced_sets(calendar.spacing, rule.length, working), _MOST_COUNTED + 1))
    possible = {day for day in weekdays if sets and _can_fall_on(calendar, working, day)}
    return answer | {
        "note": _count_note(len(sets)) % {"count": min(len(sets), _MOST_COUNTED), "days": days},
        "weeks": calendar.weeks,
        "possible": sorted(day for day in working if weekday(day) in possible),
        "examples": sets[:: max(1, len(sets) // _EXAMPLES)][:_EXAMPLES],
    }


def _working_days(site: Site, calendar: Calendar | None) -> Weekdays:
    """Of the types that follow the calendar, or else of all types, those of the one with the fewest."""
    types = site.instrument_types.all()
    following = calendar and [
        *types.filter(calendar=calendar),
        *types.filter(instruments__calendar=calendar).distinct(),
        *types.filter(alert_levels__calendar=calendar),
    ]
    weekdays = device_weekdays(site)
    return min((weekdays[kind.device_id] for kind in following or types), key=len, default=weekdays[None])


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
