"""Checks that someone has the device, the day, the time and the strength for each reading."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Literal

from django.utils.translation import gettext as _

from planner.calendars import daytext
from planner.calendars.rule import can_be_kept
from planner.models import Calendar, Device, Instrument, InstrumentType, Reader
from planner.sitecheck.finding import Finding, instruments_named
from planner.sitecheck.survey import Stop, Survey
from routing.words import minutes, number

_ROUNDING = 1e-6


def devices(survey: Survey) -> Iterator[Finding]:
    needing: dict[Device, list[Instrument]] = defaultdict(list)
    for stop in survey.stops:
        if stop.type.device:
            needing[stop.type.device] += stop.instruments
    for device, instruments in needing.items():
        facts = {"device": device, "instruments": instruments_named(instruments), "weight": number(device.weight_kg)}
        allowed = survey.allowed(device)
        if device.count == 0:
            message = _("The count of “%(device)s” is 0, so %(instruments)s cannot be read. Raise the count.")
            yield Finding("error", "device-none", message % facts, (device, *instruments))
        if survey.readers and not allowed:
            message = _("Nobody may use “%(device)s”, so %(instruments)s cannot be read. Let a reader use it.")
            yield Finding("error", "device-not-allowed", message % facts, (device, *survey.readers, *instruments))
        if allowed and not survey.able(device):
            message = _(
                "“%(device)s” weighs %(weight)s kg, and nobody who may use it can carry more than %(most)s kg, "
                "so %(instruments)s cannot be read. Correct its weight, or raise what a reader carries."
            ) % (facts | {"most": number(max(reader.carry_kg or 0.0 for reader in allowed))})
            yield Finding("error", "device-too-heavy", message, (device, *allowed, *instruments))


def calendars(survey: Survey) -> Iterator[Finding]:
    able, worked = cache(survey.able), cache(survey.weekdays)
    following: dict[tuple[Calendar, frozenset[int]], list[Instrument]] = defaultdict(list)
    for stop in survey.stops:
        if able(stop.type.device):
            following[stop.calendar, worked(stop.type.device)] += stop.instruments
    for (calendar, weekdays), instruments in following.items():
        if can_be_kept(rule := calendar.rule, weekdays):
            continue
        facts = {
            "calendar": calendar,
            "instruments": instruments_named(instruments),
            "days": daytext.format_days(weekdays),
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


def long_readings(survey: Survey) -> Iterator[Finding]:
    able = cache(survey.able)
    for stop in survey.stops:
        readers = able(stop.type.device)
        if not readers:
            continue
        walk = survey.round_trip(stop.instruments[0])
        walk = walk if math.isfinite(walk) else 0.0  # reported on its own
        best = max(readers, key=lambda reader: _time_left(reader, walk))
        left, each = _time_left(best, walk) + _ROUNDING, stop.type.reading_seconds
        if each * len(stop.instruments) <= left:
            continue
        message = _(
            "Reading %(instruments)s at “%(place)s” takes %(reading)s, plus %(walking)s of walking, "
            "but the longest usable shift is %(shift)s (%(reader)s). "
            "Lengthen a shift, correct the reading time of “%(type)s”, or split the gallery."
        ) % {
            **_facts(stop),
            "reading": minutes(each * len(stop.instruments)),
            "walking": minutes(walk / best.speed_m_s),
            "shift": minutes(best.shift_hours * 3600),
            "reader": best,
        }
        yield Finding(_level(stop, each <= left), "reading-too-long", message, (stop.type, best, *stop.instruments))


def heavy_samples(survey: Survey) -> Iterator[Finding]:
    @cache
    def capacity(kind: InstrumentType) -> float:
        limits = [reader.sample_capacity_kg for reader in survey.able(kind.device)]
        return max((math.inf if limit is None else limit for limit in limits), default=math.inf)

    for stop in survey.stops:
        each, most = stop.type.sample_kg, capacity(stop.type)
        if each * len(stop.instruments) > most + _ROUNDING:
            message = _(
                "The samples from %(instruments)s at “%(place)s” weigh %(weight)s kg, but no reader for them can take "
                "more than %(most)s kg. Raise a reader's sample capacity, or correct the sample of “%(type)s”."
            ) % {**_facts(stop), "weight": number(each * len(stop.instruments)), "most": number(most)}
            yield Finding(_level(stop, each <= most), "samples-too-heavy", message, (stop.type, *stop.instruments))


def _time_left(reader: Reader, walk: float) -> float:
    return reader.shift_hours * 3600 - walk / reader.speed_m_s


def _level(stop: Stop, one_fits: bool) -> Literal["error", "warning"]:
    """Instruments on an interval or a period may fall due on different days, so their sum proves nothing."""
    return "warning" if one_fits and not stop.calendar.rule.weeks else "error"


def _facts(stop: Stop) -> dict[str, object]:
    first = stop.instruments[0]
    place = first.gallery or first.junction
    return {"instruments": instruments_named(stop.instruments), "place": place, "type": stop.type}
