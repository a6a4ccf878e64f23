"""Whether a version has been overtaken by a newer one."""

from __future__ import annotations

import datetime as dt

from planner.models import Plan, Publication


def is_superseded(plan: Plan, monday: dt.date | None = None) -> bool:
    """Whether all its weeks follow newer versions.

    With `monday`, also whether it is still published for other weeks, while that one follows a newer version.
    """
    if plan.what_if:
        return False
    weeks = Publication.objects.filter(site=plan.site_id, monday__range=(plan.start, plan.end))
    follows = dict(weeks.values_list("monday", "plan__number"))
    newer = {week for week, number in follows.items() if number > plan.number}
    return len(newer) == plan.weeks or (monday in newer and plan.number in follows.values())
