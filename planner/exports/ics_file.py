"""Weeks as iCalendar: an event for each round, and an all-day notice for each day with missed readings."""

from __future__ import annotations

import datetime as dt
import re
import uuid
from collections.abc import Iterable, Iterator
from itertools import groupby
from zoneinfo import ZoneInfo

from django.utils.translation import gettext as _
from icalendar import Calendar, Event, Timezone

from planner.exports import wording
from planner.schedule import MissedReading, Reading, Round, Schedule, Stop
from planner.schedule.drawing import turn_text
from planner.schedule.units import metres

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f]")
_MARGIN = dt.timedelta(days=366)  # a time zone's rules are written out only this far round the events


def render(schedule: Schedule) -> bytes:
    return calendar(schedule.site, schedule.reader, schedule.time_zone, schedule.monday, [schedule])


def calendar(site: str, reader: str | None, time_zone: str, near: dt.date, weeks: Iterable[Schedule]) -> bytes:
    result = Calendar()
    result.add("prodid", "-//Damrounds//Rounds//EN")
    result.add("version", "2.0")
    result.add("x-wr-calname", _text(f"{site}: {reader}" if reader else site).replace("\n", " "))
    result.add("x-wr-timezone", time_zone)
    first, last = near - _MARGIN, near + 2 * _MARGIN
    # Added even with no events, since a calendar must hold at least one component.
    result.add_component(Timezone.from_tzid(time_zone, first_date=first, last_date=last))
    for schedule in weeks:
        for event in _events(schedule):
            result.add_component(event)
    for zone in result.get_missing_tzids():
        result.add_component(Timezone.from_tzid(zone, first_date=first, last_date=last))
    return result.to_ical()


def _events(schedule: Schedule) -> Iterator[Event]:
    for round_ in schedule.rounds:
        yield _round_event(schedule, round_)
    for due, missed in groupby(schedule.missed, key=lambda missed: missed.due):
        yield _missed_event(schedule, due, list(missed))


def _event(schedule: Schedule, key: str, summary: str, lines: list[str]) -> Event:
    """The id leaves the plan out, so that a calendar replaces the event when its round is planned again."""
    event = Event()
    event.add("uid", f"{uuid.uuid5(schedule.site_key, key)}@damrounds")
    event.add("dtstamp", (schedule.published_at or schedule.planned_at).astimezone(dt.UTC))
    event.add("sequence", schedule.sequence or schedule.version)
    event.add("status", "CONFIRMED" if schedule.published else "TENTATIVE")
    event.add("summary", _text(summary))
    event.add("location", _text(schedule.site))
    event.add("description", _text("\n".join([*lines, "", wording.origin(schedule)])))
    return event


def _round_event(schedule: Schedule, round_: Round) -> Event:
    summary = f"{round_.reader}: {wording.readings(len(round_.readings))}"
    lines = [
        _("Take: %s") % (", ".join(round_.devices) or _("no device")),
        _("Walk %(length)s, climb %(climb)s") % {"length": metres(round_.walked_m), "climb": metres(round_.climb_m)},
        *([_("Drive %s") % metres(round_.driven_m)] if round_.driven_m else []),
        "",
        *(line for stop in round_.stops for line in _stop_lines(stop)),
    ]
    event = _event(schedule, f"round/{round_.date}/{round_.reader_id or round_.reader}", summary, lines)
    zone = ZoneInfo(schedule.time_zone)
    start = dt.datetime.combine(round_.date, round_.starts, zone)
    # Counted in UTC, as the clocks may change during a round.
    end = start.astimezone(dt.UTC) + dt.timedelta(seconds=max(60, round(round_.seconds)))
    event.add("dtstart", start)
    event.add("dtend", end.astimezone(zone))
    return event


def _stop_lines(stop: Stop) -> Iterator[str]:
    yield f"{wording.clock(stop.at)} {stop.place}: {', '.join(map(_tag, stop.readings))}"
    yield from (wording.rest(reading.break_after) for reading in stop.readings if reading.break_after)
    if stop.turn_at_m is not None:
        yield turn_text(stop.turn_at_m)


def _missed_event(schedule: Schedule, due: dt.date, missed: list[MissedReading]) -> Event:
    lines = [wording.missed_note(), "", *(f"{item.tag} ({item.type}, {item.place})" for item in missed)]
    event = _event(schedule, f"missed/{due}", wording.missed_title(len(missed)), lines)
    event.add("dtstart", due)
    event.add("dtend", due + dt.timedelta(days=1))
    event.add("transp", "TRANSPARENT")
    return event


def _tag(reading: Reading) -> str:
    return _("%s (moved)") % reading.tag if reading.moved else reading.tag


def _text(text: str) -> str:
    return _CONTROL.sub(" ", text)
