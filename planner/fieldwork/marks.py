"""Marking readings done or skipped, and keeping each instrument's `last_read` in step."""

from __future__ import annotations

import datetime as dt
from collections import defaultdict
from collections.abc import Collection

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _

from planner.models import Instrument, Site
from planner.models.fieldwork import REASON_LENGTH, Mark
from planner.schedule import Round, Schedule, ScheduleError, published_for, week_schedule


class MarkError(ValueError):
    """Nothing was marked. The message is for the user."""


def published_week(site: Site, date: dt.date, reader: str | None = None) -> Schedule | None:
    """The week that readers walk by. A draft never reaches the field."""
    plan = published_for(site, date)
    try:
        return week_schedule(plan, date, reader) if plan else None
    except ScheduleError:
        return None


@transaction.atomic
def mark_readings(
    site: Site, round_: Round, instrument_ids: Collection[int], state: str, reason: str = "", user: User | None = None
) -> int:
    """Mark these instruments of the round, in place of any mark of that day. Returns how many were marked."""
    reason = " ".join(reason.split()) if state == Mark.State.SKIPPED else ""
    _refuse_bad_mark(site, round_, instrument_ids, state, reason)
    undo_marks(site, round_.date, instrument_ids)
    instruments = site.instruments.filter(pk__in=instrument_ids)
    done = Mark.objects.filter(instrument__in=instruments, state=Mark.State.DONE)
    # Where `last_read` came from a mark, that mark knows what it was before any.
    before = {(pk, date): old for pk, date, old in done.values_list("instrument", "date", "read_before")}
    marks = Mark.objects.bulk_create(
        Mark(
            site=site,
            instrument_id=pk,
            date=round_.date,
            state=state,
            reason=reason,
            reader_name=round_.reader,
            read_before=before.get((pk, last_read), last_read) if last_read else None,
            marked_by=user,
        )
        for pk, last_read in instruments.values_list("pk", "last_read")
    )
    if state == Mark.State.DONE:
        instruments.exclude(last_read__gte=round_.date).update(last_read=round_.date)
    return len(marks)


@transaction.atomic
def mark_rest(site: Site, round_: Round, state: str, reason: str = "", user: User | None = None) -> int:
    """Mark the whole round, but for the instruments that have a mark already."""
    ids = {reading.instrument_id for reading in round_.readings}
    _lock(site, ids)
    marked = set(site.marks.filter(date=round_.date).values_list("instrument", flat=True))
    return mark_readings(site, round_, ids - marked, state, reason, user)


@transaction.atomic
def undo_marks(site: Site, date: dt.date, instrument_ids: Collection[int]) -> int:
    """Remove these instruments' marks of that day, and put `last_read` back to what it would be without them."""
    _lock(site, instrument_ids)
    marks = site.marks.filter(date=date, instrument__in=instrument_ids)
    latest = marks.filter(state=Mark.State.DONE, instrument__last_read=date)
    before = dict(latest.values_list("instrument", "read_before"))
    count = marks.delete()[0]
    others = site.marks.filter(instrument__in=before, state=Mark.State.DONE).order_by()
    other = dict(others.values_list("instrument").annotate(Max("date")))
    restored = defaultdict(list)
    for pk, old in before.items():
        restored[max(filter(None, [old, other.get(pk)]), default=None)].append(pk)
    for last_read, pks in restored.items():
        Instrument.objects.filter(pk__in=pks).update(last_read=last_read)
    return count


def _lock(site: Site, instrument_ids: Collection[int]) -> None:
    """Two taps at once take turns. Always in one order, so that they cannot wait for each other."""
    list(site.instruments.filter(pk__in=instrument_ids).order_by("pk").select_for_update().values_list("pk"))


def _refuse_bad_mark(site: Site, round_: Round, instrument_ids: Collection[int], state: str, reason: str) -> None:
    if state not in Mark.State.values:
        raise MarkError(_("A reading is marked done or skipped."))
    if round_.date > site.today():
        raise MarkError(_("A round cannot be marked before its day."))
    if not {reading.instrument_id for reading in round_.readings}.issuperset(instrument_ids):
        raise MarkError(_("That instrument is not on this round. The plan may have changed: look at the round again."))
    if state == Mark.State.SKIPPED and not reason:
        raise MarkError(_("Give a reason for skipping."))
    if len(reason) > REASON_LENGTH or "\x00" in reason:
        raise MarkError(_("Give the reason as plain text of at most %d characters.") % REASON_LENGTH)
