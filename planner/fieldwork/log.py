"""Writing the log. Each instrument's `last_read` is kept in step with it."""

from __future__ import annotations

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db import connection, transaction
from django.db.models import Max, OuterRef, QuerySet, Subquery
from django.utils import timezone
from django.utils.translation import gettext as _

from planner import history
from planner.fieldwork.published import published_rounds, published_weeks
from planner.formats.natural import folded
from planner.formats.value_text import as_value
from planner.locking import lock_site
from planner.models import Instrument, Mark, Removal, Site
from planner.models.dated import FIRST_YEAR
from planner.values.expected import Expected, doubt_about, expected_at

_BATCH = 500
_JUDGED_DAYS = 14  # of values that come in bulk; older ones are history, and raise no alarm


class MarkError(ValueError):
    """Nothing was marked. The message is for the user."""


class NewEntry(NamedTuple):
    date: dt.date
    time: dt.time | None
    state: str
    reader: str
    remark: str
    value: str = ""


@contextmanager
def changing(site: Site, instrument_ids: Collection[int]) -> Iterator[dict[int, list[str]]]:
    """Change these instruments' entries within it. It gives the `typed_reads` of those that the site has.

    Two who change a site's log at once take turns, so that serials are committed in their order.
    """
    keys = sorted(instrument_ids)
    batches = [keys[start : start + _BATCH] for start in range(0, len(keys), _BATCH)]
    rows = Instrument._base_manager.filter(site=site).order_by("pk")  # the usual manager takes `last_read` as typed
    with transaction.atomic():
        lock_site(site)
        locked = rows.select_for_update(no_key=True).values_list("pk", "typed_reads")
        yield {pk: typed for batch in batches for pk, typed in locked.filter(pk__in=batch)}
        done = Mark.objects.filter(instrument=OuterRef("pk"), state=Mark.State.DONE).order_by("-date")
        latest = rows.annotate(logged=Subquery(done.values("date")[:1]))
        for batch in batches:
            changed = defaultdict(list)
            for pk, old, typed, logged in latest.filter(pk__in=batch).values_list(
                "pk", "last_read", "typed_reads", "logged"
            ):
                if (new := max(filter(None, [logged, typed_before(typed, dt.date.max)]), default=None)) != old:
                    changed[new].append(pk)
            for last_read, pks in changed.items():
                rows.filter(pk__in=pks).update(last_read=last_read)


def next_serial(site: Site) -> int:
    """Within `changing`: what to give the entries that are added, corrected or removed."""
    return 1 + max(rows.aggregate(last=Max("serial"))["last"] or 0 for rows in (site.marks, site.removals))


def typed_before(typed_reads: list[str], date: dt.date) -> dt.date | None:
    return max((day for day in map(dt.date.fromisoformat, typed_reads) if day <= date), default=None)


def instrument_tagged(site: Site, tag: str) -> Instrument | None:
    """Case and accents count only where two tags differ in nothing else."""
    if exact := site.instruments.filter(tag=tag).first():
        return exact
    alike = [pk for pk, other in site.instruments.values_list("pk", "tag") if folded(other) == folded(tag)]
    return site.instruments.get(pk=alike[0]) if len(alike) == 1 else None


def save_entry(entry: Mark, user: history.Author = None) -> Mark:
    """Add or correct one entry, planned or not. Raises ValidationError. The site's history keeps a correction."""
    before = Mark.objects.filter(pk=entry.pk).values_list("instrument", flat=True) if entry.pk else ()
    with writing(entry.site, {entry.instrument_id, *before}, user) as log:
        return log.save(entry)


@contextmanager
def writing(site: Site, instrument_ids: Collection[int], user: history.Author) -> Iterator[LogWriter]:
    """To save many entries of these instruments in one turn."""
    with changing(site, instrument_ids) as instruments:
        yield LogWriter(site, instruments, user)


class LogWriter:
    def __init__(self, site: Site, instruments: Mapping[int, list[str]], user: history.Author) -> None:
        self.site, self.instruments, self.user, self.serial = site, instruments, user, next_serial(site)
        self._expected: dict[dt.date, dict[int, tuple[Expected, ...]]] = {}

    def save(self, entry: Mark) -> Mark:
        """As `save_entry`."""
        stored = Mark.objects.filter(pk=entry.pk).select_related("instrument").first() if entry.pk else None
        _clean(entry, self.instruments)
        entry.read_before = typed_before(self.instruments[entry.instrument_id], entry.date)
        if stored and stored.date != entry.date:
            entry.planned_for = _round_of(stored, entry)
        entry.marked_at, entry.marked_by_id = timezone.now(), self.user.pk if self.user else None
        if stored is None or (stored.value, stored.instrument_id) != (entry.value, entry.instrument_id):
            entry.unusual, entry.noted = self._doubt(entry) if entry.value else "", False
        entry.serial = self.serial
        entry.save()
        if stored:
            history.record_edits(self.user, [(entry, _shown(stored), _shown(entry))])
        return entry

    def _doubt(self, entry: Mark) -> str:
        """Against the instrument's range and its values of earlier days. Later days must then look again."""
        self._expected = {date: known for date, known in self._expected.items() if date <= entry.date}
        if entry.date not in self._expected:
            self._expected[entry.date] = expected_at(self.site, self.instruments, entry.date)
        return doubt_about(entry.value, self._expected[entry.date][entry.instrument_id])


def add_entries(site: Site, entries: Mapping[int, list[NewEntry]], user: history.Author = None) -> None:
    """Valid entries that the log lacks, by instrument. Years of them take minutes as models, so this is plain SQL."""
    columns = [
        "instrument_id",
        "date",
        "time",
        "state",
        "reader_name",
        "reason",
        "note",
        "value",
        "read_before",
        "first_value",
        "unusual",
        "noted",
        "site_id",
        "marked_at",
        "marked_by_id",
        "serial",
    ]
    names = ", ".join(map(connection.ops.quote_name, columns))
    insert = f"INSERT INTO {Mark._meta.db_table} ({names}) VALUES ({', '.join(['%s'] * len(columns))})"
    date, time = cache(connection.ops.adapt_datefield_value), cache(connection.ops.adapt_timefield_value)
    common = "", "", False, site.pk, connection.ops.adapt_datetimefield_value(timezone.now()), user.pk if user else None

    def row(pk: int, entry: NewEntry, typed: list[str]) -> tuple[Any, ...]:
        remarks = (
            (entry.remark or _("No reason given"), "") if entry.state == Mark.State.SKIPPED else ("", entry.remark)
        )
        before = date(typed_before(typed, entry.date)) if typed else None
        return (
            pk,
            date(entry.date),
            time(entry.time),
            entry.state,
            entry.reader,
            *remarks,
            entry.value,
            before,
            *common,
            serial,
        )

    with changing(site, entries) as instruments, connection.cursor() as cursor:
        serial = next_serial(site)
        rows = (row(pk, entry, typed) for pk, typed in instruments.items() for entry in entries[pk])
        while batch := list(islice(rows, 10_000)):
            cursor.executemany(insert, batch)
        _judge(site, serial)


def fill_values(site: Site, values: Mapping[int, str]) -> None:
    """Give valid values to entries that have none, by the entries' ids. Nothing is lost, so no history is kept."""
    update = f"UPDATE {Mark._meta.db_table} SET value = %s, serial = %s WHERE id = %s AND site_id = %s"
    with changing(site, ()), connection.cursor() as cursor:
        serial = next_serial(site)
        cursor.executemany(update, [(value, serial, pk, site.pk) for pk, value in values.items()])
        _judge(site, serial)


def _judge(site: Site, serial: int) -> None:
    since = site.today() - dt.timedelta(days=_JUDGED_DAYS)
    entries = site.marks.filter(state=Mark.State.DONE, date__gte=since, serial=serial, value__gt="")
    days = defaultdict(list)
    for date, pk, instrument, value in entries.values_list("date", "pk", "instrument", "value"):
        days[date].append((pk, instrument, value))
    for date, rows in days.items():
        expected = expected_at(site, {instrument for _pk, instrument, _value in rows}, date)
        for pk, instrument, value in rows:
            if doubt := doubt_about(value, expected[instrument]):
                site.marks.filter(pk=pk).update(unusual=doubt)


def note_unusual(site: Site, entry_ids: Collection[int]) -> int:
    """A planner has seen these values. Returns how many were waiting for that."""
    with changing(site, ()):
        waiting = site.marks.filter(pk__in=entry_ids, unusual__gt="", noted=False)
        return waiting.update(noted=True, serial=next_serial(site))


def delete_entry(entry: Mark, user: history.Author = None) -> None:
    """The site's history keeps what it said."""
    with changing(entry.site, [entry.instrument_id]):
        remove_entries(entry.site, Mark.objects.filter(pk=entry.pk), user)


def remove_entries(site: Site, entries: QuerySet[Mark], user: history.Author = None) -> int:
    """Within `changing`. The site's history keeps what they said."""
    if not (gone := list(entries.select_related("instrument"))):
        return 0
    history.record_deletion(user, *gone)
    serial = next_serial(site)
    Removal.objects.bulk_create(
        Removal(site=site, serial=serial, entry_id=one.pk, tag=one.instrument.tag, date=one.date) for one in gone
    )
    return entries.delete()[0]


def _round_of(stored: Mark, entry: Mark) -> dt.date | None:
    """An entry that moves to its true date still stands for its round."""
    day = stored.planned_for or stored.date
    if day == entry.date or stored.instrument_id != entry.instrument_id:
        return None
    rounds = published_rounds(published_weeks(entry.site), day)
    return day if any(r.day == day.toordinal() and entry.instrument_id in r.instruments for r in rounds) else None


def _shown(entry: Mark) -> history.Values:
    hidden = ("marked_at", "marked_by", "read_before", "unusual", "noted")
    return {name: value for name, value in history.values_of(entry).items() if name not in hidden}


def _clean(entry: Mark, instruments: Collection[int]) -> None:
    remark = " ".join(entry.remark.split())
    entry.reason, entry.note = (remark, "") if entry.state == Mark.State.SKIPPED else ("", remark)
    if entry.instrument_id not in instruments:
        raise ValidationError({"instrument": _("This site has no such instrument.")})
    for field in "value", "first_value":
        try:
            setattr(entry, field, as_value(getattr(entry, field)))
        except ValidationError as error:
            raise ValidationError({"value": error}) from None
    if entry.state == Mark.State.SKIPPED and entry.value:
        raise ValidationError({"value": _("A skipped reading has no value.")})
    entry.clean_fields(exclude=["site", "instrument", "marked_by"])
    if entry.date > entry.site.today():
        raise ValidationError({"date": _("That day is in the future. The log holds only what was really read.")})
    if entry.date.year < FIRST_YEAR:
        raise ValidationError({"date": _("Give a date from %d on.") % FIRST_YEAR})
    if entry.state == Mark.State.SKIPPED and not remark:
        raise ValidationError({"note": _("Give a reason for skipping.")})
    same = Mark.objects.filter(instrument=entry.instrument_id, date=entry.date, state=entry.state, time=entry.time)
    if same.exclude(pk=entry.pk).exists():
        message = _("The log has this entry for %s already. For a second reading on one day, give its time.")
        raise ValidationError({"date": message % entry.instrument})
