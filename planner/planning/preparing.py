"""From a site and a request to everything that solving and storing need, with no further look at the site."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date
from typing import Any

from django.utils.translation import gettext as _
from pydantic import BaseModel, ConfigDict, ValidationError, field_serializer

import routing
from planner.models import Plan, Site
from planner.models.snapshot import Snapshot
from planner.planning.dates import Horizon
from planner.planning.deadlines import Deadline
from planner.planning.demands import Demands, Remark
from planner.planning.ground import Ground, ground_of
from planner.planning.groups import Group, add_extras, groups_of
from planner.planning.history import history_of
from planner.planning.inheriting import Heritage
from planner.planning.inputs import fingerprint
from planner.planning.request import PlanningError, PlanRequest
from planner.planning.revising import Edit, Revision, first_open_day, repeated
from planner.sitecheck import check_site

_MOST_REASONS = 20


class Prepared(BaseModel):
    """`start` is a plan to begin from, perhaps partly invalid. The snapshot has only the past's moves and misses."""

    model_config = ConfigDict(frozen=True)

    request: PlanRequest
    problem: routing.Problem
    start: routing.Plan | None = None
    snapshot: Snapshot
    label: str = ""
    locked: tuple[tuple[int, str], ...] = ()  # day and reader
    remarks: dict[str, dict[int, Remark]] = {}  # by calendar and combination
    obstacles: dict[str, dict[int, str]] = {}  # by task and due day
    deadlines: tuple[Deadline, ...] = ()
    inputs: str = ""  # the site's fingerprint

    @field_serializer("problem", "start")
    def _as_file(self, document: routing.Problem | routing.Plan | None) -> dict[str, Any] | None:
        return document.to_dict() if document else None


def prepare(site: Site, request: PlanRequest) -> Prepared:
    """Raises PlanningError where the site check fails, or where some reading has no possible day.

    A short-handed plan goes ahead past both wherever it can, and lists those readings as missed.
    """
    inputs = fingerprint(site)  # first, so that an edit made meanwhile shows as a change
    errors = [finding.message for finding in check_site(site) if finding.is_error]
    if not request.short_handed:
        _refuse(errors)
    try:
        return prepare_edited(site, request).model_copy(update={"inputs": inputs})
    except PlanningError as error:
        raise PlanningError(errors[:_MOST_REASONS] + error.reasons) from None


def is_current(site: Site, prepared: Prepared) -> bool:
    """Whether the site would still pose the same problem."""
    if fingerprint(site) == prepared.inputs:
        return True
    try:
        now = prepare(site, prepared.request)
    except PlanningError:
        return False
    return now.problem.to_dict() == prepared.problem.to_dict() and now.snapshot.tasks == prepared.snapshot.tasks


def prepare_edited(site: Site, request: PlanRequest, edit: Callable[[Revision], Edit] | None = None) -> Prepared:
    """As `prepare`, without the site check. `edit` changes the revised plan's rounds before their days are priced."""
    try:
        return _prepare(site, request, edit)
    except routing.ProblemError as error:
        raise PlanningError(_("This plan is beyond what can be solved: %(cause)s.") % {"cause": error}) from None
    except ValidationError as error:
        cause = "{loc} {msg}".format_map(error.errors()[0])
        raise PlanningError(_("This plan is beyond what can be solved: %(cause)s.") % {"cause": cause}) from None


def _refuse(reasons: list[str]) -> None:
    if len(reasons) > _MOST_REASONS + 1:
        more = _("There are %(count)d more of these.") % {"count": len(reasons) - _MOST_REASONS}
        reasons = [*reasons[:_MOST_REASONS], more]
    if reasons:
        raise PlanningError(reasons)


def _prepare(site: Site, request: PlanRequest, edit: Callable[[Revision], Edit] | None) -> Prepared:
    base = _base_plan(site, request)
    revised = None if request.what_if else base
    groups = groups_of(site)
    horizon = _horizon(site, request, groups, base)
    ground = ground_of(site, horizon, request)
    days_back = max((max(group.rule.length, group.rule.max_gap or 0) for group in groups), default=0)
    history = history_of(site, horizon, days_back, revised)
    add_extras(groups, site, horizon, history.skipped)
    earlier = base or history.previous
    origin = earlier.snapshot.origin if earlier else horizon.start
    heritage = Heritage(earlier, ground, (one for group in groups for one in group.family())) if earlier else None
    revision = Revision(heritage) if heritage and revised else None
    label = revision.apply(edit(revision)) if revision and edit else _label(request, horizon, base)
    commitments = revision.commitments() if revision else None
    demands = Demands(ground, history, request, horizon.day_of(origin), groups, commitments)
    for group in groups:
        demands.add(group)
    if demands.stuck:
        _refuse(
            [
                *demands.stuck[:_MOST_REASONS],
                _("A short-handed plan makes the other readings, and lists these as missed."),
            ]
        )
    if revision:
        problem, routes = revision.finish(demands)
    else:
        problem = ground.problem.replace(calendars=demands.calendars, tasks=demands.tasks)
        routes = repeated(heritage, problem) if heritage else []
    return Prepared(
        request=request,
        problem=problem,
        start=routing.Plan(routes=tuple(routes)) if routes else None,
        snapshot=_snapshot(site, ground, demands, origin),
        label=label,
        locked=tuple(sorted(revision.locked)) if revision else (),
        remarks={name: remarks for name, remarks in demands.remarks.items() if remarks},
        obstacles=demands.obstacles,
        deadlines=tuple(demands.deadlines),
    )


def _base_plan(site: Site, request: PlanRequest) -> Plan | None:
    if request.revises is None:
        return None
    plan = site.plans.filter(pk=request.revises).first()
    if plan is None:
        raise PlanningError(_("This site has no plan with the id %(id)d.") % {"id": request.revises})
    if plan.what_if and not request.what_if:
        raise PlanningError(_("A what-if cannot be revised. Change the site's data, then plan again."))
    return plan


def _horizon(site: Site, request: PlanRequest, groups: list[Group], base: Plan | None) -> Horizon:
    if base is None:
        cycles = (group.rule.length for group in groups)
        return Horizon(request.start, max([7 * (request.weeks or 1), *cycles]))
    first = 1 if request.what_if else first_open_day(base, request.from_date or site.today())
    return Horizon(base.start, 7 * base.weeks, first)


def _label(request: PlanRequest, horizon: Horizon, base: Plan | None) -> str:
    parts = []
    if request.what_if:
        parts.append(_("What if: %(changes)s") % {"changes": request.what_if.describe()})
    elif base:
        parts.append(_("Re-planned from %(day)s") % {"day": horizon.name(horizon.first)})
    if request.short_handed:
        parts.append(_("Short-handed"))
    if request.even_loads:
        parts.append(_("Even loads"))
    return " · ".join(parts)


def _snapshot(site: Site, ground: Ground, demands: Demands, origin: date) -> Snapshot:
    return Snapshot(
        site=site.name,
        time_zone=site.time_zone,
        day_start=site.day_start,
        start=ground.horizon.start,
        origin=origin,
        office=ground.problem.office,
        junctions=ground.junctions,
        galleries=ground.galleries,
        readers=ground.readers,
        tasks=demands.infos,
        holidays=ground.outages.holidays,
        moved=tuple(demands.moved),
        missed=tuple(demands.missed),
    )
