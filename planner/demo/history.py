"""Some made-up months in the demo's log: steady rounds, a reading a day late, a flooded adit and one slip."""

from __future__ import annotations

import datetime as dt
import math
import random
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from planner.fieldwork.log import NewEntry, add_entries
from planner.models import Gallery, Instrument, Mark, Site
from planner.schedule import monday_of

WEEKS = 18
_FLOODED = range(9, 11)  # weeks of the history
_SLIP, _LATE = 14, 5

Habit = tuple[tuple[int, ...], str]  # weekdays, and the reader


class ValuePattern(NamedTuple):
    """What a type's instruments show: they follow the seasons, a `swing` to each side of the `middle`."""

    quantities: str
    middle: tuple[float, ...]
    swing: float

    def value(self, swings: float) -> str:
        return "|".join(f"{middle + swings * self.swing:.2f}" for middle in self.middle)


def first_day(site: Site) -> dt.date:
    return monday_of(site.today()) - dt.timedelta(weeks=WEEKS)


def add_history(
    site: Site, habits: Mapping[Instrument, Habit], gauges: Mapping[str, ValuePattern], flooded: Gallery
) -> None:
    """Up to yesterday."""
    first, today = first_day(site), site.today()
    forgotten = list(habits)[-1]

    def entries(instrument: Instrument) -> Iterator[NewEntry]:
        weekdays, reader = habits[instrument]
        chance = random.Random(instrument.tag)
        phase = chance.uniform(0, math.tau)
        for week in range(WEEKS + 1):
            for weekday in weekdays:
                date = first + dt.timedelta(weeks=week, days=weekday - 1)
                swings = math.sin(phase + math.tau * (date - first).days / 365) + chance.uniform(-0.02, 0.02)
                value = gauges[instrument.type.name].value(swings)
                if instrument.gallery == flooded and week in _FLOODED:
                    yield NewEntry(date, None, Mark.State.SKIPPED.value, reader, "Adit flooded")
                elif instrument is forgotten and week == _LATE and weekday == weekdays[-1]:
                    yield NewEntry(
                        date + dt.timedelta(days=1), None, Mark.State.DONE.value, reader, "A day late", value
                    )
                elif date < today and not (instrument is forgotten and week == _SLIP and weekday == weekdays[0]):
                    yield NewEntry(date, None, Mark.State.DONE.value, reader, "", value)

    add_entries(site, {instrument.pk: list(entries(instrument)) for instrument in habits})
    start, stop = (first + dt.timedelta(weeks=week) for week in (_FLOODED.start, _FLOODED.stop))
    site.absences.create(start=start, end=stop - dt.timedelta(days=3), gallery=flooded, notes="Flooded")
