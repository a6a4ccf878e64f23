"""One week of a stored plan. All but locks, publication and instruments' status comes from its own documents."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from difflib import get_close_matches

from django.utils.translation import gettext as _

from planner.formats.natural import natural_key
from planner.models import Plan, Site
from planner.models.snapshot import ListedBreach, Snapshot
from planner.schedule.measures import Measurer
from planner.schedule.named import split_rounds
from planner.schedule.standing import is_superseded
from planner.schedule.types import Day, MissedReading, Round, Schedule, Totals
from planner.schedule.walk import Walk
from planner.schedule.withdrawn import withdrawn


class ScheduleError(ValueError):
    """The plan has no such week or reader. The message is for the user."""


def monday_of(date: dt.date) -> dt.date:
    return date - dt.timedelta(days=date.weekday())


def published_for(site: Site, day: dt.date) -> Plan | None:
    return site.plans.filter(publications__monday=monday_of(day)).first()


def week_schedule(plan: Plan, monday: dt.date, reader: str | None = None, day: dt.date | None = None) -> Schedule:
    """The week that holds `monday`, for everyone or for the reader of this name. With a `day`, the others are empty."""
    monday, snapshot = monday_of(monday), plan.snapshot
    if not plan.start <= monday <= plan.end:
        message = _("Plan %(number)d runs from %(start)s to %(end)s, and does not cover the week of %(monday)s.")
        raise ScheduleError(message % {"number": plan.number, "start": plan.start, "end": plan.end, "monday": monday})
    readers = (_name_in_plan(plan, reader),) if reader else tuple(sorted(snapshot.readers, key=natural_key))
    dates, measurer = [monday + dt.timedelta(days=offset) for offset in range(7)], Measurer(plan.problem, snapshot)
    holidays = {date: name.local for date, name in snapshot.holidays.items()}
    shown = [day] if day else dates
    rounds = _rounds(plan, shown, readers, measurer)
    missed = missed_readings(snapshot, shown[0], shown[-1])
    publication = plan.publications.filter(monday=monday).first()
    return Schedule(
        site_id=plan.site_id,
        site_key=plan.site.uid,
        site=snapshot.site,
        time_zone=snapshot.time_zone,
        plan_id=plan.pk,
        version=plan.number,
        published=publication is not None,
        sequence=publication.sequence if publication else 0,
        published_at=publication.published_at if publication else None,
        basis=snapshot.basis,
        superseded=is_superseded(plan, monday),
        planned_at=plan.created_at,
        monday=monday,
        reader=readers[0] if reader else None,
        readers=readers,
        days=tuple(Day(date, tuple(r for r in rounds if r.date == date), holidays.get(date)) for date in dates),
        missed=missed,
        totals=_totals(rounds, len(missed)),
        map=measurer.map,
        breaches=_breaches(plan, dates[0], dates[-1]),
        day=day,
        split_rounds=split_rounds(snapshot, plan.solution.routes),
    )


def missed_readings(snapshot: Snapshot, first: dt.date, last: dt.date) -> tuple[MissedReading, ...]:
    """One for each instrument, by date, and what matters most first."""
    found = [
        MissedReading(
            due=missed.date,
            tag=instrument.tag,
            type=task.type,
            device=task.device or "",
            task=missed.task,
            gallery=task.gallery or "",
            junction=task.junction or "",
            priority=instrument.priority,
            reason=missed.reason.local,
        )
        for missed in snapshot.missed
        if first <= missed.date <= last
        for task in [snapshot.tasks[missed.task]]
        for instrument in task.instruments
    ]
    return tuple(sorted(found, key=lambda missed: (missed.due, -missed.priority, natural_key(missed.tag))))


def _breaches(plan: Plan, monday: dt.date, sunday: dt.date) -> tuple[ListedBreach, ...]:
    """Those that fall due in the week. The plan's last week also has those that come after it."""
    due = ((max(plan.start, min(breach.due, plan.end)), breach) for breach in plan.duties.breaches)
    return tuple(breach for day, breach in due if monday <= day <= sunday)


def _name_in_plan(plan: Plan, name: str) -> str:
    """A reader's present name comes first, so that renaming never hands anyone another's rounds.

    A reader who joined after the plan was made has a name but no rounds.
    """
    known = plan.snapshot.readers
    pk = plan.site.readers.filter(name=name).values_list("pk", flat=True).first()
    if pk is not None:
        if then := [old for old, info in known.items() if info.pk == pk]:
            return then[0]
        if name in known and plan.site.readers.filter(pk=known[name].pk or 0).exists():
            raise ScheduleError(
                _("In plan %(number)d, “%(name)s” is someone else.") % {"number": plan.number, "name": name}
            )
    if pk is not None or name in known:
        return name
    alike = [other for other in known if other.casefold() == name.strip().casefold()]
    if len(alike) == 1:
        return alike[0]
    near = get_close_matches(name, known, n=1)
    hint = _("Did you mean “%s”?") % near[0] if near else _("Its readers are: %s.") % ", ".join(known)
    raise ScheduleError(_("The plan has no reader called “%(name)s”. %(hint)s") % {"name": name, "hint": hint})


def _rounds(plan: Plan, dates: Sequence[dt.date], readers: Sequence[str], measurer: Measurer) -> list[Round]:
    snapshot = plan.snapshot
    routes = {(snapshot.date_of(route.day), route.reader): route for route in plan.solution.routes if route.steps}
    locked = set(plan.rounds.filter(locked=True).values_list("date", "reader_name"))
    rounds, out = [], withdrawn(plan.site, plan, dates[0], dates[-1])
    for date in dates:
        moved = {reading.task for reading in snapshot.moved if reading.date == date}
        left_out = {pk for day, pk in out if day == date}
        for reader in readers:
            if route := routes.get((date, reader)):
                walk = Walk(measurer, route, moved, left_out)
                round_ = walk.round(locked=(date, reader) in locked)
                if round_.stops or not left_out:
                    rounds.append(round_)
    return rounds


def _totals(rounds: Sequence[Round], missed: int) -> Totals:
    readings = [reading for round_ in rounds for reading in round_.readings]
    return Totals(
        rounds=len(rounds),
        readers=len({round_.reader for round_ in rounds}),
        readings=len(readings),
        moved=sum(reading.moved for reading in readings),
        missed=missed,
        length_m=sum(round_.length_m for round_ in rounds),
        distance_m=sum(round_.distance_m for round_ in rounds),
        climb_m=sum(round_.climb_m for round_ in rounds),
        walking_seconds=sum(round_.walking_seconds for round_ in rounds),
        reading_seconds=sum(round_.reading_seconds for round_ in rounds),
        driven_m=sum(round_.driven_m for round_ in rounds),
        driving_seconds=sum(round_.driving_seconds for round_ in rounds),
    )
