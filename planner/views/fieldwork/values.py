"""Unusual values to note, and the times that readings really take."""

from __future__ import annotations

from django import forms
from django.contrib import messages
from django.core.exceptions import BadRequest
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST, require_safe

from planner import history
from planner.access import STAFF, Role, SiteRequest, site_view
from planner.fieldwork.log import note_unusual
from planner.models import Site
from planner.models.instruments import MAX_READING_SECONDS
from planner.values import timing
from planner.values.expected import expected_at, unusual_entries
from planner.views.fieldwork.paging import page_of


class _TimeForm(forms.Form):
    type = forms.IntegerField(min_value=1, max_value=2**63 - 1)
    seconds = forms.IntegerField(min_value=1, max_value=MAX_READING_SECONDS)


@site_view(*STAFF)
@require_safe
def unusual_page(request: SiteRequest, site: Site) -> HttpResponse:
    page = page_of(request, unusual_entries(site), "unusual", size=50)
    expected = {
        date: expected_at(site, {entry.instrument_id for entry in page if entry.date == date}, date)
        for date in {entry.date for entry in page}
    }
    rows = [(entry, expected[entry.date][entry.instrument_id]) for entry in page]
    return render(request, "fieldwork/unusual.html", {"site": site, "page": page, "rows": rows})


@site_view(Role.PLANNER)
@require_POST
def note(request: SiteRequest, site: Site) -> HttpResponse:
    """Only those that the page showed: one that has come since must still be seen."""
    keys = [int(key) for key in " ".join(request.POST.getlist("entries")).split() if key.isdecimal() and len(key) < 19]
    count = note_unusual(site, keys[:500])
    messages.success(request, ngettext("%d value is noted.", "%d values are noted.", count) % count)
    return redirect("unusual", site.pk)


@site_view(*STAFF)
@require_safe
def times_page(request: SiteRequest, site: Site) -> HttpResponse:
    context = {"site": site, "timings": timing.timings(site), "days": timing.DAYS_BACK, "fewest": timing.FEWEST_TIMES}
    return render(request, "fieldwork/reading_times.html", context)


@site_view(Role.PLANNER)
@require_POST
@transaction.atomic
def accept_time(request: SiteRequest, site: Site) -> HttpResponse:
    if not (form := _TimeForm(request.POST)).is_valid():
        raise BadRequest(form.errors.as_text())
    kind = get_object_or_404(site.instrument_types, pk=form.cleaned_data["type"])
    before = history.values_of(kind)
    kind.reading_seconds = form.cleaned_data["seconds"]
    kind.save(update_fields=["reading_seconds"])
    history.record_change(request.user, kind, before)
    text = _("From the next plan, a reading of “%(type)s” takes %(seconds)d s.")
    messages.success(request, text % {"type": kind, "seconds": kind.reading_seconds})
    return redirect("reading-times", site.pk)
