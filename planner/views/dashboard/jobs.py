"""Watching a planning job, stopping it, and trying again when it ends with no plan."""

from __future__ import annotations

from typing import Any

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from planner.access import STAFF, Role, SiteRequest, site_view
from planner.jobs import queue_job, stop_job, workers_alive, workers_warming_up
from planner.models import Job, Site
from planner.planning import PlanningError, PlanRequest
from planner.planning.quality import gap_percent, in_scope, last_gain, proof
from planner.planning.request import MAX_SECONDS
from planner.schedule.units import distance, duration
from planner.views.dashboard.planning import AIMS


@site_view(*STAFF)
@require_safe
def job(request: SiteRequest, site: Site, job_id: int) -> HttpResponse:
    job = get_object_or_404(site.jobs, pk=job_id)
    asked = PlanRequest.model_validate(job.request)
    context = {
        "site": site,
        "job": job,
        "asked": asked,
        "aim": AIMS[asked.aim][0],
        "longer": _longer(asked),
        "status": _status(job),
        "result": _result(job),
        "is_planner": request.role == Role.PLANNER,
    }
    return render(request, "dashboard/job.html", context)


@site_view(*STAFF)
@require_safe
def status(request: SiteRequest, site: Site, job_id: int) -> HttpResponse:
    return JsonResponse(_status(get_object_or_404(site.jobs, pk=job_id)))


@site_view(Role.PLANNER)
@require_POST
def stop(request: SiteRequest, site: Site, job_id: int) -> HttpResponse:
    job = get_object_or_404(site.jobs, pk=job_id)
    stop_job(job)
    return redirect(_next(job))


@site_view(Role.PLANNER)
@require_POST
def again(request: SiteRequest, site: Site, job_id: int) -> HttpResponse:
    """The same request on today's data: as it was, with more time, or allowing missed readings."""
    old = get_object_or_404(site.jobs, pk=job_id)
    asked = PlanRequest.model_validate(old.request)
    changes: dict[str, dict[str, Any]] = {
        "longer": {"seconds": _longer(asked), "until_settled": False},
        # A plan with misses is looked at before anyone gets it.
        "short-handed": {"short_handed": True, "publish": False},
    }
    try:
        new = queue_job(site, asked.model_copy(update=changes.get(request.POST.get("how", ""))), request.user)
    except PlanningError as error:
        for reason in error.reasons:
            messages.error(request, reason)
        return redirect("job", site.pk, old.pk)
    return redirect("job", site.pk, new.pk)


def _longer(asked: PlanRequest) -> float:
    return min(max(4 * asked.seconds, 60), MAX_SECONDS)


def _result(job: Job) -> str:
    """Where the job's plan is shown. A change to a plan opens on what changed."""
    if job.state == Job.State.DONE and (study := job.request.get("study")):
        return f"{reverse(study, args=[job.site_id])}?job={job.pk}"
    if job.plan_id is None:
        return ""
    if job.request.get("revises") or job.request.get("what_if"):
        return reverse("plan-compare", args=[job.site_id, job.plan_id])
    return f"{reverse('week', args=[job.site_id])}?plan={job.plan_id}"


def _next(job: Job) -> str:
    """Straight on to the plan, unless the job has something to say first."""
    return (not job.reasons and _result(job)) or reverse("job", args=[job.site_id, job.pk])


def _status(job: Job) -> dict[str, Any]:
    """What static/js/dashboard/job.js shows: `texts` and `shown` fill the page's data-text and data-when."""
    asked = PlanRequest.model_validate(job.request)
    best = job.progress[-1] if job.progress else None
    claim, floor = _claim(job, asked, best) if best else ("", None)
    return {
        "active": job.active,
        "next": _next(job),
        "texts": {
            "state": _state(job),
            "distance": distance(best.get("length_m", best["distance"])) if best else "–",
            "readers": str(best["readers"]) if best else "–",
            "spent": duration(job.seconds_spent),
            "proof": claim,
            "stop": _("Stop and keep the best") if best else _("Cancel"),
        },
        "shown": {
            "chart": bool(best),
            "no-chart": not (best or asked.study),
            "proof": bool(claim),
            "misses": bool(best and best["missed"]),
            "no-worker": job.active and not workers_alive(),
        },
        "chart": {
            "points": [(point["seconds"], point["distance"]) for point in job.progress],
            "spent": job.seconds_spent,
            "limit": asked.seconds if job.active and not asked.until_settled else 0,
            "floor": floor,
        },
    }


def _claim(job: Job, asked: PlanRequest, best: dict[str, float]) -> tuple[str, float | None]:
    """What is proven so far, and the distance that no plan can go below, if that is worth drawing."""
    penalised = asked.aim == "distance" and best["value"] - best["distance"] > 0.01
    drawn = asked.aim == "distance" and not penalised and gap_percent(best["value"], job.bound)
    claim = proof(asked.aim, best["value"], job.bound, optimal=job.proven, penalised=penalised)
    follows_on = job.site.publications.filter(monday__lt=asked.start).exists()
    claim = in_scope(claim, revises=asked.revises is not None, follows_on=follows_on)
    return claim or last_gain(job), job.bound if drawn else None


def _state(job: Job) -> str:
    if not job.active:
        return job.get_state_display()
    if job.stop_requested:
        return _("Stopping…")
    if job.state == Job.State.RUNNING and job.request.get("study"):
        return _("Making the plans to compare…")
    if job.state == Job.State.RUNNING:
        return _("Looking for a better plan…") if job.progress else _("Looking for a first plan…")
    if workers_warming_up():
        return _("Getting ready. The very first start takes about a minute.")
    return _("Waiting for a worker…")
