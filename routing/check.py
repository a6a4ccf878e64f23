"""The checker: recomputes every rule from the walks alone. Each broken rule explains itself in a sentence."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from routing import calendars, preferences
from routing.language import gettext as _
from routing.plan import Plan, Route, Step
from routing.problem import Device, Objective, Problem, Reader, Task
from routing.words import counted, listed, minutes, number, opening, there_are

SLACK = 1e-6  # forgiven on every limit, for rounding
TOLERANCE = 1e-3  # forgiven on a stated distance or bound


@dataclass
class Verdict:
    """A plan's faults, and its figures as the checker finds them."""

    faults: list[str] = field(default_factory=list)
    distance: float = 0.0
    penalty: float = 0.0
    change_penalty: float = 0.0
    preference_cost: float = 0.0
    readers: int = 0
    coverage: float = 0.0
    missed: int = 0
    loads: dict[tuple[int, str], float] = field(default_factory=lambda: defaultdict(float))  # by day and reader

    @property
    def ok(self) -> bool:
        return not self.faults

    @property
    def cost(self) -> float:
        return self.distance + self.penalty + self.change_penalty + self.preference_cost

    def primary_objective(self, objective: Objective) -> float:
        """The figure that a plan's `bound` limits. Change penalties and preferences only steer the search."""
        return {"distance": self.distance + self.penalty, "readers": self.readers, "coverage": self.coverage}[objective]

    first_aim = primary_objective  # its released name

    def rank(self, objective: Objective) -> tuple[float, float]:
        """Sorts better plans first."""
        return {"distance": 0, "readers": self.readers, "coverage": -round(self.coverage, 6)}[objective], self.cost


class _Made(NamedTuple):
    day: int
    reader: str
    end: str


def check(problem: Problem, plan: Plan) -> Verdict:
    """Check the routes, and what the plan says of itself."""
    verdict = check_routes(problem, plan.routes)
    verdict.faults += _false_claims(problem, plan, verdict)
    return verdict


def check_routes(problem: Problem, routes: Iterable[Route]) -> Verdict:
    """Check routes against every rule of the problem."""
    return _Inspection(problem, list(routes)).run()


def route_faults(problem: Problem, routes: Iterable[Route], *, as_fixed: bool = False) -> list[str]:
    """The faults that no further route could mend: all but those of calendars and loads."""
    inspection = _Inspection(problem, list(routes))
    if as_fixed:
        inspection.fixed.update((route.day, route.reader) for route in inspection.routes)
    inspection.check_rounds()
    return inspection.verdict.faults


def over(amount: float, limit: float | None) -> bool:
    return limit is not None and amount > limit + SLACK


def can_take(reader: Reader, device: Device | None) -> bool:
    """Whether they may use the device, and can carry it."""
    return device is None or (reader.may_use(device.id) and not over(reader.weight_of(device), reader.carry))


def _false_claims(problem: Problem, plan: Plan, verdict: Verdict) -> Iterator[str]:
    tolerance = TOLERANCE + 1e-9 * verdict.cost
    value = verdict.primary_objective(problem.objective)
    if abs(plan.distance - verdict.distance) > tolerance:
        facts = {"stated": number(plan.distance), "walked": number(verdict.distance)}
        yield _("The plan states %(stated)s m, but its routes walk %(walked)s m.") % facts
    if plan.bound is not None:
        beaten_by = value - plan.bound if problem.objective == "coverage" else plan.bound - value
        if beaten_by > tolerance:
            facts = {"value": number(value), "bound": number(plan.bound)}
            yield _("The plan's own %(value)s beats its bound of %(bound)s.") % facts
    if plan.status == "optimal" and (plan.bound is None or abs(plan.bound - value) > tolerance):
        yield _("The plan is called optimal, but its bound does not prove that.")


class _Inspection:
    def __init__(self, problem: Problem, routes: list[Route]) -> None:
        self.problem = problem
        self.routes = routes
        self.verdict = Verdict()
        self.fits: dict[tuple[object, ...], calendars.Match | None] = {}
        self.made: dict[str, list[_Made]] = defaultdict(list)
        self.fixed = {(route.day, route.reader) for route in problem.fixed_routes}
        self.seconds: dict[tuple[int, str], float] = {}  # of the routes that are not fixed

    def run(self) -> Verdict:
        self.check_rounds()
        for task in self.problem.tasks:
            self._check_visits(task)
        for (day, name), load in self.verdict.loads.items():
            capacity = self.problem.reader_by_id[name].capacity
            if over(load, capacity):
                wording = _("collects %(load)s, but can carry %(most)s.")
                self.route_fault(day, name, wording, load=number(load), most=number(capacity or 0))
        self.verdict.preference_cost = self._preference_cost()
        return self.verdict

    def _preference_cost(self) -> float:
        problem = self.problem

        def visits(name: str) -> dict[int, str]:
            return {visit.day: visit.reader for visit in self.made[name]}

        cost = preferences.uneven_cost(problem, self.seconds) if problem.rules.even_loads else 0.0
        for task in problem.tasks:
            if task.reader_penalty:
                cost += preferences.reader_cost(problem, task, visits(task.id))
            if task.read_with:
                cost += preferences.apart_cost(task, visits(task.id), visits(task.read_with))
        return cost

    def check_rounds(self) -> None:
        for route in self.routes:
            reader = self.problem.reader_by_id.get(route.reader)
            if reader is None:
                self.fault(_("There is no reader %(reader)s."), reader=route.reader)
            elif route.day > self.problem.days or not reader.works(route.day):
                day = self.problem.day_name(route.day)
                self.fault(_("%(reader)s does not work on %(day)s."), reader=reader.id, day=day)
            else:
                self._check_kit(route, reader)
                self._check_walk(route, reader)
        self._check_days()

    def fault(self, wording: str, **facts: object) -> None:
        self.verdict.faults.append(wording % facts if facts else wording)

    def route_fault(self, day: int, reader: str, wording: str, **facts: object) -> None:
        """`wording` says what the reader does."""
        sentence = _("On %(day)s, %(reader)s %(fault)s")
        self.fault(sentence, day=self.problem.day_name(day), reader=reader, fault=wording % facts)

    def _check_kit(self, route: Route, reader: Reader) -> None:
        who, devices = (route.day, reader.id), self.problem.device_by_id
        kit = [name for name in dict.fromkeys(route.devices) if name in devices and reader.may_use(name)]
        if forbidden := [name for name in route.devices if name not in kit]:
            self.route_fault(*who, _("takes the %(devices)s, which they may not use."), devices=listed(forbidden))
        weight = sum(reader.weight_of(devices[name]) for name in kit)
        if over(weight, reader.carry):
            wording = _("carries %(weight)s kg (%(kit)s), but the limit is %(most)s kg.")
            self.route_fault(*who, wording, weight=number(weight), kit=listed(kit), most=number(reader.carry or 0))

    def _check_walk(self, route: Route, reader: Reader) -> None:
        who, office = (route.day, reader.id), self.problem.office
        here, walked, reading, departures = office, 0.0, 0.0, 0
        for step in route.steps:
            if step.link is not None:
                walked += self._walk(route, here, step)
                departures += here == office
                here = step.to or here
            for name in step.tasks:
                reading += self._read(route, here, step, name)
        if here != office:
            self.route_fault(*who, _("ends at %(place)s, not at the office."), place=here)
        if self.problem.rules.single_departure and departures > 1:
            wording = _("leaves the office %(count)d times, but may leave it only once.")
            self.route_fault(*who, wording, count=departures)
        seconds, limit = walked / reader.speed + reading, reader.shift_seconds
        if (route.day, reader.id) not in self.fixed:
            self.seconds[route.day, reader.id], limit = seconds, reader.route_seconds
        if over(seconds, limit):
            wording = _("needs %(time)s, but the shift is %(shift)s.")
            self.route_fault(*who, wording, time=minutes(seconds), shift=minutes(limit or 0))
        self.verdict.distance += walked

    def _walk(self, route: Route, here: str, step: Step) -> float:
        if step.link in self.problem.closures[route.day - 1]:
            self.route_fault(route.day, route.reader, _("walks %(way)s, which is closed."), way=step.link)
        if (length := self.problem.moves.get((step.link, here, step.to))) is not None:
            return length
        wording = _("cannot walk %(way)s from %(start)s to %(end)s.")
        self.route_fault(route.day, route.reader, wording, way=step.link, start=here, end=step.to)
        return 0.0

    def _read(self, route: Route, here: str, step: Step, name: str) -> float:
        task = self.problem.task_by_id.get(name)
        if task is None or not (task.link == step.link if task.link else task.node == here):
            wording = _("reads %(task)s at %(place)s, where it is not.")
            self.route_fault(route.day, route.reader, wording, task=name, place=step.link or here)
            return 0.0
        if task.device is not None and task.device not in route.devices:
            wording = _("reads %(task)s without the %(device)s.")
            self.route_fault(route.day, route.reader, wording, task=name, device=task.device)
        self.made[name].append(_Made(route.day, route.reader, here))
        if task.change_penalty:
            self.verdict.change_penalty += task.change_cost(route.day, route.reader)
        return task.seconds

    def _check_days(self) -> None:
        problem = self.problem
        shifts = Counter((route.day, route.reader) for route in self.routes)
        self.verdict.readers = max(Counter(day for day, _ in shifts).values(), default=0)
        for (day, reader), count in shifts.items():
            if count > 1:
                self.route_fault(day, reader, _("has %(count)d rounds, but can walk only one."), count=count)
        for (day, name), count in Counter((r.day, name) for r in self.routes for name in set(r.devices)).items():
            device = problem.device_by_id.get(name)
            if device and day <= problem.days and count > device.stock(day):
                self.fault(device_shortage(problem.day_name(day), name, count, device.stock(day)))
        for fixed in problem.fixed_routes:
            if fixed not in self.routes:
                self.route_fault(fixed.day, fixed.reader, _("has a fixed round, which was changed."))

    def _check_visits(self, task: Task) -> None:
        problem, made = self.problem, sorted(self.made[task.id])
        days, calendar = [visit.day for visit in made], problem.calendars[task.calendar]
        if len(set(days)) < len(days):
            self.fault(_("%(task)s is read twice on one day."), task=task.id)
            return
        if (alike := (task.calendar, task.miss_penalty, *days)) not in self.fits:
            self.fits[alike] = calendars.match(calendar, days, problem.days, task.miss_penalty)
        fit = self.fits[alike]
        if fit is None:
            wording = _("%(task)s is never read, which its calendar (%(calendar)s) does not allow.")
            if days:
                wording = _("%(task)s is read on %(days)s, which its calendar (%(calendar)s) does not allow.")
            self.fault(wording, task=task.id, days=listed(map(problem.day_name, days)), calendar=task.calendar)
            return
        if problem.rules.same_direction and len({visit.end for visit in made}) > 1:
            self.fault(_("%(task)s is read in both directions, but must keep to one."), task=task.id)
        self.verdict.penalty += fit.penalty
        self.verdict.missed += fit.missed
        self.verdict.coverage += task.weight * len(days)
        loads = calendars.visit_loads(task, calendar, days, fit.combination, problem.days)
        for visit, load in zip(made, loads, strict=True):
            self.verdict.loads[visit.day, visit.reader] += load


def device_shortage(when: str, device: str, needed: float, stock: float) -> str:
    facts = {"day": opening(when), "devices": counted(needed, device), "there_are": there_are(stock)}
    return _("%(day)s needs %(devices)s and %(there_are)s.") % facts
