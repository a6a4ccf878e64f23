"""Keeping a job's best plan, and ending the job. Every function here needs the job locked."""

from __future__ import annotations

import logging
import math
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.db import OperationalError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from planner.formats.languages import speaking
from planner.jobs import leases
from planner.models import Job, JobData, Search
from planner.models.snapshot import PlanFigures
from planner.planning import PlanRequest, Prepared, is_current, publish, store_plan
from planner.schedule.measures import Measurer
from planner.sitecheck import check_site
from routing import Plan, Problem, check

logger = logging.getLogger(__name__)

PROOFS = ("optimal", "infeasible")
MAX_POINTS = 400


@dataclass(frozen=True)
class Found:
    """A plan that has passed the checker, ready to be saved."""

    plan: dict[str, Any]
    rank: list[float]
    figures: dict[str, float]

    @classmethod
    def checked(cls, measurer: Measurer, plan: Plan) -> Found:
        problem = measurer.problem
        verdict = check(problem, plan)
        if not verdict.ok:
            raise ValueError(f"The solver's plan breaks a rule: {verdict.faults[0]}")
        figures = {
            "distance": verdict.distance,
            "length_m": sum(way.length_m for route in plan.routes for way in measurer.ways(route)),
            "readers": verdict.readers,
            "missed": verdict.missed,
            "value": verdict.primary_objective(problem.objective),
        }
        unproven = plan.model_copy(update={"status": "feasible", "bound": None})
        return cls(unproven.to_dict(), [round(part, 4) for part in verdict.rank(problem.objective)], figures)


def record(job: Job, seconds: float, found: Found | None, bound: float | None, *, is_final: bool = False) -> None:
    """Keep the plan and the bound, each if it beats what any search of this job has saved. A final plan always wins."""
    job.seconds_spent = max(job.seconds_spent, seconds)
    data = JobData.objects.filter(job=job)
    best = data.values_list("best_rank", flat=True).get() or [math.inf]
    # A tie goes to the later plan: the solver's last step hands the same rounds to readers more sensibly.
    if found and (found.rank <= best or is_final):
        data.update(best=found.plan, best_rank=found.rank)
    if found and found.rank < best:
        earlier = job.progress if len(job.progress) < MAX_POINTS else job.progress[::2]
        job.progress = [*earlier, {"seconds": round(job.seconds_spent, 2), **found.figures}]
    if bound is not None:
        tighter = min if PlanRequest.model_validate(job.request).aim == "coverage" else max
        job.bound = bound if job.bound is None else tighter(job.bound, bound)
    job.save(update_fields=["seconds_spent", "progress", "bound"])


def settle(job: Job, prepared: Prepared | None = None) -> None:
    """End the job, if nothing is left to wait for."""
    searches = list(job.searches.all())
    if _is_over(job, searches):
        leases.end(job.searches.all())
        with speaking(job.language or settings.LANGUAGE_CODE):
            _end(job, searches, prepared)
    elif all(search.state != Search.State.RUNNING for search in searches):
        job.state = Job.State.QUEUED
        job.save(update_fields=["state"])


def _is_over(job: Job, searches: list[Search]) -> bool:
    states = {search.state for search in searches}
    if any(search.status in PROOFS for search in searches):
        return True
    if Search.State.RUNNING in states:
        return False
    # Once one search has had the job's full time, those that never found a worker are not worth waiting for.
    return job.stop_requested or Search.State.QUEUED not in states or any(search.status for search in searches)


def _end(job: Job, searches: list[Search], prepared: Prepared | None) -> None:
    data = JobData.objects.get(job=job)
    answers = {search.status: search.reasons for search in searches if search.status}
    job.crashed = not answers and not job.stop_requested
    if data.best:
        _end_with_plan(job, data, prepared, proven="optimal" in answers)
    elif job.answer:
        job.state = Job.State.DONE
    elif "infeasible" in answers:
        job.state, job.proven, job.reasons = Job.State.FAILED, True, answers["infeasible"]
    elif job.stop_requested:
        job.state, job.reasons = Job.State.CANCELLED, [_("Planning was stopped before a plan was found.")]
    elif job.crashed:
        job.state, job.reasons = Job.State.FAILED, [_crash_sentence()]
    else:
        late = _("No plan was found in the time given, though one may exist. Allow more time.")
        job.state, job.reasons = Job.State.FAILED, answers.get("unknown") or [late]
    if job.state == Job.State.FAILED and not job.crashed:
        job.reasons = [*job.reasons, *(one.message for one in check_site(job.site) if one.code == "long-way")]
    job.finished_at = timezone.now()
    job.save()
    data.delete()
    transaction.on_commit(lambda: logger.info("Job %s ended: %s.", job.pk, job.state))


def _end_with_plan(job: Job, data: JobData, prepared: Prepared | None, *, proven: bool) -> None:
    try:
        with transaction.atomic():
            prepared = prepared or Prepared.model_validate(data.prepared)
            plan = _with_claims(prepared.problem, Plan.from_dict(data.best), job.bound, proven)
            current = is_current(job.site, prepared)
            stored = store_plan(job.site, prepared, plan, job.created_by, PlanFigures.model_validate(job.answer or {}))
            if current and prepared.request.publish:
                publish(stored, job.created_by)
    except OperationalError:
        raise  # the database may come back, and the plan is still saved
    except Exception:
        logger.exception("Job %s has a plan that cannot be stored.", job.pk)
        job.state, job.crashed = Job.State.FAILED, True
        job.reasons = [_("The plan could not be stored, through a fault in Damrounds. The server's log has details.")]
        return
    job.state, job.plan, job.bound, job.proven = Job.State.DONE, stored, plan.bound, plan.status == "optimal"
    if job.crashed:
        job.reasons = [_crash_sentence(), _("This is the best plan found before that.")]
    if not current:
        job.reasons.append(_("The site changed while this plan was being made. Plan again to take that in."))
        if prepared.request.publish:
            job.reasons.append(_("It was therefore not published."))


def _with_claims(problem: Problem, plan: Plan, bound: float | None, proven: bool) -> Plan:
    """The plan with the most that the checker lets it claim. Bound and proof may come from another search."""
    for status in ("optimal", "feasible") if proven else ("feasible",):
        claimed = plan.model_copy(update={"status": status, "bound": bound})
        if check(problem, claimed).ok:
            return claimed
    return plan


def _crash_sentence() -> str:
    return (
        _(
            "Planning broke off %d times, so it was given up. The worker may be short of memory, "
            "or Damrounds has a fault: the server's log has details."
        )
        % leases.MAX_CRASHES
    )
