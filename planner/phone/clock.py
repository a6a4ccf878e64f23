"""The true time of an entry, although a phone's clock may be wrong, or be set while the entry waits."""

from __future__ import annotations

import datetime as dt
from typing import NamedTuple

_AGREE_SECONDS = 120.0
_LONGEST_WAIT = dt.timedelta(days=400).total_seconds()


class Moment(NamedTuple):
    at: dt.datetime
    is_sure: bool


def true_time(
    now: dt.datetime,
    sent: float | None,
    made: float | None,
    contact: tuple[float, float] | None,
    round_: dt.date | None,
) -> Moment:
    """By the phone's clock, the entry was `made` and is `sent` at these seconds since 1970.

    `contact` is the last time before it that the phone reached the server: by the server's clock and by its own. So the
    clock's error is known before and after. Where the two differ, only a time between the contact and now can be true.
    """
    if made is None:
        return Moment(now, True)
    end = now.timestamp()
    times = [made + (end - sent if sent is not None else 0.0)]
    earliest = end - _LONGEST_WAIT
    if contact:
        times.append(made + contact[0] - contact[1])
        earliest = max(earliest, contact[0])
    if abs(times[0] - times[-1]) <= _AGREE_SECONDS:
        times = times[-1:]  # the same for every sending
    possible = [
        dt.datetime.fromtimestamp(min(time, end), now.tzinfo).replace(microsecond=0)
        for time in times
        if earliest - _AGREE_SECONDS <= time <= end + _AGREE_SECONDS
    ]
    if not possible:
        return Moment(now.replace(microsecond=0), False)
    return Moment(min(possible, key=lambda at: at.date() != round_), len(possible) == 1)
