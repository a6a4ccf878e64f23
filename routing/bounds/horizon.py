"""All routes of one kit are summed over the horizon, into passes of each arc and visits to each task.

Days drop out, so the programme is as small for four weeks as for one. What stays is that visits on different days
need different passes, that routes come from the office, and that a shift must hold the way there and back.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

from routing import calendars
from routing.bounds.programme import Programme
from routing.counting import room
from routing.exact.variables import Arc, arcs_of
from routing.kits import MOST_KITS, Kit, fullest_kits, least_joint_passes
from routing.network import Network
from routing.preprocessing import Preprocessed
from routing.problem import Task

_MOST_PASS_COLUMNS = 6_000


@dataclass
class Fleet:
    """The routes that carry one kit."""

    kit: Kit
    passes: dict[Arc, int] = field(default_factory=dict)  # columns
    visits: dict[str, int] = field(default_factory=dict)


class HorizonModel:
    def __init__(self, prepared: Preprocessed) -> None:
        self.prepared, self.problem = prepared, prepared.problem
        problem = self.problem
        self.programme, self.network = Programme(), Network(problem)
        reachable = {name for name, node in problem.nodes.items() if math.isfinite(self.out_and_home(node))}
        self.arcs = [arc for arc in arcs_of(problem) if arc.start in reachable and arc.end in reachable]
        fewest = {
            name: calendars.visit_range(calendar, problem.days)[0] for name, calendar in problem.calendars.items()
        }
        self.due = {task.id: fewest[task.calendar] for task in problem.tasks}
        # The cap of exact.variables.most_passes, summed over all routes.
        self.most_passes = sum(map(prepared.most_visits, problem.tasks)) + 2.0 * len(problem.readers) * problem.days
        kits = fullest_kits(problem, problem.readers, min(MOST_KITS, _MOST_PASS_COLUMNS // max(1, len(self.arcs))))
        self.fleets = [self._fleet(kit, reachable) for kit in kits]
        for task in problem.tasks:
            self._all_visits(task)
        self.required = self._link_passes()

    def _link_passes(self) -> dict[str, int]:
        """The fewest passes of each link. Devices that are due together but cannot be carried together add to them."""
        columns = defaultdict(list)
        for fleet in self.fleets:
            for arc, column in fleet.passes.items():
                columns[arc.link].append((1.0, column))
        required = dict.fromkeys(self.problem.link_by_id, 0) | least_joint_passes(self.problem)
        for task in self.problem.tasks:
            if task.link is not None:
                required[task.link] = max(required[task.link], self.prepared.fewest_visits(task))
        for link, count in required.items():
            self.programme.at_least(columns[link], count)
        return required

    def out_and_home(self, node: int) -> float:
        return float(self.network.outward[node] + self.network.homeward[node])

    def _fleet(self, kit: Kit, reachable: set[str]) -> Fleet:
        problem, programme, fleet = self.problem, self.programme, Fleet(kit)
        fleet.passes = {arc: programme.column(self.most_passes, arc.length) for arc in self.arcs}
        tasks = [t for t in problem.tasks if t.device in kit and reachable.issuperset(problem.ends(t))]
        fleet.visits = {task.id: programme.column(self.due[task.id]) for task in tasks}
        on_link, balance = defaultdict(list), defaultdict(list)
        for arc, column in fleet.passes.items():
            on_link[arc.link].append((1.0, column))
            balance[arc.start].append((1.0, column))
            balance[arc.end].append((-1.0, column))
        for terms in balance.values():  # they sum to nothing, so none can be above it
            programme.at_least(terms)
        for task in tasks:
            if task.link is not None:
                programme.at_least([*on_link[task.link], (-1.0, fleet.visits[task.id])])
        self._limits(fleet)
        return fleet

    def _all_visits(self, task: Task) -> None:
        made = [(1.0, fleet.visits[task.id]) for fleet in self.fleets if task.id in fleet.visits]
        if task.miss_penalty is not None:
            made.append((1.0, self.programme.column(self.due[task.id], task.miss_penalty)))
        self.programme.at_least(made, self.due[task.id])

    def _limits(self, fleet: Fleet) -> None:
        """Walking, reading and loads each take the least share of a limit that they take for any reader."""
        readers = self.problem.readers
        shift = max(room(reader.shift_seconds) for reader in readers)
        if math.isfinite(shift):
            reach = max(room(reader.shift_seconds) * reader.speed for reader in readers)
            self._budget(fleet, 1 / reach, lambda task: task.seconds / shift)
        capacity = max(room(reader.capacity) for reader in readers)
        if math.isfinite(capacity):
            self._budget(fleet, 0.0, lambda task: task.load / capacity)

    def _budget(self, fleet: Fleet, per_metre: float, per_visit: Callable[[Task], float]) -> None:
        """A flow of the share of its budget that each route has used. It grows along the walk, and never passes 1."""
        problem, programme, nodes = self.problem, self.programme, self.problem.nodes
        growth: dict[str, list[tuple[float, int]]] = defaultdict(list)  # at each node: what leaves, less what comes
        spent: dict[str, list[tuple[float, int]]] = defaultdict(list)  # on each link
        for arc, passes in fleet.passes.items():
            before = per_metre * self.network.outward[nodes[arc.start]]
            after = per_metre * (arc.length + self.network.homeward[nodes[arc.end]])
            used, read = (
                programme.column(self.most_passes),
                programme.column(self.most_passes),
            )  # `used`: above `before`
            programme.at_least([(1 - before - after, passes), (-1.0, used), (-1.0, read)])
            growth[arc.start] += [(1.0, used), (before, passes)]
            growth[arc.end] += [(-1.0, used), (-1.0, read), (-before - per_metre * arc.length, passes)]
            spent[arc.link].append((1.0, read))
        for name, visits in fleet.visits.items():
            task = problem.task_by_id[name]
            (spent[task.link] if task.link else growth[task.node or ""]).append((-per_visit(task), visits))
        growth.pop(problem.office, None)  # a route that passes through the office is taken to start afresh
        for terms in *growth.values(), *spent.values():
            programme.at_least(terms)
