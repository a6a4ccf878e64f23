"""Rounds of a stored plan that absences entered since have made impossible."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from django.utils.translation import gettext as _

from planner.fieldwork.absences import Outages, outages_between
from planner.models import Device, Plan, Site
from planner.planning.dates import Horizon
from routing import Route
from routing.check import device_shortage


def conflicts(plan: Plan, site: Site | None = None) -> list[str]:
    """A sentence for each clash from today on. Pass the site where it is at hand, to save a query."""
    site = site or plan.site
    horizon = Horizon(plan.start, 7 * plan.weeks, max(1, (site.today() - plan.start).days + 1))
    if not horizon.open_days:
        return []
    outages = outages_between(site, horizon.date_of(horizon.first), plan.end)
    if not outages.days:
        return []
    routes = sorted((r for r in plan.solution.routes if r.day >= horizon.first), key=lambda route: route.day)
    found = [sentence for route in routes for sentence in _round_conflicts(plan, route, horizon, outages)]
    for device in site.devices.filter(pk__in=outages.devices) if outages.devices else ():
        names = _names_in_plan(plan, device)
        for day, needed in Counter(route.day for route in routes if names.intersection(route.devices)).items():
            away = outages.devices[device.pk][horizon.ordinal(day)]
            if away and needed > (left := max(0, (device.count or 0) - away)):
                found.append(device_shortage(horizon.name(day), device.name, needed, left))
    return list(dict.fromkeys(found))


def _names_in_plan(plan: Plan, device: Device) -> set[str]:
    """It may have been renamed since. A plan of release 1.0.0 knows it only by the instruments that need it."""
    snapshot = plan.snapshot
    if snapshot.devices:
        return {name for name, pk in snapshot.devices.items() if pk == device.pk} or {device.name}
    needing = set(device.site.instruments.filter(type__device=device).values_list("pk", flat=True))
    return {task.device for task in snapshot.tasks.values() if task.device and task.instruments[0].pk in needing}


def _round_conflicts(plan: Plan, route: Route, horizon: Horizon, outages: Outages) -> Iterator[str]:
    snapshot, facts = plan.snapshot, {"reader": route.reader, "day": horizon.name(route.day)}
    day = horizon.ordinal(route.day)
    if day in outages.holidays:
        yield _("%(day)s is a holiday, but has rounds.") % facts
        return
    if day in outages.readers.get(snapshot.readers[route.reader].pk or 0, ()):
        yield _("%(reader)s is away on %(day)s, but has a round.") % facts
    for step in route.steps if outages.galleries else ():
        if step.link and day in outages.galleries.get(snapshot.galleries[step.link].pk or 0, ()):
            yield _("%(gallery)s is closed on %(day)s, but %(reader)s walks it.") % (facts | {"gallery": step.link})
