"""Downloads of a plan."""

from __future__ import annotations

import datetime as dt

from django.core.exceptions import BadRequest
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from planner.access import SiteRequest, site_view
from planner.exports import FORMATS, ExportError
from planner.exports.responses import export_response
from planner.models import Site


@site_view()
@require_safe
def download(request: SiteRequest, site: Site, plan_id: int, format: str) -> HttpResponse:
    plan = get_object_or_404(site.plans, pk=plan_id)
    if format not in FORMATS:
        raise Http404(_("No such format."))
    try:
        week, day = date_in(request, "week"), date_in(request, "day")
        return export_response(request.user, plan, format, week, request.GET.get("reader"), day)
    except ExportError as error:
        raise BadRequest(str(error)) from error


def date_in(request: HttpRequest, name: str) -> dt.date | None:
    """A date from the query string."""
    text = request.GET.get(name)
    try:
        return dt.date.fromisoformat(text) if text else None
    except ValueError:
        raise BadRequest(_("“%s” must be a date such as 2027-01-04.") % name) from None
