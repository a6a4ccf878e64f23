"""Marking the readings of a round done or skipped."""

from __future__ import annotations

import datetime as dt
from collections.abc import Collection
from typing import TYPE_CHECKING

from django.contrib.auth.models import User
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from planner.fieldwork.log import MarkError, changing, next_serial, remove_entries, typed_before
from planner.formats.dates import in_figures
from planner.models import Site
from planner.models.fieldwork import REASON_LENGTH, Mark

if TYPE_CHECKING:
    from planner.schedule import Round, Schedule

EARLIEST_READING = dt.timedelta(days=14)  # before its round


def published_week(site: Site, date: dt.date, reader: str | None = None) -> Schedule | None:
    """The week that readers walk by. A draft never reaches the field."""
    from planner.schedule import ScheduleError, published_for, week_schedule  # loads scipy

    plan = published_for(site, date)
    try:
        return week_schedule(plan, date, reader) if plan else None
    except ScheduleError:
        return None


def marks_of_day(site: Site, date: dt.date) -> QuerySet[Mark]:
    """The entries for a day's rounds, whenever they were made, and the other entries of that day."""
    return site.marks.filter(
        Q(planned_for=date) | Q(date=date), state__in=Mark.State.values, date__gte=date - EARLIEST_READING
    )


def mark_readings(
    site: Site,
    round_: Round,
    instrument_ids: Collection[int],
    state: str,
    reason: str = "",
    user: User | None = None,
    *,
    read_on: dt.date | None = None,
) -> int:
    """Mark these instruments of the round, in place of the marks that it has. Returns how many were marked.

    `read_on` is the true date, where that is not the round's.
    """
    reason = " ".join(reason.split()) if state == Mark.State.SKIPPED else ""
    date = read_on or round_.date
    _refuse_bad_mark(site, round_, date, instrument_ids, state, reason)
    with changing(site, instrument_ids) as instruments:
        measured = marks_of_day(site, round_.date).filter(instrument__in=instrument_ids, value__gt="")
        for pk in measured.values_list("instrument", flat=True):  # a page that is out of date must lose no value
            instruments.pop(pk, None)
        replaced = marks_of_day(site, round_.date) | site.marks.filter(date=date, state=state, time=None)
        remove_entries(site, replaced.filter(instrument__in=instruments), user)
        serial = next_serial(site)
        marks = Mark.objects.bulk_create(
            Mark(
                site=site,
                instrument_id=pk,
                date=date,
                planned_for=None if date == round_.date else round_.date,
                state=state,
                reason=reason,
                reader_name=round_.reader,
                read_before=typed_before(typed, date),
                marked_by=user,
                serial=serial,
            )
            for pk, typed in instruments.items()
        )
    return len(marks)


def mark_rest(
    site: Site, round_: Round, state: str, reason: str = "", user: User | None = None, *, read_on: dt.date | None = None
) -> int:
    """Mark the whole round, but for the instruments that have a mark already."""
    ids = {reading.instrument_id for reading in round_.readings}
    with changing(site, ids):
        marked = set(marks_of_day(site, round_.date).values_list("instrument", flat=True))
        return mark_readings(site, round_, ids - marked, state, reason, user, read_on=read_on)


def undo_marks(site: Site, date: dt.date, instrument_ids: Collection[int], user: User | None = None) -> int:
    """Remove these instruments' marks of that day, and put `last_read` back to what it would be without them."""
    with changing(site, instrument_ids):
        return remove_entries(site, marks_of_day(site, date).filter(instrument__in=instrument_ids), user)


def _refuse_bad_mark(
    site: Site, round_: Round, date: dt.date, instrument_ids: Collection[int], state: str, reason: str
) -> None:
    if state not in Mark.State.values:
        raise MarkError(_("A reading is marked done or skipped."))
    if date == round_.date > site.today():
        raise MarkError(_("A round cannot be marked before its day."))
    if date > site.today():
        raise MarkError(
            _("%s is in the future. Give the day on which the readings were really made.") % in_figures(date)
        )
    if date < round_.date - EARLIEST_READING:
        raise MarkError(_("%s is long before this round. Enter those readings in the log instead.") % in_figures(date))
    if not {reading.instrument_id for reading in round_.readings}.issuperset(instrument_ids):
        raise MarkError(_("That instrument is not on this round. The plan may have changed: look at the round again."))
    if state == Mark.State.SKIPPED and not reason:
        raise MarkError(_("Give a reason for skipping."))
    if len(reason) > REASON_LENGTH or "\x00" in reason:
        raise MarkError(_("Give the reason as plain text of at most %d characters.") % REASON_LENGTH)
