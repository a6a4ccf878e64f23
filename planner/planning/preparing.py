"""From a site and a request to everything that solving and storing need, with no further look at the site."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from datetime import date, timedelta
from typing import Any

from django.utils.translation import gettext as _
from pydantic import BaseModel, ConfigDict, ValidationError, field_serializer, field_validator

import routing
from planner.calendars.days import date_of
from planner.fieldwork.register import PlanDates
from planner.formats.dates import in_figures
from planner.formats.languages import Phrase
from planner.models import Instrument, Plan, Site
from planner.models.snapshot import PlanDuties, Snapshot
from planner.planning.carry_over import CarryOver
from planner.planning.dates import Horizon
from planner.planning.earlier import EarlierRounds, earlier_rounds
from planner.planning.groups import Group, groups_of
from planner.planning.habits import keep_habits
from planner.planning.inputs import fingerprint
from planner.planning.named_rounds import keep_named_rounds
from planner.planning.outlook import Outlook
from planner.planning.request import PlanningError, PlanRequest
from planner.planning.resources import Resources, resources_of
from planner.planning.revising import Edit, PastDoesNotFitError, Revision, repeated
from planner.planning.standing import standings
from planner.planning.tasks import Remark, TaskTable
from planner.schedule import published_for
from planner.sitecheck import check_site

_MOST_REASONS = 20
_WEEKS_WITH_PERIODS = 4


class Prepared(BaseModel):
    """`start` is a plan to begin from, perhaps partly invalid. Moves, misses and breaches are only the past's."""

    model_config = ConfigDict(frozen=True)

    request: PlanRequest
    problem: routing.Problem
    start: routing.Plan | None = None
    snapshot: Snapshot
    label: Phrase = Phrase()
    locked: tuple[tuple[int, str], ...] = ()  # day and reader
    remarks: dict[str, dict[int, Remark]] = {}  # by calendar and combination
    obstacles: dict[str, dict[int, Phrase]] = {}  # by task and due day
    deadlines: tuple[Outlook, ...] = ()
    duties: PlanDuties = PlanDuties()
    inputs: str = ""  # the site's fingerprint

    @field_validator("deadlines", mode="before")
    @classmethod
    def _without_old_deadlines(cls, deadlines: Any) -> Any:
        """A job that release 1.0.0 left waiting has them in another form. The list of what is due covers its plan."""
        return [one for one in deadlines if not (isinstance(one, dict) and "gap" in one)]

    @field_serializer("problem", "start")
    def _as_file(self, document: routing.Problem | routing.Plan | None) -> dict[str, Any] | None:
        return document.to_dict() if document else None


def prepare(site: Site, request: PlanRequest) -> Prepared:
    """Raises PlanningError where the site check fails, or where some reading has no possible day.

    A short-handed plan goes ahead past both wherever it can, and lists those readings as missed.
    """
    inputs = fingerprint(site)  # first, so that an edit made meanwhile shows as a change
    request = request.for_site(site)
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
        if request.revises is None:
            with suppress(PastDoesNotFitError):  # a new plan must be possible, so it then goes without the past
                return _prepare(site, request, edit, keep_past=True)
        return _prepare(site, request, edit, keep_past=False)
    except routing.ProblemError as error:
        raise PlanningError(_("This plan is beyond what can be solved: %(cause)s.") % {"cause": error}) from None
    except ValidationError as error:
        cause = "{loc} {msg}".format_map(error.errors()[0])
        raise PlanningError(_("This plan is beyond what can be solved: %(cause)s.") % {"cause": cause}) from None


def active_instruments(site: Site) -> list[Instrument]:
    active = site.instruments.filter(status=Instrument.Status.ACTIVE)
    return list(active.select_related("gallery", "junction", "calendar", "type__device", "type__calendar"))


def _refuse(reasons: list[str]) -> None:
    if len(reasons) > _MOST_REASONS + 1:
        more = _("There are %(count)d more of these.") % {"count": len(reasons) - _MOST_REASONS}
        reasons = [*reasons[:_MOST_REASONS], more]
    if reasons:
        raise PlanningError(reasons)


def _prepare(site: Site, request: PlanRequest, edit: Callable[[Revision], Edit] | None, keep_past: bool) -> Prepared:
    # The site, and the days to plan
    instruments = active_instruments(site)
    base = _base_plan(site, request)
    horizon = _horizon(site, request, instruments, base)
    resources = resources_of(site, horizon, request, instruments)
    rounds = _rounds_to_keep(site, request, horizon, base, keep_past)

    # What is due
    revised = rounds.plan if rounds and rounds.is_revised else None
    dates = PlanDates(horizon.ordinal(1), _origin(site, horizon, base), horizon.ordinal(horizon.first), revised)
    is_study = horizon.end < site.today() or bool(request.study or (base and request.what_if))
    found = standings(site, instruments, horizon, dates, rounds, is_study)
    if request.study:  # it asks about ordinary weeks, with nothing to catch up and no habits of the past
        found = ((row, standing._replace(hurry=False, rhythm=None)) for row, standing in found)
    groups = groups_of(found, resources)

    # The tasks
    earlier = rounds.plan if rounds else base or published_for(site, horizon.start - timedelta(days=7))
    carry_over = CarryOver(earlier, resources, groups) if earlier and not request.study else None
    revision = Revision(carry_over, rounds) if carry_over and rounds else None
    label = revision.apply(edit(revision)) if revision and edit else Phrase.of(lambda: _label(request, horizon, base))
    table = TaskTable(resources, request, groups, revision.commitments() if revision else None)
    if table.stuck:
        advice = _("A short-handed plan makes the other readings, and lists these as missed.")
        _refuse([*table.stuck[:_MOST_REASONS], advice])
    keep_named_rounds(table)
    keep_habits(site, table, groups, None if revised else carry_over)

    # The Problem
    if revision:
        problem, routes = revision.finish(table)
    else:
        problem = resources.problem.replace(calendars=table.calendars, tasks=table.tasks)
        routes = repeated(carry_over, problem) if carry_over else []
    return Prepared(
        request=request,
        problem=problem,
        start=routing.Plan(routes=tuple(routes)) if routes else None,
        snapshot=_snapshot(site, resources, table, date_of(dates.origin), rounds),
        label=label,
        locked=tuple(sorted(revision.locked)) if revision else (),
        remarks=table.remarks,
        obstacles=table.obstacles,
        deadlines=tuple(table.outlooks.values()),
        duties=PlanDuties(followed=_followed(groups), breaches=tuple(table.breaches), open_from=date_of(dates.first)),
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


def _horizon(site: Site, request: PlanRequest, instruments: list[Instrument], base: Plan | None) -> Horizon:
    """A plan whose weeks include today starts today at the earliest. A what-if starts where its plan did."""
    today, start = site.today(), base.start if base else request.start
    if base:
        weeks = base.weeks
    else:
        calendars = {row.effective_calendar for row in instruments}
        usual = _WEEKS_WITH_PERIODS if any(calendar.period for calendar in calendars) else 1
        weeks = max([request.weeks or usual, *(calendar.weeks for calendar in calendars)])
    first = today if 0 <= (today - start).days < 7 * weeks and not request.study else start
    if base and request.what_if:
        first = base.snapshot.planned_from or start
    elif base:
        first = max(first, request.from_date or today)
        if first > base.end:
            message = _("%(plan)s ends on %(end)s, so nothing is left to change.")
            raise PlanningError(message % {"plan": base, "end": in_figures(base.end)})
    return Horizon(start, 7 * weeks, (first - start).days + 1)


def _rounds_to_keep(
    site: Site, request: PlanRequest, horizon: Horizon, base: Plan | None, keep_past: bool
) -> EarlierRounds | None:
    """Those of the revised plan; or, for a new plan of weeks that have begun, those that were published for them."""
    if request.study:
        return None
    if base:
        return None if request.what_if else earlier_rounds(base, horizon, is_revised=True)
    today = site.today()
    published = published_for(site, today) if keep_past and horizon.start <= today <= horizon.end else None
    rounds = earlier_rounds(published, horizon, is_revised=False) if published else None
    return rounds if rounds and rounds.past else None


def _origin(site: Site, horizon: Horizon, base: Plan | None) -> int:
    """Cycles run on from the published plans. A site's first plan starts them."""
    weeks = site.publications.values_list("plan__origin", flat=True)
    origin = base.origin if base else weeks.filter(monday__lte=horizon.start).last() or weeks.first()
    return (origin or horizon.start).toordinal()


def _followed(groups: list[Group]) -> dict[str, tuple[int, ...]]:
    followed: dict[str, list[int]] = defaultdict(list)
    for group in groups:
        followed[group.standing.digest] += [row.pk for row in group.instruments]
    return {digest: tuple(keys) for digest, keys in followed.items()}


def _label(request: PlanRequest, horizon: Horizon, base: Plan | None) -> str:
    parts = []
    if request.what_if:
        parts.append(_("What if: %(changes)s") % {"changes": request.what_if.describe()})
    elif base:
        parts.append(_("Re-planned from %(day)s") % {"day": horizon.name(horizon.first)})
    if request.short_handed:
        parts.append(_("Short-handed"))
    if request.even_loads and request.has_preferences:
        parts.append(_("Even loads"))
    return " · ".join(parts)


def _snapshot(
    site: Site, resources: Resources, table: TaskTable, origin: date, rounds: EarlierRounds | None
) -> Snapshot:
    horizon = resources.horizon
    began = (rounds.plan.snapshot.planned_from or rounds.plan.start) if rounds else horizon.date_of(horizon.first)
    holidays = {date_of(day): name for day, name in sorted(resources.outages.holidays.items())}
    return Snapshot(
        site=site.name,
        time_zone=site.time_zone,
        day_start=site.day_start,
        start=horizon.start,
        origin=origin,
        planned_from=began if began > horizon.start else None,
        office=resources.problem.office,
        junctions=resources.junctions,
        galleries=resources.galleries,
        pieces=resources.pieces,
        readers=resources.readers,
        break_seconds=site.break_minutes * 60,
        break_after_seconds=site.break_after_hours * 3600,
        devices=resources.devices,
        tasks=table.infos,
        holidays={when: name for when, name in holidays.items() if when <= horizon.end},
        moved=tuple(table.moved),
        missed=tuple(table.missed),
        basis=site.basis(),
    )
