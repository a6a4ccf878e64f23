"""Typing in a route sheet that came back on paper."""

from __future__ import annotations

import datetime as dt
import json
import re
from typing import Any

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_http_methods

from planner.access import Role, SiteRequest, site_view, visible_reader
from planner.fieldwork import published_week
from planner.fieldwork.marks import EARLIEST_READING, marks_of_day
from planner.fieldwork.typing_in import SheetError, Typed, save_sheet
from planner.formats.value_text import parts_of
from planner.models import Mark, Site
from planner.models.fieldwork import REASON_LENGTH
from planner.values.expected import expected_at
from planner.views.fieldwork.forms import RoundForm

_SHOWN = re.compile(r"was-([0-9]{1,18})")


@site_view(Role.PLANNER, Role.READER)
@require_http_methods(["GET", "HEAD", "POST"])
def typing_page(request: SiteRequest, site: Site) -> HttpResponse:
    if not (form := RoundForm(request.GET)).is_valid():
        raise BadRequest(form.errors.as_text())
    today = site.today()
    date, reader = form.cleaned_data["date"] or today, visible_reader(request.user, site, form.cleaned_data["reader"])
    week = published_week(site, date, reader) if reader else None
    round_ = next(iter(week.days[date.weekday()].rounds), None) if week else None
    back = reverse("my-round", args=[site.pk], query={"date": date} | ({"reader": reader} if reader else {}))
    if reader is None or not (round_ or request.POST):
        return redirect(back)
    places = {
        one.instrument_id: f"{stop.number}. {stop.place}"
        for stop in (round_.stops if round_ else ())
        for one in stop.readings
    }
    marks = {one.instrument_id: one for one in marks_of_day(site, date).order_by("-state", "pk")}
    shown = {pk: _as_typed(marks.get(pk)) for pk in places}
    read_on, error = min(form.cleaned_data["read_on"] or date, today), ""
    typed: dict[int, Typed] = {}
    faults: dict[int, str] = {}
    if request.method == "POST":
        # What was typed counts, although the plan may have changed since the page was opened.
        was, typed = _posted(request.POST)
        shown |= was
        own = {one.pk for pk, one in marks.items() if pk in places or one.reader_name == reader}
        changed = {
            pk: row if row.entry_id in own else row._replace(entry_id=None)
            for pk, row in typed.items()
            if row != was[pk]
        }
        if (day := _day_of_readings(request.POST, date, today)) is None:
            error = _("Give the day on which the readings were made: not in the future, nor long before the round.")
        else:
            try:
                _report(request, save_sheet(site, date, read_on := day, reader, changed, request.user))
                return redirect(back)
            except SheetError as refusal:
                faults, error = refusal.faults, _("Nothing is saved yet. Mend the marked rows, and save again.")
    context = {
        "site": site,
        "date": date,
        "reader": reader,
        "read_on": read_on,
        "earliest": date - EARLIEST_READING,
        "today": today,
        "back": back,
        "error": error,
        "rows": _rows(site, read_on, places, shown, typed, faults),
        "reason_length": REASON_LENGTH,
    }
    return render(request, "fieldwork/typing_in.html", context)


def _as_typed(entry: Mark | None) -> Typed:
    if entry is None:
        return Typed()
    return Typed(entry.value, entry.state == Mark.State.DONE and not entry.value, entry.reason, entry.pk)


def _posted(data: QueryDict) -> tuple[dict[int, Typed], dict[int, Typed]]:
    """Each row as the page showed it, and as it is now. Only the rows that differ are saved."""
    was, now = {}, {}
    for pk in (int(found[1]) for found in map(_SHOWN.fullmatch, data) if found):
        try:
            value, is_read, reason, entry_id = json.loads(data.get(f"was-{pk}", ""))
            was[pk] = Typed(str(value), bool(is_read), str(reason), int(entry_id or 0) or None)
        except (ValueError, TypeError, OverflowError, RecursionError):
            raise BadRequest("This is not a typed sheet.") from None
        value = "|".join(part.strip() for part in data.getlist(f"value-{pk}")).rstrip("|")
        now[pk] = Typed(value, f"read-{pk}" in data, data.get(f"reason-{pk}", "").strip(), was[pk].entry_id)
    return was, now


def _day_of_readings(data: QueryDict, round_date: dt.date, today: dt.date) -> dt.date | None:
    form = RoundForm(data)
    day: dt.date | None = form.cleaned_data["read_on"] if form.is_valid() else None
    return day if day and round_date - EARLIEST_READING <= day <= today else None


def _report(request: SiteRequest, saved: list[Mark]) -> None:
    messages.success(request, ngettext("%d entry is saved.", "%d entries are saved.", len(saved)) % len(saved))
    if unusual := [entry.instrument.tag for entry in saved if entry.unusual]:
        messages.warning(request, _("Unusual, and worth a second reading: %s.") % ", ".join(unusual))


def _rows(
    site: Site,
    read_on: dt.date,
    places: dict[int, str],
    shown: dict[int, Typed],
    typed: dict[int, Typed],
    faults: dict[int, str],
) -> list[dict[str, Any]]:
    tags, expected = dict(site.instruments.values_list("pk", "tag")), expected_at(site, shown, read_on)
    return [
        {
            "pk": pk,
            "tag": tags[pk],
            "place": places.get(pk, _("No longer on this round")),
            "was": json.dumps(was),
            "is_recorded": was.entry_id is not None,
            "typed": (row := typed.get(pk, was)),
            "fault": faults.get(pk, ""),
            "boxes": [
                {"expected": one, "data": json.dumps(one.as_data()), "value": value}
                for one, value in zip(expected[pk], parts_of(row.value, len(expected[pk])), strict=False)
            ],
        }
        for pk, was in shown.items()
        if pk in expected
    ]
