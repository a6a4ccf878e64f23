"""What has changed at a site since a plan was made: absences, instruments and calendars."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator
from functools import cache

from django.utils.translation import gettext as _

from planner.calendars.days import Day, monday
from planner.fieldwork.absences import Outages, outages_between
from planner.fieldwork.logbook import Logbook
from planner.formats.natural import natural_key
from planner.models import Device, Instrument, Plan, Site
from planner.planning.dates import Horizon
from routing import Route
from routing.check import device_shortage
from routing.words import listed


def conflicts(plan: Plan, site: Site | None = None, weeks: Collection[Day] | None = None) -> list[str]:
    """A sentence for each clash with an absence from today on, in the weeks of these Mondays or in all."""
    site = site or plan.site
    horizon = Horizon(plan.start, 7 * plan.weeks, max(1, (site.today() - plan.start).days + 1))
    if not horizon.open_days:
        return []
    outages = outages_between(site, horizon.date_of(horizon.first), plan.end)
    if not outages.days:
        return []
    routes = sorted((r for r in plan.solution.routes if r.day >= horizon.first), key=lambda route: route.day)
    routes = [route for route in routes if weeks is None or monday(horizon.ordinal(route.day)) in weeks]
    found = [sentence for route in routes for sentence in _round_conflicts(plan, route, horizon, outages)]
    for device in site.devices.filter(pk__in=outages.devices) if outages.devices else ():
        names = _names_in_plan(plan, device)
        for day, needed in Counter(route.day for route in routes if names.intersection(route.devices)).items():
            away = outages.devices[device.pk][horizon.ordinal(day)]
            if away and needed > (left := max(0, (device.count or 0) - away)):
                found.append(device_shortage(horizon.name(day), device.name, needed, left))
    return list(dict.fromkeys(found))


def outgrown(plan: Plan, logbook: Logbook) -> list[str]:
    """A sentence for each kind of change to the instruments that this published plan does not allow for."""
    new, changed = _unknown_and_changed(plan, logbook)
    coming = {pk for r in logbook.rounds if r.plan_id == plan.pk and r.day >= logbook.today for pk in r.instruments}
    rows = [logbook.accounts[pk].instrument for pk in coming & logbook.accounts.keys()]
    gone = [row.tag for row in rows if row.status != Instrument.Status.ACTIVE]
    found = [
        sentence % listed(sorted(tags, key=natural_key))
        for sentence, tags in (
            (_("New, or back in service: %s."), new),
            (_("The calendar or an alert level has changed for %s."), changed),
            (_("Out of service, and left off the readers' sheets: %s. The routes still go there."), gone),
        )
        if tags
    ]
    if len(rows) < len(coming):
        found.append(_("Instruments that have been deleted are still on its rounds."))
    return found


def _unknown_and_changed(plan: Plan, logbook: Logbook) -> tuple[list[str], list[str]]:
    rows = [one.instrument for one in logbook.accounts.values() if one.instrument.status == Instrument.Status.ACTIVE]
    if plan.duties.followed is None:  # made by release 1.0.0
        return [row.tag for row in rows if row.added and row.added > plan.created_at.date()], []
    then = {pk: digest for digest, keys in plan.duties.followed.items() for pk in keys}
    now = cache(lambda duties: duties.digest(plan.start.toordinal(), plan.end.toordinal()))
    changed = [row.tag for row in rows if row.pk in then and then[row.pk] != now(logbook.register.duties(row))]
    return [row.tag for row in rows if row.pk not in then], changed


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
        gallery = step.link and snapshot.piece(step.link).gallery
        if gallery and day in outages.galleries.get(snapshot.galleries[gallery].pk or 0, ()):
            yield _("%(gallery)s is closed on %(day)s, but %(reader)s walks it.") % (facts | {"gallery": gallery})
