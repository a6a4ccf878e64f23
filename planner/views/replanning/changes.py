"""Re-planning, what-ifs, moves by hand and locks. Each change but a lock makes a new version."""

from __future__ import annotations

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from planner.access import Role, SiteRequest, site_view
from planner.fieldwork import skipped_readings
from planner.history import record_change
from planner.jobs import queue_job
from planner.models import Job, Plan, Round, Site
from planner.planning import PlanningError, apply_move, conflicts, lock_round, preview_move
from planner.views.replanning.forms import MoveForm, PlannedRoundForm, ReplanForm, WhatIfForm
from planner.views.replanning.navigation import back_to_week

_form_view = require_http_methods(["GET", "HEAD", "POST"])


@site_view(Role.PLANNER)
@_form_view
def replan(request: SiteRequest, site: Site, plan_id: int) -> HttpResponse:
    plan = get_object_or_404(site.plans, pk=plan_id)
    form = ReplanForm(site, plan, request.POST if request.method == "POST" else None)
    refusals: list[str] = []
    if form.is_valid():
        try:
            return redirect("job", site.pk, _queue_replanning(request, form).pk)
        except PlanningError as error:
            refusals = error.reasons
    context = {
        "site": site,
        "plan": plan,
        "form": form,
        "refusals": refusals,
        "conflicts": conflicts(plan, site),
        "locked": plan.rounds.filter(locked=True, date__gte=site.today()),
        "skipped": skipped_readings(site, plan.start, plan.end),
    }
    return render(request, "replanning/replan.html", context)


def _queue_replanning(request: SiteRequest, form: ReplanForm) -> Job:
    """The absence is kept only if the job starts, so that sending the form again does not enter it twice."""
    absence = form.absence()
    if absence is None:
        return queue_job(form.site, form.request(), request.user)
    absence.save()
    try:
        job = queue_job(form.site, form.request(), request.user)
    except PlanningError:
        absence.delete()
        raise
    record_change(request.user, absence)
    return job


@site_view(Role.PLANNER)
@_form_view
def what_if(request: SiteRequest, site: Site, plan_id: int) -> HttpResponse:
    plan = get_object_or_404(site.plans, pk=plan_id)
    form = WhatIfForm(site, plan, request.POST if request.method == "POST" else None)
    refusals: list[str] = []
    if form.is_valid():
        try:
            return redirect("job", site.pk, queue_job(site, form.request(), request.user).pk)
        except PlanningError as error:
            refusals = error.reasons
    return render(request, "replanning/what_if.html", {"site": site, "plan": plan, "form": form, "refusals": refusals})


@site_view(Role.PLANNER)
@_form_view
def move(request: SiteRequest, site: Site, plan_id: int) -> HttpResponse:
    """A GET with a destination tries the move; a POST stores it."""
    plan = get_object_or_404(site.plans, pk=plan_id)
    data = request.POST if request.method == "POST" else request.GET
    if not data:
        return back_to_week(request, plan)
    source = _round(plan, data)
    slot = plan.snapshot.day_of(source.date), source.reader_name
    tasks = [name for route in plan.solution.routes if (route.day, route.reader) == slot for name in route.task_ids()]
    form = MoveForm(site, plan, source.date, source.reader_name, tasks, data if "to_date" in data else None)
    form.initial["task"] = data.get("task")
    context: dict[str, Any] = {"site": site, "plan": plan, "round": source, "form": form}
    if form.is_valid():
        try:
            if request.method == "POST":
                return redirect("plan-compare", site.pk, apply_move(site, plan, form.move(), request.user).pk)
            extra = preview_move(site, plan, form.move()).extra_length_m
            context |= {"allowed": True, "extra": round(extra), "difference": abs(extra)}
        except PlanningError as error:
            context["refusals"] = error.reasons
    return render(request, "replanning/move.html", context)


@site_view(Role.PLANNER)
@require_POST
def lock(request: SiteRequest, site: Site, plan_id: int) -> HttpResponse:
    plan = get_object_or_404(site.plans, pk=plan_id)
    chosen, locked = _round(plan, request.POST), request.POST.get("locked") != "0"
    lock_round(plan, chosen.date, chosen.reader_name, locked)
    messages.success(request, _("Locked: re-planning keeps this round.") if locked else _("The round is unlocked."))
    return back_to_week(request, plan)


def _round(plan: Plan, data: QueryDict) -> Round:
    form = PlannedRoundForm(data)
    if not form.is_valid():
        raise Http404(_("No such round."))
    return get_object_or_404(plan.rounds, date=form.cleaned_data["date"], reader_name=form.cleaned_data["reader"])
