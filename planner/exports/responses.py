"""Exports as HTTP responses, for the pages and the API."""

from __future__ import annotations

import datetime as dt

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from planner.access import STAFF, role_of, visible_reader
from planner.exports import WEEK_FORMATS, Export, ExportError, export
from planner.models import Plan
from planner.schedule import monday_of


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
