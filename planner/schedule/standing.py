"""Whether a version has been overtaken by a newer one."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable

from planner.models import Plan, Publication


def superseded_among(site_id: int, plans: Iterable[Plan], monday: dt.date | None = None) -> list[Plan]:
    """Those whose weeks all follow newer versions.

    With `monday`, also those that are still published for other weeks, while that one follows a newer version.
    """
    follows = dict(Publication.objects.filter(site=site_id).values_list("monday", "plan__number"))

    def overtaken(plan: Plan) -> bool:
        weeks = (plan.start + dt.timedelta(weeks=week) for week in range(plan.weeks))
        newer = {week for week in weeks if follows.get(week, 0) > plan.number}
        return len(newer) == plan.weeks or (monday in newer and plan.number in follows.values())

    return [plan for plan in plans if not plan.what_if and overtaken(plan)]


def is_superseded(plan: Plan, monday: dt.date) -> bool:
    return bool(superseded_among(plan.site_id, [plan], monday))
