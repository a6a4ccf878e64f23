"""What makes the coming weeks differ from an ideal one: absences, holidays and alert levels."""

from __future__ import annotations

from datetime import timedelta

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from planner.access import STAFF, Role, SiteRequest, site_view
from planner.admin.links import add_url, record_url
from planner.fieldwork.absences import absences_between, public_holidays
from planner.jobs import queue_job
from planner.models import Absence, AlertLevel, Site
from planner.planning import PlanningError, end_alert, start_alert
from planner.planning.alerts import request_for_today


@site_view(*STAFF)
@require_safe
def dates(request: SiteRequest, site: Site) -> HttpResponse:
    today = site.today()
    absences = absences_between(site.pk, today)
    alerts = site.alert_levels.not_over(today).select_related("calendar").prefetch_related("types")
    running = {row.name for row in alerts if row.start and row.start <= today and row.end is None}
    context = {
        "site": site,
        "absences": [(row, record_url(row)) for row in absences.select_related("reader", "device", "gallery")],
        "alerts": [(row, record_url(row)) for row in alerts if row.start or row.name not in running],
        "today": today,
        "holidays": public_holidays(site, today, today + timedelta(days=365)).items(),
        "add_absence": add_url(Absence, site.pk),
        "add_alert": add_url(AlertLevel, site.pk),
        "settings": record_url(site),
    }
    return render(request, "replanning/dates.html", context)


@site_view(Role.PLANNER)
@require_POST
def alert_start(request: SiteRequest, site: Site, alert_id: int) -> HttpResponse:
    """The alert stands even where planning fails, so that what it asks for shows as due."""
    level = get_object_or_404(site.alert_levels, pk=alert_id)
    try:
        start_alert(level, request.user)
        messages.success(request, _("“%s” is in force from today. Publish the new plan when it is ready.") % level)
        return redirect("job", site.pk, queue_job(site, request_for_today(site), request.user).pk)
    except PlanningError as error:
        messages.error(request, str(error))
        return redirect("plan-dates", site.pk)


@site_view(Role.PLANNER)
@require_POST
def alert_end(request: SiteRequest, site: Site, alert_id: int) -> HttpResponse:
    level = get_object_or_404(site.alert_levels, pk=alert_id)
    try:
        end_alert(level, request.user)
    except PlanningError as error:
        messages.error(request, str(error))
    else:
        messages.success(request, _("Today is the last day of “%s”. Re-plan to drop its later readings.") % level)
    return redirect("plan-dates", site.pk)
