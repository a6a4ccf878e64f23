"""A what-if beside the site as it is: the same days and effort, each side started from the other's plan."""

from __future__ import annotations

import routing
from planner.models import Site
from planner.models.snapshot import PlanFigures
from planner.planning import PlanningError, Prepared, WhatIf
from planner.studies.trials import NOISE, Searching, Trial, best_of, is_gain, prepared_now, trial_of

_TURNS = 2  # of each side


def like_with_like(site: Site, changed: Prepared, searching: Searching) -> tuple[routing.Plan, PlanFigures | None]:
    """The what-if's plan, and the figures to set beside it. A stop may leave none."""
    seconds = changed.request.seconds / (2 * _TURNS)
    ours = [searching.search(changed.problem, seconds, changed.start, keep=True)]
    if ours[0].status == "infeasible" or searching.stopped:
        return ours[0], None
    unchanged, first = _unchanged(site, changed, searching, seconds, ours[0] if ours[0].found else changed.start)
    theirs = [first]
    for _turn in range(_TURNS - 1):
        for prepared, own, other in (changed, ours, theirs), (unchanged, theirs, ours):
            if own[-1].status != "optimal" and not searching.stopped:
                start = next((plan for plan in (other[-1], own[-1]) if plan.found), None)
                own.append(searching.search(prepared.problem, seconds, start, keep=prepared is changed))
    found = [*ours, *theirs, unchanged.start]
    after, before = best_of(changed, found), best_of(unchanged, found)
    if after is None or before is None or searching.stopped:
        return (after.plan if after else ours[-1]), None
    is_proven = ours[-1].status == theirs[-1].status == "optimal"
    noise = 1e-3 if is_proven else max(NOISE * before.measures.effort_m, _spread(ours), _spread(theirs))
    after, before, is_noise = _settled(changed, after, before, noise)
    return _with_claims(changed, after.plan, ours), PlanFigures(unchanged=before.measures, is_noise=is_noise)


def _unchanged(
    site: Site, changed: Prepared, searching: Searching, seconds: float, start: routing.Plan | None
) -> tuple[Prepared, routing.Plan]:
    """Where the site as it is has no full plan, its side is one that misses readings."""
    try:
        prepared = prepared_now(site, changed.request, what_if=WhatIf())
        if (plan := searching.search(prepared.problem, seconds, start)).found or prepared.request.short_handed:
            return prepared, plan
    except PlanningError:
        pass
    prepared = prepared_now(site, changed.request, what_if=WhatIf(), short_handed=True)
    return prepared, searching.search(prepared.problem, seconds, start)


def _spread(plans: list[routing.Plan]) -> float:
    """How far apart one side's own searches ended."""
    efforts = [plan.distance for plan in plans if plan.found and plan.missed == plans[-1].missed]
    return max(efforts, default=0.0) - min(efforts, default=0.0)


def _settled(changed: Prepared, after: Trial, before: Trial, noise: float) -> tuple[Trial, Trial, bool]:
    """Unless the side with more really gains, both get the other side's plan, which is open to both."""
    what_if = changed.request.what_if or WhatIf()
    adds = what_if.extra_readers or any(change > 0 for change in what_if.devices.values())
    takes = what_if.without_readers or any(change < 0 for change in what_if.devices.values())
    if (adds and is_gain(before, after, noise)) or (takes and is_gain(after, before, noise)):
        return after, before, False
    if not adds:
        return after, after, True
    return trial_of(changed, before.plan) or after, before, True


def _with_claims(prepared: Prepared, plan: routing.Plan, searched: list[routing.Plan]) -> routing.Plan:
    """A proof from any of the side's searches holds for a plan that is as good."""
    for proven in (one for one in searched if one.status == "optimal"):
        claimed = plan.model_copy(update={"status": "optimal", "bound": proven.bound})
        if abs(plan.distance - proven.distance) < 1e-3 and routing.check(prepared.problem, claimed).ok:
            return claimed
    return plan
