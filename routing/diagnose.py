"""Why there is no plan, from quick counts. Each sentence is a proof; none of them means that there is a plan."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np

from routing import calendars
from routing.check import device_shortage, over, route_faults
from routing.counting import least_seconds, room
from routing.language import gettext as _
from routing.language import ngettext
from routing.network import Network
from routing.preprocessing import Preprocessed
from routing.problem import Combinations, Device, Periods, Problem, Reader, Task
from routing.words import listed, minutes, number, opening, there_are

MOST_REASONS = 20


def reasons(prepared: Preprocessed) -> list[str]:
    found = (
        route_faults(prepared.problem, prepared.problem.fixed_routes) or _task_reasons(prepared) or _shortages(prepared)
    )
    if len(found) > MOST_REASONS + 1:
        return [*found[:MOST_REASONS], _("There are %d more reasons like these.") % (len(found) - MOST_REASONS)]
    return found


def _task_reasons(prepared: Preprocessed) -> list[str]:
    """Tasks that could not be done even if they were the only one. Those with one cause share a sentence."""
    problem, whole = prepared.problem, Network(prepared.problem)
    causes: dict[str, list[str]] = defaultdict(list)
    met: dict[tuple[str, frozenset[int]], bool] = {}
    for index, task in enumerate(problem.tasks):
        calendar, key = problem.calendars[task.calendar], (task.calendar, prepared.usable_days(index))
        if key not in met:
            met[key] = calendars.can_be_met(calendar, problem.days, key[1])
        may_miss = task.miss_penalty is not None and isinstance(calendar, Combinations) and calendar.combinations
        if not met[key] and not may_miss:
            cause = _no_way(problem, whole, task) or _no_reader(prepared, whole, task) or _no_days(prepared, index)
            causes[cause].append(task.id)
        elif load := _too_heavy(prepared, task):
            causes[load].append(task.id)
    wording = _("%(tasks)s cannot be read: %(cause)s")
    return [wording % {"tasks": listed(names), "cause": cause} for cause, names in causes.items()]


def _no_way(problem: Problem, network: Network, task: Task) -> str | None:
    if math.isfinite(network.round_trip(task)):
        return None
    place, ends = task.link or task.node, [problem.nodes[end] for end in problem.ends(task)]
    reached = bool(np.isfinite(network.outward[ends[0]]))
    within = np.isfinite(network.homeward if reached else network.outward)
    wrong_way = [
        link.id
        for link in problem.links
        if link.one_way
        and within[problem.nodes[link.source if reached else link.target]]
        and not within[problem.nodes[link.target if reached else link.source]]
    ]
    if not wrong_way or not network.joined[ends[0]]:
        return _("nothing joins %s to the office.") % place
    fault = _("there is no way back from %s to the office") if reached else _("no way leads from the office to %s")
    wording = ngettext(
        "%(fault)s, because %(ways)s is one-way.", "%(fault)s, because %(ways)s are one-way.", len(wrong_way)
    )
    return wording % {"fault": fault % place, "ways": listed(wrong_way)}


def _no_reader(prepared: Preprocessed, network: Network, task: Task) -> str | None:
    readers = prepared.problem.readers
    if not readers:
        return _("there are no readers.")
    if task.device is not None:
        device = prepared.problem.device_by_id[task.device]
        if device.count == 0:
            return _("there is no %s.") % device.id
        if not (allowed := [reader for reader in readers if reader.may_use(device.id)]):
            return _("nobody may use the %s.") % device.id
        if not any(prepared.can_take(reader, device.id) for reader in allowed):
            best = min(allowed, key=lambda reader: reader.weight_of(device) - room(reader.carry))
            wording = _("the %(device)s weighs %(weight)s kg, and nobody who may use it carries more than %(most)s kg.")
            return wording % {
                "device": device.id,
                "weight": number(best.weight_of(device)),
                "most": number(best.carry or 0),
            }
    trip, able = network.round_trip(task), [reader for reader in readers if prepared.can_take(reader, task.device)]
    best = min(able, key=lambda reader: trip / reader.speed - room(reader.shift_seconds))
    if not over(seconds := task.seconds + trip / best.speed, best.shift_seconds):
        return None
    return _(
        "it needs %(time)s (%(reading)s of reading, and the walk there and back), and the longest shift is %(shift)s."
        " Split the work, or lengthen a shift."
    ) % {"time": minutes(seconds), "reading": minutes(task.seconds), "shift": minutes(best.shift_seconds or 0)}


def _no_days(prepared: Preprocessed, index: int) -> str:
    problem, task = prepared.problem, prepared.problem.tasks[index]
    calendar = problem.calendars[task.calendar]
    if not calendars.can_be_met(calendar, problem.days, problem.horizon):
        return ngettext(
            "its calendar (%(calendar)s) allows no set of days within %(days)d day.",
            "its calendar (%(calendar)s) allows no set of days within %(days)d days.",
            problem.days,
        ) % {"calendar": task.calendar, "days": problem.days}
    wanted = set(problem.horizon)
    if isinstance(calendar, Combinations):
        wanted = {day for days in calendar.combinations for day in days}
    elif isinstance(calendar, Periods):
        wanted = {day for period in calendar.periods for day in period.days}
    blocked: dict[str, list[str]] = defaultdict(list)
    for day in sorted(wanted - prepared.usable_days(index)):
        blocked[_why_not_on(prepared, index, day)].append(problem.day_name(day))
    causes = (_("%(cause)s on %(days)s") % {"cause": cause, "days": listed(days)} for cause, days in blocked.items())
    wording = _("its calendar (%(calendar)s) needs a day that cannot be used: %(causes)s.")
    return wording % {"calendar": task.calendar, "causes": "; ".join(causes)}


def _why_not_on(prepared: Preprocessed, index: int, day: int) -> str:
    problem, task = prepared.problem, prepared.problem.tasks[index]
    if not (free := prepared.free_readers(day)):
        return _("every round is fixed") if any(reader.works(day) for reader in problem.readers) else _("nobody works")
    if task.device is not None and not prepared.spare(problem.device_by_id[task.device], day):
        return _("no %s is free") % task.device
    if not any(prepared.can_take(reader, task.device) for reader in free):
        return _("nobody who can take the %s works") % task.device
    if math.isinf(prepared.round_trips[index, day - 1]):
        return _("the way is closed (%s)") % listed(sorted(problem.closures[day - 1]))
    return _("no shift is long enough")


def _too_heavy(prepared: Preprocessed, task: Task) -> str | None:
    if not prepared.fewest_visits(task):
        return None
    load = max(task.load, prepared.least_load(task) / prepared.most_visits(task))
    if not load:
        return None
    most = max((room(reader.capacity) for reader in prepared.problem.readers), default=math.inf)
    wording = _("a visit collects %(load)s, and nobody carries more than %(most)s.")
    return wording % {"load": number(load), "most": number(most)} if load > most else None


def _shortages(prepared: Preprocessed) -> list[str]:
    """Days, or else the whole horizon, that hold more work than the readers and devices can do."""
    problem, due = prepared.problem, _tasks_due(prepared)
    found = [reason for day in sorted(due) for reason in _day_shortages(prepared, day, due[day])]
    if found:
        return found
    needed = [task for task in problem.tasks if prepared.fewest_visits(task)]
    for device in [None, *problem.devices]:
        tasks = [task for task in needed if device is None or task.device == device.id]
        crews = [_crew(prepared, day, device)[: _stock(problem, day, device)] for day in problem.horizon]
        seconds = least_seconds(prepared, tasks, problem.readers)
        hours = sum(room(reader.shift_seconds) for crew in crews for reader in crew)
        if seconds > hours:
            wording = _("The readings need at least %(work)s, and all the shifts come to %(shifts)s.")
            if device:
                wording = _(
                    "The readings with the %(device)s need at least %(work)s, "
                    "and the shifts that can have one come to %(shifts)s."
                )
            found.append(wording % {"device": device and device.id, "work": _hours(seconds), "shifts": _hours(hours)})
    load = sum(map(prepared.least_load, needed))
    capacity = sum(room(r.capacity) for day in problem.horizon for r in problem.readers if r.works(day))
    if load > capacity:
        wording = _("The visits collect at least %(load)s, and all the rounds can carry %(most)s.")
        found.append(wording % {"load": number(load), "most": number(capacity)})
    return found


def _hours(seconds: float) -> str:
    return _("%s hours") % number(round(seconds / 3600, 1)) if seconds >= 36_000 else minutes(seconds)


def _tasks_due(prepared: Preprocessed) -> dict[int, list[Task]]:
    """For each day, the tasks that cannot do without it."""
    problem, due = prepared.problem, defaultdict(list)
    known: dict[tuple[str, frozenset[int]], list[int]] = {}
    for index, task in enumerate(problem.tasks):
        if task.miss_penalty is None:
            key = task.calendar, prepared.usable_days(index)
            if key not in known:
                known[key] = calendars.unavoidable_days(problem.calendars[task.calendar], problem.days, key[1])
            for day in known[key]:
                due[day].append(task)
    return due


def _crew(prepared: Preprocessed, day: int, device: Device | None) -> list[Reader]:
    """Who works that day and can take the device, longest shift first."""
    able = [r for r in prepared.problem.readers if r.works(day) and prepared.can_take(r, device.id if device else None)]
    return sorted(able, key=lambda reader: -room(reader.shift_seconds))


def _stock(problem: Problem, day: int, device: Device | None) -> int:
    return int(min(device.stock(day) if device else math.inf, len(problem.readers)))


def _day_shortages(prepared: Preprocessed, day: int, due: Sequence[Task]) -> Iterator[str]:
    problem, when = prepared.problem, prepared.problem.day_name(day)
    short_of_readers = False
    for device in [None, *problem.devices]:
        tasks, crew = [t for t in due if device is None or t.device == device.id], _crew(prepared, day, device)
        if not tasks or not crew:
            continue
        seconds = least_seconds(prepared, tasks, crew, visits_each=1)
        shifts = list(accumulate(room(reader.shift_seconds) for reader in crew))
        needed = 1 + sum(total < seconds for total in shifts)
        needed += max(0, math.ceil((seconds - shifts[-1]) / shifts[0]) - 1) if seconds > shifts[-1] else 0
        if device is not None and needed > device.stock(day):
            yield device_shortage(when, device.id, needed, device.stock(day))
        elif needed > len(crew) and not short_of_readers:
            short_of_readers = device is None
            who = _("%(count)d readers who can take the %(device)s") if device else _("%(count)d readers")
            yield _("%(day)s needs %(readers)s and %(there_are)s: it holds at least %(work)s of work.") % {
                "day": opening(when),
                "readers": who % {"count": needed, "device": device and device.id},
                "there_are": there_are(len(crew)),
                "work": _hours(seconds),
            }
