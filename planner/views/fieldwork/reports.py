"""What is due, the regulator's report, and one instrument's timeline."""

from __future__ import annotations

import datetime as dt

from django.core.exceptions import BadRequest
from django.db.models import Min
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from planner.access import STAFF, SiteRequest, site_view
from planner.admin.links import list_url, record_url
from planner.calendars.wording import describe
from planner.exports.report_files import REPORT_FORMATS, report_file
from planner.exports.report_wording import duties_note, headline, report_note
from planner.exports.responses import attachment
from planner.fieldwork import report, skipped_readings
from planner.fieldwork.logbook import walked_note
from planner.fieldwork.timeline import timeline
from planner.models import DatedChange, Site
from planner.planning import morning
from planner.planning.decisions import risk_text
from planner.schedule import monday_of
from planner.views.fieldwork.chart import Chart
from planner.views.fieldwork.forms import DatesForm, ReportForm
from planner.views.fieldwork.paging import page_of
from planner.views.fieldwork.value_chart import value_plots

_ITEMS_SHOWN = 30
_MONTHS_BACK = 5


@site_view(*STAFF)
@require_safe
def attention_page(request: SiteRequest, site: Site) -> HttpResponse:
    found = morning(site, _ITEMS_SHOWN)
    context = {
        "site": site,
        "morning": found,
        "page": page_of(request, found.due, "due"),
        "skipped": page_of(request, skipped_readings(site, until=found.today), "skipped", "skipped_page"),
    }
    return render(request, "fieldwork/attention.html", context)


@site_view(*STAFF)
@require_safe
def report_page(request: SiteRequest, site: Site) -> HttpResponse:
    form = _report_form(request, site)
    context = {"site": site, "form": form, "note": report_note(), "duties_note": duties_note()}
    if form.is_valid():
        result = report(site, form.cleaned_data["first"], form.cleaned_data["last"])
        rows = [row for row in result.rows if row.short or row.breaches or not form.cleaned_data["short"]]
        context |= {
            "report": result,
            "headline": headline(result),
            "walked_note": walked_note(),
            "breaches": page_of(request, result.breaches, "breaches", "breach_page", 50),
            "page": page_of(request, rows, "instruments"),
        }
    return render(request, "fieldwork/report.html", context)


@site_view(*STAFF)
@require_safe
def report_download(request: SiteRequest, site: Site, format: str) -> HttpResponse:
    form = _report_form(request, site)
    if format not in REPORT_FORMATS:
        raise Http404(_("No such format."))
    if not form.is_valid():
        raise BadRequest(form.errors.as_text())
    return attachment(report_file(site, form.cleaned_data["first"], form.cleaned_data["last"], format)[0])


@site_view(*STAFF)
@require_safe
def instrument_page(request: SiteRequest, site: Site, instrument_id: int) -> HttpResponse:
    instrument = get_object_or_404(site.instruments, pk=instrument_id)
    form = DatesForm(request.GET)
    found = timeline(instrument, **(form.cleaned_data if form.is_valid() else {}))
    context = {
        "site": site,
        "instrument": instrument,
        "rule": describe(instrument.effective_calendar.rule),
        "timeline": found,
        "risk": risk_text(found.due) if found.due else "",
        "chart": (chart := Chart(found)),
        "plots": value_plots(instrument, chart),
        "page": page_of(request, found.events, "events"),
        "form": form if form.errors else DatesForm(initial={"first": found.report.first, "last": found.report.last}),
        "walked_note": walked_note(),
        "edit_url": record_url(instrument),
        "changes_url": list_url(DatedChange, site.pk),
    }
    return render(request, "fieldwork/instrument.html", context)


def _report_form(request: SiteRequest, site: Site) -> ReportForm:
    """With no dates: this month and the five before it, but nothing from before the site's rounds or log began."""
    today = site.today()
    starts = site.publications.aggregate(day=Min("monday"))["day"], site.marks.aggregate(day=Min("date"))["day"]
    began = min(filter(None, starts), default=today)
    year, month = divmod(12 * today.year + today.month - 1 - _MONTHS_BACK, 12)
    sunday = monday_of(max(began, today)) + dt.timedelta(days=6)
    return ReportForm({"first": max(began, dt.date(year, month + 1, 1)), "last": sunday} | request.GET.dict())
