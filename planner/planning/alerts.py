"""Starting and ending an alert level that is kept ready."""

from __future__ import annotations

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from planner import history
from planner.locking import lock_site
from planner.models import AlertLevel, Site
from planner.planning.request import REPLANNING_SECONDS, PlanningError, PlanRequest
from planner.schedule import monday_of, published_for


@transaction.atomic
def start_alert(level: AlertLevel, user: history.Author = None) -> AlertLevel:
    """Put it in force from today, until further notice. A dated copy does that, so the level stays ready."""
    site, today = level.site, level.site.today()
    if level.start is not None:
        raise PlanningError(_("“%s” has dates. Only a level that is kept ready can be started.") % level)
    lock_site(site)
    copies = site.alert_levels.filter(name=level.name, yearly=False, start__lte=today)
    copy = copies.filter(Q(end=None) | Q(start=today)).first()
    before = history.values_of(copy) if copy else None
    if copy and copy.end is None:
        return copy
    copy = copy or AlertLevel(site=site, name=level.name, start=today)
    copy.calendar, copy.end = level.calendar, None
    copy.save()
    copy.types.set(level.types.all())
    history.record_change(user, copy, before)
    return copy


def end_alert(level: AlertLevel, user: history.Author = None) -> AlertLevel:
    """Make today its last day."""
    today = level.site.today()
    if level.start is None or level.start > today or level.end is not None:
        raise PlanningError(_("“%s” is not in force until further notice. Change its dates instead.") % level)
    before, level.end = history.values_of(level), today
    level.save()
    history.record_change(user, level, before)
    return level


def request_for_today(site: Site) -> PlanRequest:
    """To re-plan the published plan from today; with none, to plan from this week."""
    today = site.today()
    if plan := published_for(site, today):
        return PlanRequest(**PlanRequest.kept_from(plan), seconds=5 * REPLANNING_SECONDS)
    return PlanRequest(start=monday_of(today))
