"""The phrases that all formats share."""

from __future__ import annotations

import datetime as dt

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from planner.formats.dates import long_date
from planner.models.site import basis_note
from planner.schedule import Break, Round, Schedule
from planner.schedule.units import metres
from routing.words import opening


def clock(time: dt.time) -> str:
    return f"{time:%H:%M}"


def travel(round_: Round) -> str:
    """`walk 840 m · drive 12,400 m · climb 35 m`."""
    driven = _("drive %s") % metres(round_.driven_m) if round_.driven_m else ""
    parts = _("walk %s") % metres(round_.walked_m), driven, _("climb %s") % metres(round_.climb_m)
    return " · ".join(filter(None, parts))


def rest(pause: Break) -> str:
    return _("Break, %(starts)s to %(ends)s") % {"starts": clock(pause.starts), "ends": clock(pause.ends)}


def readings(count: int) -> str:
    return ngettext("%d reading", "%d readings", count) % count


def week_title(schedule: Schedule) -> str:
    if schedule.day:
        return opening(long_date(schedule.day))
    return _("Week of %s") % long_date(schedule.monday)


def provenance(schedule: Schedule) -> str:
    """Which plan a sheet came from, so that an old or draft copy can be told from the current one."""
    words = _("%(site)s, plan %(version)d") if schedule.published else _("%(site)s, plan %(version)d, not published")
    if schedule.superseded:
        words = _("%(site)s, plan %(version)d, superseded")
    return words % {"site": schedule.site, "version": schedule.version}


def origin(schedule: Schedule) -> str:
    """The provenance, and whether the distances are made up."""
    return ". ".join(filter(None, [provenance(schedule), basis_note(schedule.basis)]))


def missed_title(count: int) -> str:
    return ngettext("%d missed reading", "%d missed readings", count) % count


def missed_note() -> str:
    return _("These readings are due, but the plan has no room for them. They are on nobody's round.")


def moved_note() -> str:
    return _("A moved reading is off its usual day, because that day cannot be worked.")


def missed_columns() -> list[str]:
    return [_("Due"), _("Instrument"), _("Type"), _("Gallery or junction"), _("Device"), _("Priority")]


def breaches_title(schedule: Schedule) -> str:
    count = sum(len(breach.instruments) for breach in schedule.breaches)
    return ngettext("%d breach that this plan leaves", "%d breaches that this plan leaves", count) % count


def breach_columns() -> list[str]:
    return [_("Instrument"), _("Calendar"), _("From"), _("To"), _("Breach"), _("Cause")]


def breach_rows(schedule: Schedule) -> list[tuple[str, str, dt.date, dt.date, str, str]]:
    return [
        (tag, breach.calendar, breach.first, breach.last, breach.what, breach.cause.local)
        for breach in schedule.breaches
        for tag in breach.tags
    ]
