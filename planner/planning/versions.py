"""Which version of the plan a date follows."""

from __future__ import annotations

from datetime import date, timedelta
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Max, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from planner.locking import lock_site
from planner.models import Plan, Publication, Site
from planner.planning.request import PlanningError
from planner.schedule import monday_of, published_for


def replaced_by(plan: Plan) -> set[int]:
    """The numbers of the other versions that are published for some of this plan's weeks."""
    return set(_replaced_weeks(plan).values_list("plan__number", flat=True))


def _replaced_weeks(plan: Plan) -> QuerySet[Publication]:
    """A week that was over when a new plan was made keeps the plan that it was walked by."""
    first = plan.start if plan.parent_id else monday_of(plan.duties.open_from or plan.start)
    return Publication.objects.filter(site=plan.site_id, monday__range=(first, plan.end)).exclude(plan=plan)


def publish(plan: Plan, user: User | None = None, *, replacing: set[int] | None = None) -> None:
    """Make this the plan of every week that it covers. Other weeks keep the plan that they have.

    `replacing` is what `replaced_by` gave when the user looked. If someone has published since, nothing is changed.
    """
    if plan.what_if:
        raise PlanningError(_("A what-if cannot be published. Change the site's data, then plan again."))
    with transaction.atomic():
        lock_site(plan.site)
        if replacing is not None and (newer := replaced_by(plan) - replacing):
            message = _("Someone has published version %(number)d meanwhile. Look at the changes again first.")
            raise PlanningError(message % {"number": max(newer)})
        stamp = _next_stamp(plan.site)
        _replaced_weeks(plan).delete()
        done = set(plan.site.publications.values_list("monday", flat=True))
        Publication.objects.bulk_create(
            Publication(site=plan.site, monday=monday, plan=plan, published_by=user, **stamp)
            for monday in map(date.fromordinal, plan.mondays)
            if monday not in done
        )


def _next_stamp(site: Site) -> dict[str, Any]:
    """A calendar program takes a change only if it is later than what it has, and it counts whole seconds."""
    last = site.publications.aggregate(sequence=Max("sequence"), at=Max("published_at"))
    sequence = 1 + max(last["sequence"] or 0, site.plans.aggregate(last=Max("number"))["last"] or 0)
    now = timezone.now()
    return {"sequence": sequence, "published_at": max(now, last["at"] + timedelta(seconds=1)) if last["at"] else now}


def plan_for(site: Site, day: date) -> Plan | None:
    """The published plan for a date, else the newest that covers it. Never a what-if."""
    return published_for(site, day) or site.plans.filter(start__lte=day, end__gte=day, what_if=False).first()
