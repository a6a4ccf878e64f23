"""How long each type really takes to read, by the phones' times."""

from __future__ import annotations

import datetime as dt
from collections import defaultdict
from statistics import median
from typing import NamedTuple

from planner.models import InstrumentType, Mark, Site

DAYS_BACK = 90
FEWEST_TIMES = 10
_PLAUSIBLE = 5, 3_600  # seconds; less is catching up from paper, and more is a pause
_WORTH_CHANGING = 0.15


class Timing(NamedTuple):
    type: InstrumentType
    readings: int
    median_seconds: float | None

    @property
    def suggested_seconds(self) -> int | None:
        """To the nearest five, where there are enough times and they differ from the type's."""
        if self.median_seconds is None or self.readings < FEWEST_TIMES:
            return None
        seconds = 5 * round(self.median_seconds / 5)
        is_apart = abs(seconds - self.type.reading_seconds) > _WORTH_CHANGING * self.type.reading_seconds
        return seconds if is_apart else None


def timings(site: Site) -> list[Timing]:
    since = site.today() - dt.timedelta(days=DAYS_BACK)
    times = defaultdict(list)
    timed = site.marks.filter(state=Mark.State.DONE, date__gte=since, seconds__range=_PLAUSIBLE).order_by()
    for kind, seconds in timed.values_list("instrument__type", "seconds"):
        times[kind].append(seconds or 0.0)
    return [
        Timing(kind, len(times[kind.pk]), median(times[kind.pk]) if times[kind.pk] else None)
        for kind in site.instrument_types.all()
    ]
