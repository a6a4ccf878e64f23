"""The log of readings: looking through it, adding to it and correcting it."""

from __future__ import annotations

from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from planner import history
from planner.access import STAFF, Role, SiteRequest, site_view
from planner.exports import ExportError, export_site
from planner.exports.log_files import LogShape
from planner.exports.responses import attachment
from planner.fieldwork import delete_entry
from planner.fieldwork.changes import corrections_of
from planner.models import Mark, Site
from planner.views.exports.download import date_in
from planner.views.fieldwork.forms import EntryForm, LogFilterForm
from planner.views.fieldwork.paging import page_of

_MOST_SUGGESTIONS = 5_000


@site_view(*STAFF)
@require_http_methods(["GET", "HEAD", "POST"])
def log_page(request: SiteRequest, site: Site) -> HttpResponse:
    """After an entry, the form keeps its date and reader, for the next from the same sheet."""
    kept = {"date": site.today()} | {
        name: request.GET[name] for name in ("tag", "date", "reader") if name in request.GET
    }
    form = EntryForm(Mark(site=site), request.POST if request.method == "POST" else None, **kept)
    if form.is_bound and request.role != Role.PLANNER:
        raise PermissionDenied(_("Only a planner can change the log."))
    if form.save(request.user):
        messages.success(request, _("Entered: %s.") % form.entry)
        _warn_if_unusual(request, form.entry)
        again = {"date": form.entry.date, "reader": form.entry.reader_name}
        return redirect(reverse("log", args=[site.pk], query=again))
    filters = LogFilterForm(request.GET)
    entries = _entries(site, filters.cleaned_data) if filters.is_valid() else site.marks.none()
    dates = urlencode({name: date for name in ("first", "last") if (date := filters.cleaned_data.get(name))})
    context = {"form": form, "filters": filters, "dates": dates, "page": page_of(request, entries, "entries", size=100)}
    return render(request, "fieldwork/log.html", context | _suggestions(site))


@site_view(Role.PLANNER)
@require_http_methods(["GET", "HEAD", "POST"])
def entry_page(request: SiteRequest, site: Site, entry_id: int) -> HttpResponse:
    entry = get_object_or_404(site.marks.select_related("instrument", "marked_by"), pk=entry_id)
    corrections = corrections_of(site, [entry.pk])[entry.pk]
    labelled = history.labelled(Mark, (one[2:] for one in corrections))
    context = {
        "stored": str(entry),
        "instrument_id": entry.instrument_id,
        "corrections": [one._replace(field=row[0]) for one, row in zip(corrections, labelled, strict=True)],
    }
    if "delete" in request.POST:
        delete_entry(entry, request.user)
        messages.success(request, _("Deleted: %s.") % context["stored"])
        return redirect("instrument", site.pk, entry.instrument_id)
    form = EntryForm(entry, request.POST if request.method == "POST" else None)
    if form.save(request.user):
        messages.success(request, _("Corrected to: %s.") % entry)
        _warn_if_unusual(request, entry)
        return redirect("instrument", site.pk, entry.instrument_id)
    return render(request, "fieldwork/entry.html", {"form": form} | context | _suggestions(site))


@site_view(*STAFF)
@require_safe
def log_download(request: SiteRequest, site: Site) -> HttpResponse:
    first, last = date_in(request, "first"), date_in(request, "last")
    shape = LogShape("wide" in request.GET, "xlsx" in request.GET, first, last)
    try:
        return attachment(export_site(site, None, "readings", shape))
    except ExportError as error:
        messages.error(request, str(error))
        return redirect("log", site.pk)


def _warn_if_unusual(request: SiteRequest, entry: Mark) -> None:
    if entry.unusual and not entry.noted:
        facts = {"value": entry.shown_value, "why": entry.get_unusual_display()}
        messages.warning(request, _("%(value)s is %(why)s.") % facts)


def _entries(site: Site, asked: dict[str, Any]) -> QuerySet[Mark]:
    tests = {"date__gte": asked["first"], "date__lte": asked["last"], "state": asked["only"]}
    entries = site.marks.filter(**{test: value for test, value in tests.items() if value})
    if asked["q"]:
        entries = entries.filter(instrument__in=site.instruments.filter(tag__icontains=asked["q"]))
    return entries.prefetch_related("instrument__type").order_by("-date", "-pk")


def _suggestions(site: Site) -> dict[str, Any]:
    tags = site.instruments.values_list("tag", flat=True)[:_MOST_SUGGESTIONS]
    return {"site": site, "tags": tags, "readers": site.readers.values_list("name", flat=True)}
