"""A day's round on a phone. Planners use the same page to enter what came back on paper."""

from __future__ import annotations

import datetime as dt
from typing import Any, NamedTuple

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from planner.access import Role, SiteRequest, own_reader, site_view, visible_reader
from planner.fieldwork import MarkError, mark_readings, mark_rest, published_week, undo_marks
from planner.fieldwork.marks import EARLIEST_READING, marks_of_day
from planner.models import Site
from planner.models.fieldwork import REASON_LENGTH, Mark
from planner.phone.pack import packed_dates
from planner.schedule import Round, Schedule
from planner.schedule.directions import stages
from planner.views.fieldwork.forms import MarkForm, RoundForm


class _Progress(NamedTuple):
    done: int
    skipped: int
    total: int

    @property
    def marked(self) -> int:
        return self.done + self.skipped

    @property
    def left(self) -> int:
        return self.total - self.marked


@site_view()
@require_safe
def day(request: SiteRequest, site: Site) -> HttpResponse:
    """One reader's round; for those who see the whole site, the day's rounds to choose from."""
    asked, today = _cleaned(RoundForm(request.GET)), site.today()
    if request.role == Role.READER and own_reader(request.user, site) is None:
        return render(request, "fieldwork/unlinked.html")
    date, reader = asked["date"] or today, visible_reader(request.user, site, asked["reader"])
    week = published_week(site, date, reader)
    entries = marks_of_day(site, date).select_related("instrument__type").order_by("-state", "pk")
    marks = {mark.instrument_id: mark for mark in entries}  # where there are both, done wins
    rounds = [(round_, _progress(round_, marks)) for round_ in _rounds_on(week, date)]
    context = {
        "site": site,
        "date": date,
        "today": today,
        "day_before": date - dt.timedelta(days=1),
        "day_after": date + dt.timedelta(days=1),
        "week": week,
        "reader": reader,
        "rounds": rounds,
    }
    if reader is None:
        return render(request, "fieldwork/day.html", context)
    on_round = {reading.instrument_id for round_, _progress_ in rounds for reading in round_.readings}
    name, (first, last) = week.reader if week else reader, packed_dates(today)
    context |= {
        "may_mark": request.role != Role.VIEWER and (asked["read_on"] or date) <= today,
        "may_date": request.role != Role.VIEWER and date - EARLIEST_READING <= today,
        "on_phone": first <= date <= last,
        "reason_length": REASON_LENGTH,
        "read_on": asked["read_on"] or date,
        "earliest": date - EARLIEST_READING,
        "earlier_marks": [m for pk, m in marks.items() if m.reader_name == name and pk not in on_round],
    }
    if week and rounds:
        context |= {"round": rounds[0][0], "progress": rounds[0][1], "stages": _stages(week, rounds[0][0], marks)}
    return render(request, "fieldwork/round.html", context)


@site_view(Role.PLANNER, Role.READER)
@require_POST
def mark(request: SiteRequest, site: Site) -> HttpResponse:
    asked = _cleaned(MarkForm(request.POST))
    reader = visible_reader(request.user, site, asked["reader"])
    if reader is None:
        raise BadRequest("A mark needs a reader.")
    anchor = f"instrument-{asked['instrument']}" if asked["instrument"] else None
    try:
        _apply(request, site, reader, asked)
    except MarkError as error:
        messages.error(request, str(error))
        anchor = None
    query = {"date": asked["date"], "reader": reader} | ({"read_on": asked["read_on"]} if asked["read_on"] else {})
    return redirect(reverse("my-round", args=[site.pk], query=query, fragment=anchor))


def _apply(request: SiteRequest, site: Site, reader: str, asked: dict[str, Any]) -> None:
    date, action, instrument = asked["date"], asked["action"], asked["instrument"]
    week = published_week(site, date, reader)
    rounds = _rounds_on(week, date)
    if action == "undo":
        signed = marks_of_day(site, date).filter(reader_name=week.reader if week else reader)
        own = set(signed.values_list("instrument", flat=True))
        own.update(reading.instrument_id for round_ in rounds for reading in round_.readings)
        undo_marks(site, date, own & {instrument} if instrument else own, request.user)
    elif week is None or not rounds:
        raise MarkError(_("There is no published round on that day."))
    elif instrument:
        mark_readings(site, rounds[0], [instrument], action, asked["reason"], request.user, read_on=asked["read_on"])
    elif asked["plan"] != week.plan_id:
        # Otherwise one tap could mark instruments that the reader never saw on the page.
        raise MarkError(_("The plan changed while this page was open, so nothing was marked. Check the round again."))
    else:
        mark_rest(site, rounds[0], action, asked["reason"], request.user, read_on=asked["read_on"])


def _cleaned(form: RoundForm) -> dict[str, Any]:
    if not form.is_valid():
        raise BadRequest(form.errors.as_text())
    return form.cleaned_data


def _rounds_on(week: Schedule | None, date: dt.date) -> tuple[Round, ...]:
    return week.days[date.weekday()].rounds if week else ()


def _progress(round_: Round, marks: dict[int, Mark]) -> _Progress:
    states = [marks[r.instrument_id].state if r.instrument_id in marks else None for r in round_.readings]
    return _Progress(states.count(Mark.State.DONE), states.count(Mark.State.SKIPPED), len(states))


def _stages(week: Schedule, round_: Round, marks: dict[int, Mark]) -> list[dict[str, Any]]:
    return [
        stage._asdict()
        | {"readings": [(one, marks.get(one.instrument_id)) for one in stage.stop.readings] if stage.stop else []}
        for stage in stages(round_, week.map)
    ]
