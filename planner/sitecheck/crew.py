"""Checks that someone has the device, the day, the time and the strength for each reading."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from django.utils.translation import gettext as _

from planner.calendars import daytext
from planner.calendars.rule import can_be_kept
from planner.models import Calendar, Device, Instrument, InstrumentType, Reader
from planner.sitecheck.finding import Finding, instruments_named
from planner.sitecheck.site_data import InstrumentGroup, SiteData
from routing.words import listed, minutes, number

_ROUNDING = 1e-6
_WORTH_DRIVING_M = 4_000  # there and back


def devices(data: SiteData) -> Iterator[Finding]:
    needing: dict[Device, list[Instrument]] = defaultdict(list)
    for stop in data.stops:
        if stop.type.device:
            needing[stop.type.device] += stop.instruments
    for device, instruments in needing.items():
        facts = {"device": device, "instruments": instruments_named(instruments), "weight": number(device.weight_kg)}
        allowed = data.allowed(device)
        if device.count == 0:
            message = _("The count of “%(device)s” is 0, so %(instruments)s cannot be read. Raise the count.")
            yield Finding("error", "device-none", message % facts, (device, *instruments))
        if data.readers and not allowed:
            message = _("Nobody may use “%(device)s”, so %(instruments)s cannot be read. Let a reader use it.")
            yield Finding("error", "device-not-allowed", message % facts, (device, *data.readers, *instruments))
        if allowed and not data.able(device):
            message = _(
                "“%(device)s” weighs %(weight)s kg, and nobody who may use it can carry more than %(most)s kg, "
                "so %(instruments)s cannot be read. Correct its weight, or raise what a reader carries."
            ) % (facts | {"most": number(max(reader.carry_kg or 0.0 for reader in allowed))})
            yield Finding("error", "device-too-heavy", message, (device, *allowed, *instruments))


def calendars(data: SiteData) -> Iterator[Finding]:
    able, worked = cache(data.able), cache(data.weekdays)
    following: dict[tuple[Calendar, frozenset[int]], list[Instrument]] = defaultdict(list)
    for stop in data.stops:
        if able(stop.type.device):
            following[stop.calendar, worked(stop.type.device)] += stop.instruments
    for (calendar, weekdays), instruments in following.items():
        if can_be_kept(rule := calendar.rule, weekdays):
            continue
        facts = {
            "calendar": calendar,
            "instruments": instruments_named(instruments),
            "days": daytext.local_days(weekdays),
        }
        if rule.named_days and rule.named_days.isdisjoint(rule.working_days(weekdays)):
            message = _(
                "Calendar “%(calendar)s” has no working day: those who can read %(instruments)s work only %(days)s. "
                "Change the calendar's days, or a reader's."
            )
            yield Finding("error", "calendar-no-working-day", message % facts, (calendar, *instruments))
        else:
            message = _(
                "Calendar “%(calendar)s” cannot be kept in full: those who can read %(instruments)s work only "
                "%(days)s. Change the calendar, or a reader's days."
            )
            yield Finding("warning", "calendar-not-met", message % facts, (calendar, *instruments))


def long_readings(data: SiteData) -> Iterator[Finding]:
    """Many readings in one place are split over rounds, so only a single one can be too long."""
    able = cache(data.able)
    for stop in data.stops:
        if not (readers := able(stop.type.device)):
            continue
        ends = (pick(stop.instruments, key=lambda one: one.chainage_m or 0.0) for pick in (min, max))
        walk = max(map(data.round_trip, set(ends)))
        walk = walk if math.isfinite(walk) else 0.0  # reported on its own
        best = max(readers, key=lambda reader: _time_left(data, reader, walk))
        if stop.type.reading_seconds <= _time_left(data, best, walk):
            continue
        message = _(
            "Reading %(instruments)s at “%(place)s” takes %(reading)s, plus %(walking)s on the way, "
            "but the longest usable shift is %(shift)s (%(reader)s). "
            "Lengthen a shift, or correct the reading time of “%(type)s”."
        ) % {
            **_facts(stop),
            "reading": minutes(stop.type.reading_seconds),
            "walking": minutes(walk / best.speed_m_s),
            "shift": minutes(data.work_seconds(best)),
            "reader": best,
        }
        message = " ".join([message, *_settings_that_help(data, stop, best)])
        yield Finding("error", "reading-too-long", message, (stop.type, best, *stop.instruments))


def long_ways(data: SiteData) -> Iterator[Finding]:
    """Where getting there takes most of a shift, a plan may fail although each single reading fits."""
    trips = ((data.round_trip(stop.instruments[0]), number) for number, stop in enumerate(data.stops))
    walk, index = max((trip for trip in trips if math.isfinite(trip[0])), default=(0.0, 0))
    best = max(data.readers, key=lambda reader: _time_left(data, reader, walk), default=None)
    if best is None or not 0 < _time_left(data, best, walk) < data.work_seconds(best) / 2:
        return
    stop = data.stops[index]
    if advice := list(_ways_that_help(data, stop)):
        message = _("The way to %(instruments)s at “%(place)s” and back takes %(walking)s, most of a shift.")
        message %= _facts(stop) | {"walking": minutes(walk / best.speed_m_s)}
        yield Finding("warning", "long-way", " ".join([message, *advice]), tuple(stop.instruments))


def _settings_that_help(data: SiteData, stop: InstrumentGroup, reader: Reader) -> Iterator[str]:
    if data.work_seconds(reader) < reader.shift_hours * 3600:
        yield _("A smaller reserve or break would leave more of the shift.")
    yield from _ways_that_help(data, stop)


def _ways_that_help(data: SiteData, stop: InstrumentGroup) -> Iterator[str]:
    site, gallery = data.site, stop.instruments[0].gallery
    if any(way.kind == way.Kind.ROAD for way in data.galleries.values()):
        if not site.driving_km_h:
            yield _("If roads are driven, set the driving speed.")
    elif data.round_trip(stop.instruments[0]) > _WORTH_DRIVING_M:
        yield _("If the way is driven, give its galleries the kind “road”, and set the driving speed.")
    if gallery and not gallery.one_way and not site.may_turn_in(gallery):
        yield _("If readers may turn back at the last instrument, set “walk end to end” to no.")


def heavy_samples(data: SiteData) -> Iterator[Finding]:
    @cache
    def capacity(kind: InstrumentType) -> float:
        return max(map(_capacity, data.able(kind.device)), default=math.inf)

    for stop in data.stops:
        if stop.type.sample_kg > (most := capacity(stop.type)) + _ROUNDING:
            message = _(
                "A sample from %(instruments)s at “%(place)s” weighs %(weight)s kg, but no reader for them can take "
                "more than %(most)s kg. Raise a reader's sample capacity, or correct the sample of “%(type)s”."
            ) % {**_facts(stop), "weight": number(stop.type.sample_kg), "most": number(most)}
            yield Finding("error", "samples-too-heavy", message, (stop.type, *stop.instruments))


def named_rounds(data: SiteData) -> Iterator[Finding]:
    """Instruments of one named round and calendar are always due together, so one reader must manage them all."""
    together: dict[tuple[str, Calendar], list[Instrument]] = defaultdict(list)
    for one in (one for one in data.instruments if one.round):
        together[one.round, one.effective_calendar].append(one)
    able = cache(data.able)
    for (name, _calendar), rows in together.items():
        kit = {row.type.device for row in rows if row.type.device}
        if len(rows) < 2 or not all(able(device) for device in [None, *kit]):
            continue
        weight, reading = sum(device.weight_kg for device in kit), sum(row.type.reading_seconds for row in rows)
        walk = max(filter(math.isfinite, map(data.round_trip, rows)), default=0.0)
        readers = [row for row in data.readers if all(row in able(device) for device in kit)]
        readers = [row for row in readers if row.carry_kg is None or weight <= row.carry_kg + _ROUNDING]
        facts = {"name": name, "kit": listed(sorted(map(str, kit))), "weight": number(weight), "time": minutes(reading)}
        if not readers:
            cause = _("nobody may use and can carry all of its devices (%(kit)s: %(weight)s kg)") % facts
        elif not (readers := [row for row in readers if reading <= _time_left(data, row, walk)]):
            cause = _("its %(time)s of reading and the way there fit no shift") % facts
        elif sum(row.type.sample_kg for row in rows) > max(map(_capacity, readers)) + _ROUNDING:
            cause = _("its samples are too heavy for one round")
        else:
            continue
        message = _("The named round “%(name)s” cannot go to one reader: %(cause)s. Divide it, or raise that limit.")
        yield Finding("error", "named-round-too-large", message % {"name": name, "cause": cause}, tuple(rows))


def _capacity(reader: Reader) -> float:
    return math.inf if reader.sample_capacity_kg is None else reader.sample_capacity_kg


def _time_left(data: SiteData, reader: Reader, walk: float) -> float:
    return data.work_seconds(reader) - walk / reader.speed_m_s + _ROUNDING


def _facts(stop: InstrumentGroup) -> dict[str, object]:
    first = stop.instruments[0]
    place = first.gallery or first.junction
    return {"instruments": instruments_named(stop.instruments), "place": place, "type": stop.type}
