"""How good a plan is, in a sentence. A weak bound says nothing of the plan, so then the search's course is told."""

from __future__ import annotations

import math

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from planner.models import Job, Plan
from planner.schedule.measures import plan_measures
from planner.schedule.units import duration

_INFORMATIVE_PERCENT = 15
_NOTICED = 0.002


def gap_percent(value: float, bound: float | None) -> int | None:
    """How far `value` may be from the best, rounded up so that the claim stays true. None if it says little."""
    if bound is None or min(value, bound) <= 0:
        return None
    percent = max(1, math.ceil(round(100 * abs(value - bound) / min(value, bound), 6)))
    return percent if percent <= _INFORMATIVE_PERCENT else None


def proof(aim: str, value: float, bound: float | None, *, optimal: bool = False, penalised: bool = False) -> str:
    """`value` and `bound` are of the primary objective, which may count penalties beside the distance."""
    if aim == "readers":
        fewest = round(value) if optimal else math.ceil(round(bound or 0, 6))
        if fewest >= value > 0:
            return _("Proven: no plan needs fewer readers.")
        words = ngettext("Every plan needs at least %d reader.", "Every plan needs at least %d readers.", fewest)
        return words % fewest if fewest > 1 else ""
    percent = gap_percent(value, bound)
    if aim == "coverage":
        if optimal or (bound is not None and bound <= value):
            return _("Proven: no plan reads more of what matters.")
        return _("No plan can read over %d %% more of what matters.") % percent if percent else ""
    if penalised:
        if optimal:
            return _("Proven: no plan is better, counting walking and moved or missed readings.")
        words = _("At most %d %% above the best, counting walking and moved or missed readings.")
        return words % percent if percent else ""
    if optimal:
        return _("Proven shortest.")
    return _("At most %d %% above the shortest.") % percent if percent else ""


def last_gain(job: Job) -> str:
    """Since the last gain that a planner would notice."""
    if not job.progress:
        return ""
    best = job.progress[-1]
    since = next(
        point["seconds"]
        for point in job.progress
        if abs(point["value"] - best["value"]) <= _NOTICED * abs(best["value"])
        and abs(point["distance"] - best["distance"]) <= _NOTICED * best["distance"]
    )
    ago = duration(max(0.0, job.seconds_spent - since))
    if job.active:
        return _("The plan last improved %s ago.") % ago
    return _("The plan last improved %s before the search ended.") % ago


def in_scope(claim: str, *, revises: bool, follows_on: bool) -> str:
    """A plan that is tied to an earlier one is only compared with plans that are tied in the same way."""
    if claim and revises:
        return _("%s That is with the fixed rounds kept, and each change counted as a cost.") % claim
    if claim and follows_on:
        return _("%s That is among plans that follow on from the published one.") % claim
    return claim


def plan_quality(plan: Plan) -> str:
    return plan_proof(plan) or next(map(last_gain, plan.jobs.all()[:1]), "")


def plan_proof(plan: Plan) -> str:
    optimal = plan.status == "optimal"
    if plan.aim == "coverage" and not optimal:
        return ""  # A plan's row does not hold the worth of its readings. Its job's page has it.
    value = plan.readers if plan.aim == "readers" else plan.distance + plan.penalty
    claim = proof(plan.aim, value, plan.bound, optimal=optimal, penalised=plan.penalty > 0)
    if claim and plan.aim == "distance" and abs(plan_measures(plan).length_m - plan.distance) > 0.5:
        claim = _("%s Ways are compared by the time that they take.") % claim
    revises = plan.parent_id is not None and not plan.what_if
    return claim and in_scope(claim, revises=revises, follows_on=plan.snapshot.origin not in (None, plan.start))
