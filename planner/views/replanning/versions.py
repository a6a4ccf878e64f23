"""The list of versions, what differs between two, and publishing one."""

from __future__ import annotations

import re

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from planner.access import STAFF, Role, SiteRequest, site_view
from planner.models import Job, Plan, Site
from planner.planning import PlanningError, compare, conflicts, publish
from planner.planning.versions import replaced_by
from planner.schedule import superseded_among
from planner.schedule.measures import plan_measures
from planner.studies import wording
from planner.views.replanning.navigation import back_to_week

_VERSIONS_ON_A_PAGE = 30
_CHANGES_ON_A_PAGE = 40
_NUMBER = re.compile("[0-9]{1,18}")


@site_view(*STAFF)
@require_safe
def plan_list(request: SiteRequest, site: Site) -> HttpResponse:
    plans = site.plans.select_related("created_by").prefetch_related("publications")
    page = Paginator(plans, _VERSIONS_ON_A_PAGE).get_page(request.GET.get("page"))
    context = {
        "site": site,
        "page": page,
        "rows": [(plan, plan_measures(plan)) for plan in page],
        "superseded": superseded_among(site.pk, page),
        "jobs": site.jobs.filter(state__in=Job.ACTIVE),
    }
    return render(request, "replanning/list.html", context)


@site_view(*STAFF)
@require_safe
def plan_compare(request: SiteRequest, site: Site, plan_id: int) -> HttpResponse:
    plan = get_object_or_404(site.plans, pk=plan_id)
    others = list(site.plans.exclude(pk=plan.pk))
    replacing = replaced_by(plan)
    other = _compared_with(plan, others, replacing, request.GET.get("with", ""))
    found = compare(other, plan) if other else None
    snapshot, measures = plan.snapshot, plan_measures(plan)
    unchanged = plan.figures.unchanged if "with" not in request.GET or (other and other.pk == plan.parent_id) else None
    sides = (unchanged, measures) if unchanged else (found.before.measures, found.after.measures) if found else None
    context = {
        "site": site,
        "plan": plan,
        "superseded": superseded_among(site.pk, [plan]),
        "other": other,
        "others": others,
        "found": found,
        "figures": wording.comparison_rows(*sides) if sides else (),
        "measures": measures,
        "unchanged": unchanged,
        "verdict": wording.what_if_verdict(plan) if unchanged or (plan.what_if and not plan.figures.unchanged) else "",
        "even_loads": wording.even_loads_note(plan),
        "page": Paginator(found.rounds if found else (), _CHANGES_ON_A_PAGE).get_page(request.GET.get("page")),
        "moved": [(reading, snapshot.tasks[reading.task]) for reading in snapshot.moved],
        "missed": [(reading, snapshot.tasks[reading.task]) for reading in snapshot.missed],
        "conflicts": conflicts(plan, site),
        "replacing": sorted(replacing),
        "can_publish": request.role == Role.PLANNER and not plan.what_if and plan.publications.count() < plan.weeks,
        "rewrites_past": bool(replacing) and plan.start < site.today() and plan.parent_id is None,
    }
    return render(request, "replanning/compare.html", context)


@site_view(Role.PLANNER)
@require_POST
def plan_publish(request: SiteRequest, site: Site, plan_id: int) -> HttpResponse:
    plan = get_object_or_404(site.plans, pk=plan_id)
    seen = request.POST.get("replacing")
    try:
        publish(plan, request.user, replacing=None if seen is None else set(map(int, _NUMBER.findall(seen))))
    except PlanningError as error:
        messages.error(request, str(error))
        return redirect("plan-compare", site.pk, plan.pk)
    messages.success(request, _("%(plan)s is published. Readers now see its rounds.") % {"plan": plan})
    return back_to_week(request, plan)


def _compared_with(plan: Plan, others: list[Plan], replacing: set[int], asked: str) -> Plan | None:
    """The one asked for; else the published one that this would replace, its parent, or the newest of its dates."""
    if asked:
        chosen = next((other for other in others if str(other.pk) == asked), None)
        if chosen is None:
            raise Http404(_("No such version."))
        return chosen
    published = [other for other in others if other.number in replacing and not plan.what_if]
    parent = [other for other in others if other.pk == plan.parent_id]
    alike = [other for other in others if other.start <= plan.end and plan.start <= other.end and not other.what_if]
    return next(iter(published + parent + alike), None)
