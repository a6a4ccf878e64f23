"""All that a phone needs with no signal: the published rounds, their maps, and every instrument with its values."""

from __future__ import annotations

import datetime as dt
from itertools import pairwise
from typing import Any

from django.contrib.auth.models import User
from django.db.models import Q
from django.utils.translation import gettext as _

from planner.exports import wording
from planner.fieldwork.marks import EARLIEST_READING, published_week
from planner.formats.dates import short_date
from planner.models import Instrument, Mark, Site
from planner.models.site import basis_note
from planner.schedule import Reading, Round, Schedule, monday_of
from planner.schedule.directions import Stage, stages
from planner.schedule.drawing import network_data, route_data, turn_text
from planner.values.expected import expected_at

_DAYS_AHEAD = dt.timedelta(days=7)


def packed_dates(today: dt.date) -> tuple[dt.date, dt.date]:
    return monday_of(today), today + _DAYS_AHEAD


def pack(site: Site, user: User, reader: str | None) -> dict[str, Any]:
    """This week's rounds and those of the next seven days: one reader's, or with None everyone's."""
    first, last = packed_dates(site.today())
    weeks = filter(None, (published_week(site, monday, reader) for monday in (first, monday_of(last))))
    drawn = [(network_data(week.map), [one for one in week.rounds if one.date <= last], week) for week in weeks]
    needed = {reading.instrument_id for _network, rounds, _week in drawn for one in rounds for reading in one.readings}
    return {
        "site": site.name,
        "user": user.pk,
        "userName": user.get_username(),
        "reader": reader,
        "timeZone": site.time_zone,
        "networks": [network for network, _rounds, _week in drawn],
        "rounds": [
            _round(one, week) | {"network": n} for n, (_network, rounds, week) in enumerate(drawn) for one in rounds
        ],
        "instruments": _instruments(site, needed),
        "entries": _entries(site, user, first),
    }


def _round(round_: Round, week: Schedule) -> dict[str, Any]:
    times = f"{wording.clock(round_.starts)}\u2013{wording.clock(round_.ends)}"
    walks = {one.order: _walk(before, one) for before, one in pairwise(round_.readings)}
    return route_data(round_, week.map) | {
        "day": short_date(round_.date),
        "summary": " · ".join(part.replace(" ", "\u00a0") for part in [times, *wording.travel(round_).split(" · ")]),
        "distances": basis_note(week.basis),
        "devices": ", ".join(round_.devices) or _("no device"),
        "stages": [_stage(stage, walks) for stage in stages(round_, week.map)],
    }


def _stage(stage: Stage, walks: dict[int, float | None]) -> dict[str, Any]:
    stop = stage.stop
    if stop is None:
        return {"way": stage.way, "readings": []}
    notes = [wording.rest(one.break_after) for one in stop.readings if one.break_after]
    return {
        "way": stage.way,
        "place": stop.place,
        "at": wording.clock(stop.at),
        "instruction": stage.instruction,
        "notes": notes + ([] if stop.turn_at_m is None else [turn_text(stop.turn_at_m)]),
        "readings": [{"id": one.instrument_id, "tag": one.tag, "walk": walks.get(one.order)} for one in stop.readings],
    }


def _walk(before: Reading, reading: Reading) -> float | None:
    """The planned seconds on the way from the reading before it; None if there is a break between."""
    if before.break_after:
        return None
    apart = dt.datetime.combine(dt.date.min, reading.at) - dt.datetime.combine(dt.date.min, before.at)
    return max(0.0, apart.seconds - before.seconds)


def _instruments(site: Site, needed: set[int]) -> dict[int, dict[str, Any]]:
    """A reader may read any active one off the plan."""
    columns = "pk", "status", "tag", "type__name", "gallery__name", "junction__name", "chainage_m"
    rows = [
        row for row in site.instruments.values_list(*columns) if row[1] == Instrument.Status.ACTIVE or row[0] in needed
    ]
    expected = expected_at(site, [row[0] for row in rows], site.today())
    return {
        pk: {
            "tag": tag,
            "type": kind,
            "place": gallery or junction,
            "chainage": chainage,
            "quantities": [
                {key: value for key, value in one.as_data().items() if value} for one in expected.get(pk, ())
            ],
        }
        for pk, _status, tag, kind, gallery, junction, chainage in rows
    }


def _entries(site: Site, user: User, first: dt.date) -> list[dict[str, Any]]:
    """What the log has for these days already, from any phone or page. Where there are both, done comes last."""
    marks = site.marks.filter(
        Q(date__gte=first) | Q(planned_for__gte=first), state__in=Mark.State.values, date__gte=first - EARLIEST_READING
    )
    return [
        {
            "id": one.pk,
            "instrument": one.instrument_id,
            "round": (one.planned_for or one.date).isoformat(),
            "kind": one.state,
            "value": one.value,
            "first_value": one.first_value,
            "note": one.remark,
            "own": one.marked_by_id == user.pk,
        }
        for one in marks.order_by("-state", "pk")
    ]
