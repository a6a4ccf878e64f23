"""The form behind the Plan button."""

from __future__ import annotations

import datetime as dt
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods

from planner.access import Role, SiteRequest, site_view
from planner.calendars.words import MAX_WEEKS
from planner.jobs import queue_job, workers_alive
from planner.models import Site
from planner.planning import PlanningError, PlanRequest
from planner.planning.request import MAX_SECONDS
from planner.schedule import monday_of
from planner.sitecheck import check_site
from planner.views.dashboard.choice import WEEK, choose
from planner.views.fields import DayField

AIMS = {
    "distance": (_("Least walking"), _("Meets every calendar with the shortest rounds.")),
    "readers": (_("Fewest readers"), _("As few people as possible on the busiest day, then the least walking.")),
    "coverage": (
        _("Most readings of what matters"),
        _("Fills the shifts with as many readings as the calendars allow, high priorities first."),
    ),
}
_TIMES: list[tuple[Any, Any]] = [
    (10, _("10 seconds")),
    (30, _("30 seconds")),
    (60, _("1 minute")),
    (300, _("5 minutes")),
    (900, _("15 minutes")),
    (3600, _("1 hour")),
]


def time_field(choices: list[tuple[Any, Any]] = _TIMES, initial: int | None = 30) -> forms.IntegerField:
    return forms.IntegerField(
        label=_("Time to spend"),
        help_text=_("You can stop it sooner."),
        initial=initial,
        required=initial is not None,
        min_value=1,
        max_value=MAX_SECONDS,
        widget=forms.Select(choices=choices),
    )


class PlanForm(forms.Form):
    start = DayField(
        label=_("First week"),
        help_text=_("The plan starts on that week's Monday."),
    )
    weeks = forms.IntegerField(
        label=_("Weeks"),
        help_text=_("Empty: the longest cycle, or four."),
        required=False,
        min_value=1,
        max_value=MAX_WEEKS,
    )
    seconds = time_field([("", _("Until it stops improving")), *_TIMES], None)
    aim = forms.ChoiceField(
        label=_("Aim"), choices=[(aim, name) for aim, (name, _help) in AIMS.items()], initial="distance"
    )
    even_loads = forms.BooleanField(
        label=_("Keep readers' loads even"),
        help_text=_(
            "Each week, all work about the same share of their hours. The plan says how much walking that adds."
        ),
        required=False,
    )
    short_handed = forms.BooleanField(
        label=_("Allow missed readings if not everything fits"),
        help_text=_("Low priorities go first, and every miss is listed."),
        required=False,
    )
    publish = forms.BooleanField(
        label=_("Publish when done"), help_text=_("Otherwise it is a draft, which readers do not see."), required=False
    )

    def clean_start(self) -> dt.date:
        return monday_of(self.cleaned_data["start"])


@site_view(Role.PLANNER)
@require_http_methods(["GET", "HEAD", "POST"])
def new_plan(request: SiteRequest, site: Site) -> HttpResponse:
    start = choose(site, request.GET).monday if request.GET.get("week") else _first_open_week(site)
    form = PlanForm(
        request.POST if request.method == "POST" else None, initial={"start": start, "even_loads": site.even_loads}
    )
    refusals: list[str] = []
    if form.is_valid():
        try:
            job = queue_job(
                site, PlanRequest(**{k: v for k, v in form.cleaned_data.items() if v is not None}), request.user
            )
        except PlanningError as error:
            refusals = error.reasons
        else:
            return redirect("job", site.pk, job.pk)
    context = {
        "site": site,
        "form": form,
        "aims": AIMS,
        "refusals": refusals,
        "findings": check_site(site),
        "workers_alive": workers_alive(),
    }
    return render(request, "dashboard/plan_form.html", context)


def _first_open_week(site: Site) -> dt.date:
    """The first week that has not begun and follows no published plan."""
    monday = monday_of(site.today() + dt.timedelta(days=6))
    published = set(site.publications.filter(monday__gte=monday).values_list("monday", flat=True))
    while monday in published:
        monday += WEEK
    return monday
