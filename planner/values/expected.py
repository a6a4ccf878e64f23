"""What an instrument is expected to show. The phone, the typing page, the sheets and the log all judge by this."""

from __future__ import annotations

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from django.db.models import F, OuterRef, Q, QuerySet, Subquery

from planner.formats.value_text import Quantity, is_number, numbers_of, parts_of, quantities_in, range_text
from planner.models import Instrument, Mark, Site
from routing.words import with_marks

RECENT = 5  # values
_FEWEST_RECENT = 3
_SPREADS = 3  # a value is far from the recent ones if it is more than so many times their spread outside them
_LAST_DIGITS = 10  # or, where they hardly differ, so many units of their last digit
_BATCH = 500


class Past(NamedTuple):
    date: dt.date
    value: str


@dataclass(frozen=True)
class Expected:
    """For one quantity. `usual` is the band around the recent values; None where there are too few."""

    quantity: Quantity
    low: str = ""
    high: str = ""
    last: str = ""
    last_date: dt.date | None = None
    usual: tuple[float, float] | None = None

    @property
    def range(self) -> str:
        return range_text(self.low, self.high)

    @property
    def last_text(self) -> str:
        return with_marks(self.last)

    def doubt(self, number: float) -> str:
        if (is_number(self.low) and number < float(self.low)) or (is_number(self.high) and number > float(self.high)):
            return Mark.Unusual.RANGE
        return Mark.Unusual.JUMP if self.usual and not self.usual[0] <= number <= self.usual[1] else ""

    def as_data(self) -> dict[str, object]:
        """What static/js/values.js takes."""
        known = {"low": self.low, "high": self.high, "range": self.range, "last": self.last, "usual": self.usual}
        return self.quantity._asdict() | known | {"lastDate": self.last_date and self.last_date.isoformat()}


def expected_from(quantities: str, low: str, high: str, recent: Sequence[Past]) -> tuple[Expected, ...]:
    """`recent` has the latest first."""
    named, found = quantities_in(quantities), []
    for index, quantity in enumerate(named):
        past = [Past(one.date, part) for one in recent if is_number(part := parts_of(one.value, index + 1)[index])]
        date, last = past[0] if past else (None, "")
        limits = (parts_of(limit, index + 1)[index] for limit in (low, high))
        found.append(Expected(quantity, next(limits), next(limits), last, date, _usual([one.value for one in past])))
    return tuple(found)


def _usual(values: list[str]) -> tuple[float, float] | None:
    if len(values) < _FEWEST_RECENT:
        return None
    numbers = [float(value) for value in values]
    digits = max(len(value.lower().partition("e")[0].partition(".")[2]) for value in values)
    margin = max(_SPREADS * (max(numbers) - min(numbers)), _LAST_DIGITS * 10.0**-digits)
    return round(min(numbers) - margin, digits + 1), round(max(numbers) + margin, digits + 1)


def doubt_about(value: str, expected: Sequence[Expected]) -> str:
    """A `Mark.Unusual`, or nothing. Outside the range counts for more."""
    pairs = zip(expected, numbers_of(value), strict=False)
    return max((one.doubt(number) for one, number in pairs if number is not None), default="", key=_weight)


def _weight(doubt: str) -> int:
    return ["", Mark.Unusual.JUMP, Mark.Unusual.RANGE].index(doubt)


def expected_at(site: Site, keys: Collection[int], before: dt.date = dt.date.max) -> dict[int, tuple[Expected, ...]]:
    """For these instruments, from their values before that day."""
    latest = _valued(Q(instrument=OuterRef("pk"), date__lt=before)).values("pk")
    rows = Instrument.objects.filter(site=site).order_by()
    rows = rows.annotate(**{f"recent{n}": Subquery(latest[n : n + 1]) for n in range(RECENT)})
    columns = "pk", "type__quantities", "low", "high", *(f"recent{n}" for n in range(RECENT))
    found: dict[int, tuple[Expected, ...]] = {}
    ordered = sorted(keys)
    for start in range(0, len(ordered), _BATCH):
        batch = list(rows.filter(pk__in=ordered[start : start + _BATCH]).values_list(*columns))
        recent = defaultdict(list)
        entries = _valued(Q(pk__in=[key for row in batch for key in row[4:] if key]))
        for pk, date, value in entries.values_list("instrument", "date", "value"):
            recent[pk].append(Past(date, value))
        found |= {row[0]: expected_from(row[1], row[2], row[3], recent[row[0]]) for row in batch}
    return found


def unusual_entries(site: Site) -> QuerySet[Mark]:
    """Those that no planner has noted yet, the latest first."""
    return site.marks.filter(unusual__gt="", noted=False).select_related("instrument__type").order_by("-date", "-pk")


def _valued(which: Q) -> QuerySet[Mark]:
    return Mark.objects.filter(which, value__gt="").order_by("-date", F("time").desc(nulls_last=True), "-pk")
