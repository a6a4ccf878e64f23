"""Each page shows a study's last answer, and lets a planner ask again."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from planner.access import STAFF, Role, SiteRequest, site_view
from planner.jobs import queue_job
from planner.models import Job, Site
from planner.planning import PlanningError
from planner.schedule.units import count, distance, duration
from planner.studies import CrewAnswer, SavingsAnswer, wording
from planner.views.studies.forms import CrewForm, SavingsForm

_form_view = require_http_methods(["GET", "HEAD", "POST"])


@site_view(*STAFF)
@_form_view
def crew(request: SiteRequest, site: Site) -> HttpResponse:
    return _page(request, site, "crew", CrewForm, _crew_context)


@site_view(*STAFF)
@_form_view
def savings(request: SiteRequest, site: Site) -> HttpResponse:
    return _page(request, site, "savings", SavingsForm, _savings_context)


def _page(
    request: SiteRequest,
    site: Site,
    study: str,
    form_class: type[CrewForm | SavingsForm],
    describe: Callable[[Any], dict[str, Any]],
) -> HttpResponse:
    form, refusals = form_class(site, request.POST if request.method == "POST" else None), []
    if form.is_bound and request.role != Role.PLANNER:
        raise PermissionDenied(_("Only a planner can start this."))
    if form.is_valid():
        try:
            return redirect("job", site.pk, queue_job(site, form.request(), request.user).pk)
        except PlanningError as error:
            refusals = error.reasons
    jobs = site.jobs.filter(request__study=study)
    done, wanted = jobs.filter(state=Job.State.DONE), request.GET.get("job")
    job = next((job for job in done if str(job.pk) == wanted), None) if wanted else done.first()
    if wanted and job is None:
        raise Http404(_("No such answer."))
    context = {
        "site": site,
        "form": form,
        "refusals": refusals,
        "job": job,
        "running": jobs.filter(state__in=Job.ACTIVE).first(),
    }
    return render(request, f"studies/{study}.html", context | (describe(job.answer) if job else {}))


def _crew_context(data: Any) -> dict[str, Any]:
    answer = CrewAnswer.model_validate(data)
    header, *rows = wording.crew_table(answer)
    return {
        "answer": answer,
        "verdict": wording.crew_verdict(answer),
        "bottleneck": wording.bottleneck_sentence(answer),
        "header": header,
        "rows": list(zip(answer.sizes, rows, strict=True)),
        "most_missed": max(1, *(size.missed_when_away for size in answer.sizes)),
    }


def _savings_context(data: Any) -> dict[str, Any]:
    answer = SavingsAnswer.model_validate(data)
    charts = []
    for title, name, show in (
        (_("Distance"), "length_m", distance),
        (_("Hours of work"), "seconds", duration),
        (_("Reader-days"), "rounds", count),
    ):
        values = getattr(answer.before, name), getattr(answer.planned, name)
        charts.append((title, *((show(value), round(100 * value / (max(values) or 1))) for value in values)))
    return {
        "answer": answer,
        "verdict": wording.savings_verdict(answer),
        "cautions": list(wording.savings_cautions(answer)),
        "baseline": wording.baseline_name(answer),
        "figures": wording.savings_rows(answer),
        "method": list(wording.savings_method(answer)),
        "charts": charts,
    }
