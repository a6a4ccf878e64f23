"""Instruments that a plan reads, but that are out of service by the day of their round. Nobody is sent to them."""

from __future__ import annotations

import datetime as dt
from collections import defaultdict

from planner.models import DatedChange, Instrument, Plan, Site
from planner.models.dated import value_on

Withdrawn = frozenset[tuple[dt.date, int]]  # the date of a round, and an instrument's key


def withdrawn(site: Site, plan: Plan, first: dt.date, last: dt.date) -> Withdrawn:
    """A status whose date is not on record counts from today, so that past rounds stay as they were handed out."""
    active = Instrument.Status.ACTIVE
    statuses = dict(site.instruments.exclude(status=active).order_by().values_list("pk", "status"))
    changes = defaultdict(list)
    dated = DatedChange.objects.filter(site=site, field="status")
    for pk, since, before in dated.values_list("record_id", "since", "before"):
        changes[pk].append((since.toordinal(), before))
    if not (statuses or changes):
        return frozenset()
    undated = [(site.today().toordinal(), active)]
    return frozenset(
        (date, pk)
        for date, keys in plan.rounds.filter(date__range=(first, last)).values_list("date", "instruments")
        for pk in keys
        if (pk in statuses or pk in changes)
        and value_on((statuses.get(pk, active), *changes.get(pk, undated)), date.toordinal()) != active
    )
