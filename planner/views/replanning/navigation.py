"""Where to go after a change."""

from __future__ import annotations

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

from planner.models import Plan


def back_to_week(request: HttpRequest, plan: Plan) -> HttpResponse:
    """To the form's `next` if that is one of our own pages, else to the plan's week."""
    wanted = request.POST.get("next", "")
    if wanted.startswith("/") and wanted.isprintable() and url_has_allowed_host_and_scheme(wanted, None):
        return redirect(wanted)
    return redirect(f"{reverse('week', args=[plan.site_id])}?plan={plan.pk}")
