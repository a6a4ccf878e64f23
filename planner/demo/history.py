"""Some made-up months in the demo's log: steady rounds, a reading a day late, a flooded adit and one slip."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Mapping

from planner.fieldwork.log import NewEntry, add_entries
from planner.models import Gallery, Instrument, Mark, Site
from planner.schedule import monday_of

WEEKS = 18
_FLOODED = range(9, 11)  # weeks of the history
_SLIP, _LATE = 14, 5

Habit = tuple[tuple[int, ...], str]  # weekdays, and the reader


def first_day(site: Site) -> dt.date:
    return monday_of(site.today()) - dt.timedelta(weeks=WEEKS)


def add_history(site: Site, habits: Mapping[Instrument, Habit], flooded: Gallery) -> None:
    """Up to yesterday."""
    first, today = first_day(site), site.today()
    forgotten = list(habits)[-1]

    def entries(instrument: Instrument) -> Iterator[NewEntry]:
        weekdays, reader = habits[instrument]
        for week in range(WEEKS + 1):
            for weekday in weekdays:
                date = first + dt.timedelta(weeks=week, days=weekday - 1)
                if instrument.gallery == flooded and week in _FLOODED:
                    yield NewEntry(date, None, Mark.State.SKIPPED.value, reader, "Adit flooded")
                elif instrument is forgotten and week == _LATE and weekday == weekdays[-1]:
                    yield NewEntry(date + dt.timedelta(days=1), None, Mark.State.DONE.value, reader, "A day late")
                elif date < today and not (instrument is forgotten and week == _SLIP and weekday == weekdays[0]):
                    yield NewEntry(date, None, Mark.State.DONE.value, reader, "")

    add_entries(site, {instrument.pk: list(entries(instrument)) for instrument in habits})
    start, stop = (first + dt.timedelta(weeks=week) for week in (_FLOODED.start, _FLOODED.stop))
    site.absences.create(start=start, end=stop - dt.timedelta(days=3), gallery=flooded, notes="Flooded")
