"""Rounds of a stored plan that absences entered since have made impossible."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from django.utils.translation import gettext as _

from planner.models import Plan, Site
from planner.planning.dates import Horizon, Outages, outages_of
from routing import Route
from routing.check import device_shortage


def conflicts(plan: Plan, site: Site | None = None) -> list[str]:
    """A sentence for each clash from today on. Pass the site where it is at hand, to save a query."""
    site = site or plan.site
    horizon = Horizon(plan.start, 7 * plan.weeks, max(1, (site.today() - plan.start).days + 1))
    if not horizon.open_days:
        return []
    outages = outages_of(site, horizon)
    if not outages.days:
        return []
    routes = sorted((r for r in plan.solution.routes if r.day >= horizon.first), key=lambda route: route.day)
    found = [sentence for route in routes for sentence in _round_conflicts(plan, route, horizon, outages)]
    for device in site.devices.filter(pk__in=outages.devices) if outages.devices else ():
        away = outages.devices[device.pk]
        for day, needed in Counter(route.day for route in routes if device.name in route.devices).items():
            left = max(0, (device.count or 0) - away[day])
            if away[day] and needed > left:
                found.append(device_shortage(horizon.name(day), device.name, needed, left))
    return list(dict.fromkeys(found))


def _round_conflicts(plan: Plan, route: Route, horizon: Horizon, outages: Outages) -> Iterator[str]:
    snapshot, facts = plan.snapshot, {"reader": route.reader, "day": horizon.name(route.day)}
    if horizon.date_of(route.day) in outages.holidays:
        yield _("%(day)s is a holiday, but has rounds.") % facts
        return
    if route.day in outages.readers.get(snapshot.readers[route.reader].pk or 0, ()):
        yield _("%(reader)s is away on %(day)s, but has a round.") % facts
    for step in route.steps if outages.galleries else ():
        if step.link and route.day in outages.galleries.get(snapshot.galleries[step.link].pk or 0, ()):
            yield _("%(gallery)s is closed on %(day)s, but %(reader)s walks it.") % (facts | {"gallery": step.link})
