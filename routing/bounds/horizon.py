"""All routes that carry one kit, summed over the horizon into passes of each corridor and visits to each task.

Days drop out, so the programme is as small for a quarter as for a week. Three things stay. Visits on different days
need different routes. In each window of days, the passes across any border are even. A shift holds the way there and
back. Each route is counted in its shortest form: it enters a dead end once, and turns back in no corridor that it
also passes through.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from routing import calendars
from routing.bounds.corridors import Corridor, CorridorLink, Corridors
from routing.bounds.programme import ONE, Programme, Terms, times
from routing.bounds.windows import Partition, partitions
from routing.counting import room
from routing.kits import MOST_KITS, fullest_kits, least_joint_passes
from routing.network import Network
from routing.preprocessing import Preprocessed
from routing.problem import Problem, Task

_MOST_LINKS_TIMES_KITS = 6_000
_MOST_FOR_PARITY = 300  # corridors; on larger networks, parity costs much time and gains little
_MANY = 3  # visits in one window; the parity of passes says nothing about so many


class Resource(NamedTuple):
    """Time or load, in shares of the most that any reader has."""

    per_metre: float
    per_visit: Callable[[Task], float]

    def of(self, tasks: Iterable[Task], metres: float) -> float:
        return sum(map(self.per_visit, tasks)) + self.per_metre * metres


@dataclass
class Work:
    """What a fleet does at one place, with the dead ends that hang from it."""

    routes: dict[tuple[int, ...], Terms]  # that must come there, by the most visits in a window of each partition
    used: list[Terms]  # of each resource
    most_used: list[float]  # by one route


@dataclass
class Passes:
    """A fleet's use of one corridor."""

    corridor: Corridor
    forth: Terms
    back: Terms
    odd: list[Terms] = field(default_factory=list)  # for each partition: the windows with an odd number of passes
    demands: list[Terms] = field(default_factory=list)  # so many routes come to one end or the other


@dataclass
class Fleet:
    """The routes that carry one kit."""

    visits: dict[str, Terms] = field(default_factory=dict)
    passes: list[Passes] = field(default_factory=list)
    reaching: dict[str, Terms] = field(default_factory=dict)  # the routes that come to each branch point
    # For each resource and branch point: what has been used on leaving it, less that on arriving.
    growth: dict[tuple[int, str], Terms] = field(default_factory=lambda: defaultdict(list))


def _resources(problem: Problem) -> list[Resource]:
    readers, resources = problem.readers, []
    if (shift := max(room(reader.shift_seconds) for reader in readers)) < math.inf:
        reach = max(room(reader.shift_seconds) * reader.speed for reader in readers)
        resources.append(Resource(1 / reach, lambda task: task.seconds / shift))
    if (capacity := max(room(reader.capacity) for reader in readers)) < math.inf:
        resources.append(Resource(0.0, lambda task: task.load / capacity))
    return resources


class HorizonModel:
    def __init__(self, prepared: Preprocessed, give_up: Callable[[], bool]) -> None:
        """If it gives up, the model is incomplete and must not be solved."""
        problem = self.problem = prepared.problem
        self.programme, self.network, self.resources = Programme(), Network(problem), _resources(problem)
        self.map = Corridors(self.network, lambda *work: max((one.of(*work) for one in self.resources), default=0.0))
        self.partitions: list[Partition] = partitions(prepared) if len(self.map.corridors) <= _MOST_FOR_PARITY else []
        self.most_routes = float(len(problem.readers) * problem.days)
        # The cap of exact.variables.most_passes, summed over all routes.
        self.most_passes = sum(map(prepared.most_visits, problem.tasks)) + 2 * self.most_routes
        most_kits = min(MOST_KITS, _MOST_LINKS_TIMES_KITS // max(1, len(problem.links)))
        kits = fullest_kits(problem, problem.readers, most_kits)
        self.fleets = [Fleet() for _ in kits]
        due = {name: calendars.visit_range(calendar, problem.days)[0] for name, calendar in problem.calendars.items()}
        for task in problem.tasks:
            able = [fleet for fleet, kit in zip(self.fleets, kits, strict=True) if task.device in kit]
            self._share_visits(task, due[task.calendar], able)
        self._on_link: dict[str | None, Terms] = defaultdict(list)
        for fleet in self.fleets:
            self._add_fleet(fleet, give_up)
        for link, count in least_joint_passes(problem).items() if len(kits) > 1 and not give_up() else ():
            if link in self._on_link:
                self.programme.at_least(self._on_link[link], [(count, ONE)])

    def _column(self, limit: float, cost: float = 0.0) -> Terms:
        """None at all, where the cost is infinite."""
        return [(1.0, self.programme.column(limit, cost))] if cost < math.inf else []

    def _share_visits(self, task: Task, due: int, fleets: list[Fleet]) -> None:
        """The last fleet makes the visits that are neither another's nor missed."""
        left = [(float(due), ONE)]
        for fleet in fleets[:-1]:
            fleet.visits[task.id] = self._column(due)
            left += times(-1, fleet.visits[task.id])
        if task.miss_penalty is not None:
            left += times(-1, self._column(due, task.miss_penalty))
        if len(left) > 2:
            self.programme.at_least(left)
        if fleets:
            fleets[-1].visits[task.id] = left
        else:
            self.programme.at_least([], left)

    def _greatest(self, amounts: list[Terms]) -> Terms:
        """At least each of them."""
        floor = max((sum(value for value, _ in one) for one in amounts if {ONE} >= {c for _, c in one}), default=0.0)
        above = [one for one in amounts if self.programme.most(one) > floor]
        if not above or (len(above) == 1 and not floor):
            return above[0] if above else [(floor, ONE)] * bool(floor)
        greatest = [(floor, ONE), *self._column(max(map(self.programme.most, above)) - floor)]
        for one in above:
            self.programme.at_least(greatest, one)
        return greatest

    def _work(self, fleet: Fleet, place: CorridorLink) -> Work:
        tasks = [task for task in place.tasks if task.id in fleet.visits]
        routes = defaultdict(list)
        for task in tasks:
            routes[tuple(min(_MANY, one.most_visits[task.calendar]) for one in self.partitions)].append(
                fleet.visits[task.id]
            )
        used = [[term for t in tasks for term in times(one.per_visit(t), fleet.visits[t.id])] for one in self.resources]
        most_used = [one.of(tasks, 0.0) for one in self.resources]
        for dead_end in place.dead_ends:
            inner = self._work(fleet, dead_end.place)
            entries = self._greatest(list(inner.routes.values()))
            self.programme.pay(times(dead_end.length, entries))
            for kind, terms in inner.routes.items():
                routes[kind].append(terms)
            for number, resource in enumerate(self.resources if entries else ()):
                used[number] += inner.used[number] + times(resource.per_metre * dead_end.length, entries)
                most_used[number] += inner.most_used[number] + resource.per_metre * dead_end.length
        return Work({kind: most for kind, each in routes.items() if (most := self._greatest(each))}, used, most_used)

    def _add_fleet(self, fleet: Fleet, give_up: Callable[[], bool]) -> None:
        programme, balance = self.programme, defaultdict[str, Terms](list)
        for node in self.map.branch_points:
            work, fleet.reaching[node] = self._work(fleet, self.map.at_node[node]), self._column(self.most_routes)
            for routes in work.routes.values():
                programme.at_least(fleet.reaching[node], routes)
            for number, used in enumerate(work.used):
                fleet.growth[number, node] += times(-1, used)
        for corridor in self.map.corridors:
            if give_up():
                return
            fleet.passes.append(passes := self._add_corridor(fleet, corridor))
            balance[corridor.start] += passes.forth + times(-1, passes.back)
            balance[corridor.end] += passes.back + times(-1, passes.forth)
        for terms in balance.values():  # they sum to nothing, so none can be above it
            programme.at_least(terms)
        for (_, node), terms in fleet.growth.items():
            if node != self.map.office:  # a route that passes through the office is taken to start afresh
                programme.at_least(terms)

    def _add_corridor(self, fleet: Fleet, corridor: Corridor) -> Passes:
        programme, stretches = self.programme, corridor.stretches
        lengths = sum(one.forth for one in stretches), sum(one.back for one in stretches)
        forth, back = (self._column(self.most_passes, length) for length in lengths)
        passes = Passes(corridor, forth, back)
        works = [self._work(fleet, stretch) for stretch in stretches]
        through = self._column(self.most_routes)  # routes, however often each passes
        programme.at_least(passes.forth + passes.back, through)
        kinds = sorted({kind for work in works for kind in work.routes})
        serving = self._parity(passes, through, kinds)
        left, walk_left = self._turning_back(stretches, works)
        right, walk_right = self._turning_back(stretches[::-1], works[::-1])
        for stretch, work, from_left, from_right in zip(stretches, works, left, right[::-1], strict=True):
            for kind, routes in work.routes.items():
                programme.at_least(serving[kind] + from_left + from_right, routes)
                passes.demands.append(routes)
            self._on_link[stretch.link] += through + from_left + from_right
        sides = (corridor.start, left, works, walk_left), (corridor.end, right, works[::-1], walk_right)
        for node, turning, _, _ in sides:
            programme.at_least(fleet.reaching[node], through + next(filter(None, turning), []))
        for number, resource in enumerate(self.resources):
            spent = self._carry(fleet, number, corridor.start, corridor.end, passes.forth, lengths[0])
            spent += self._carry(fleet, number, corridor.end, corridor.start, passes.back, lengths[1])
            for node, turning, ordered, walk in sides:
                if walk:
                    read = self._column(self.most_routes)
                    reach = (times(work.most_used[number], one) for one, work in zip(turning, ordered, strict=True))
                    programme.at_least((term for terms in reach for term in terms), read)
                    used = read + times(resource.per_metre, walk)
                    fleet.growth[number, node] += times(-1, used)
                    if node == self.map.office:
                        programme.at_least(next(filter(None, turning)), used)
                    spent += read
            programme.at_least(spent, (term for work in works for term in work.used[number]))
        return passes

    def _turning_back(self, stretches: list[CorridorLink], works: list[Work]) -> tuple[list[Terms], Terms]:
        """The routes that come from this end as far as each place of work and then turn back, and their metres."""
        turning: list[Terms] = []
        walk, further = [], 0.0
        for stretch, work in zip(stretches[:-1], works, strict=False):
            further += stretch.forth + stretch.back
            turning.append(self._column(self.most_routes, further) if work.routes else [])
            if turning[-1]:
                walk += times(further, turning[-1])
                further = 0.0
        for nearer, deeper in pairwise(filter(None, turning)):
            self.programme.at_least(nearer, deeper)
        return [*turning, []], walk

    def _parity(self, passes: Passes, through: Terms, kinds: list[tuple[int, ...]]) -> dict[tuple[int, ...], Terms]:
        """The visits that passing through can make, to a task of each kind.

        Windows are counted by their passes: one, an even number, or an odd number from three.
        """
        programme, serving = self.programme, {kind: self._column(self.most_routes) for kind in kinds}
        for terms in serving.values():
            programme.at_least(through, terms)
        for number, partition in enumerate(self.partitions):
            once, even, odd = (self._column(partition.windows) for _ in range(3))
            programme.at_least([(partition.windows, ONE)], once + even + odd)
            programme.at_least(passes.forth + passes.back, once + times(2, even) + times(3, odd))
            passes.odd.append(once + odd)
            for kind, terms in serving.items():
                if kind[number] < _MANY:
                    programme.at_least(once + times(kind[number], even + odd), terms)
        return serving

    def _carry(self, fleet: Fleet, number: int, start: str, end: str, passes: Terms, length: float) -> Terms:
        """A flow of what each route has used. It grows along the walk, and never passes 1. Gives the reading's part."""
        if not passes:
            return []
        nodes, per_metre = self.problem.nodes, self.resources[number].per_metre
        before = per_metre * float(self.network.outward[nodes[start]])
        after = per_metre * (length + float(self.network.homeward[nodes[end]]))
        used, read = self._column(self.most_passes), self._column(self.most_passes)  # `used`: above `before`
        self.programme.at_least(times(1 - before - after, passes), used + read)
        fleet.growth[number, start] += used + times(before, passes)
        fleet.growth[number, end] += times(-1, used + read + times(before + per_metre * length, passes))
        return read
