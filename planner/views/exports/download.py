"""Downloads of a plan."""

from __future__ import annotations

import datetime as dt

from django.contrib.auth.models import User
from django.core.exceptions import BadRequest, PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from planner.access import STAFF, SiteRequest, role_of, site_view, visible_reader
from planner.exports import FORMATS, WEEK_FORMATS, Export, ExportError, export
from planner.models import Plan, Site
from planner.schedule import monday_of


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


def export_response(
    user: User, plan: Plan, format: str, week: dt.date | None, reader: str | None, day: dt.date | None = None
) -> HttpResponse:
    """What this user may have of the plan: a reader gets only their own published rounds. Raises ExportError."""
    monday = monday_of(day or week or plan.start)
    if role_of(user, plan.site) not in STAFF:
        if format not in WEEK_FORMATS:
            raise PermissionDenied(_("You can see only your own rounds."))
        if not plan.publications.filter(monday=monday).exists():
            raise PermissionDenied(_("This is not the published plan for that week."))
    if reader and "\x00" in reader:
        raise ExportError(_("That is not a reader's name."))
    return attachment(export(plan, monday, format, visible_reader(user, plan.site, reader), day))


def attachment(file: Export) -> HttpResponse:
    headers = {"Content-Disposition": content_disposition_header(True, file.filename), "Cache-Control": "no-store"}
    return HttpResponse(file.content, content_type=file.content_type, headers=headers)


def date_in(request: HttpRequest, name: str) -> dt.date | None:
    """A date from the query string."""
    text = request.GET.get(name)
    try:
        return dt.date.fromisoformat(text) if text else None
    except ValueError:
        raise BadRequest(_("“%s” must be a date such as 2027-01-04.") % name) from None
