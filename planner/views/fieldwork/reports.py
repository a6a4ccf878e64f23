"""What is overdue or skipped, and the regulator's report."""

from __future__ import annotations

import datetime as dt

from django.core.exceptions import BadRequest
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from planner.access import STAFF, SiteRequest, site_view
from planner.exports.report_files import REPORT_FORMATS, export_report, report_note
from planner.fieldwork import attention, report
from planner.models import Site
from planner.schedule import monday_of
from planner.views.exports.download import attachment
from planner.views.fieldwork.forms import ReportForm

_PAGE = 200


@site_view(*STAFF)
@require_safe
def attention_page(request: SiteRequest, site: Site) -> HttpResponse:
    found = attention(site, site.today())
    page = Paginator(found.overdue, _PAGE).get_page(request.GET.get("page"))
    return render(request, "fieldwork/attention.html", {"site": site, "attention": found, "page": page})


@site_view(*STAFF)
@require_safe
def report_page(request: SiteRequest, site: Site) -> HttpResponse:
    form = _report_form(request, site)
    context = {"site": site, "form": form, "note": report_note()}
    if form.is_valid():
        result = report(site, form.cleaned_data["first"], form.cleaned_data["last"])
        rows = [row for row in result.rows if row.short or not form.cleaned_data["short"]]
        context |= {"report": result, "page": Paginator(rows, _PAGE).get_page(request.GET.get("page"))}
    return render(request, "fieldwork/report.html", context)


@site_view(*STAFF)
@require_safe
def report_download(request: SiteRequest, site: Site, format: str) -> HttpResponse:
    form = _report_form(request, site)
    if format not in REPORT_FORMATS:
        raise Http404(_("No such format."))
    if not form.is_valid():
        raise BadRequest(form.errors.as_text())
    return attachment(export_report(report(site, form.cleaned_data["first"], form.cleaned_data["last"]), format))


def _report_form(request: SiteRequest, site: Site) -> ReportForm:
    """With no dates: this week and the three before it, but nothing from before the site's rounds began."""
    today = site.today()
    began = site.publications.values_list("monday", flat=True).first() or today
    first = max(began, monday_of(today) - dt.timedelta(weeks=3))
    sunday = monday_of(max(began, today)) + dt.timedelta(days=6)
    return ReportForm({"first": first, "last": sunday} | request.GET.dict())
