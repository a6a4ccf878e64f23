"""What makes the coming weeks differ from an ideal one: absences, holidays and alert levels."""

from __future__ import annotations

from datetime import timedelta

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from planner.access import STAFF, SiteRequest, site_view
from planner.admin.links import add_url, record_url
from planner.fieldwork.absences import absences_between, public_holidays
from planner.models import Absence, AlertLevel, Site


@site_view(*STAFF)
@require_safe
def dates(request: SiteRequest, site: Site) -> HttpResponse:
    today = site.today()
    absences = absences_between(site.pk, today)
    alerts = site.alert_levels.filter(end__gte=today).select_related("calendar").prefetch_related("types")
    context = {
        "site": site,
        "absences": [(row, record_url(row)) for row in absences.select_related("reader", "device", "gallery")],
        "alerts": [(row, record_url(row)) for row in alerts],
        "holidays": public_holidays(site, today, today + timedelta(days=365)).items(),
        "add_absence": add_url(Absence, site.pk),
        "add_alert": add_url(AlertLevel, site.pk),
        "settings": record_url(site),
    }
    return render(request, "replanning/dates.html", context)
