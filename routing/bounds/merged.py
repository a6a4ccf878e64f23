"""A bound for small networks: each day's readers are merged by the kit that they carry, and shifts are dropped.

What is left is the choice of days and the parity of the walks, which CP-SAT is good at.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ortools.sat.python.cp_model import CpSolver, IntVar

from routing.exact.calendar_rules import add_calendar_rules
from routing.exact.runner import Runner
from routing.exact.scaling import scaled
from routing.exact.variables import Arc, Days, arcs_of, is_undirected
from routing.kits import Kit, fullest_kits, joint_choices, joint_tasks, kits_needed
from routing.preprocessing import Preprocessed
from routing.problem import Task


class _Walk(NamedTuple):
    """All of one day's routes with one kit. In an undirected network, one arc stands for both ways."""

    reads: dict[str, IntVar]
    passes: dict[Arc, IntVar]


def kits_by_day(prepared: Preprocessed) -> dict[int, list[Kit]]:
    problem = prepared.problem
    crews = {day: [reader for reader in problem.readers if reader.works(day)] for day in problem.horizon}
    return {day: fullest_kits(problem, crew) for day, crew in crews.items()}


class MergedModel(Days):
    def __init__(self, prepared: Preprocessed) -> None:
        super().__init__(prepared)
        self.undirected, self.kits = is_undirected(self.problem), kits_by_day(prepared)
        self.walks: dict[int, list[_Walk]] = {}
        add_calendar_rules(self)
        for day, kits in self.kits.items():
            tasks = [task for task in self.problem.tasks if day in self.visited[task.id]]
            self.walks[day] = [self._walk(day, [t for t in tasks if t.device in kit]) for kit in kits if tasks]
            for task in tasks:
                reads = [walk.reads[task.id] for walk in self.walks[day] if task.id in walk.reads]
                self.cp.add(sum(reads) == self.visited[task.id][day])
        self._joint_choices()

    def all_walks(self) -> list[_Walk]:
        return [walk for walks in self.walks.values() for walk in walks]

    def _walk(self, day: int, tasks: list[Task]) -> _Walk:
        arcs = [a for a in arcs_of(self.problem, self.problem.closures[day - 1]) if not (self.undirected and a.way)]
        most = 2 if self.undirected else len(tasks) + 2
        walk = _Walk({task.id: self.boolean() for task in tasks}, {arc: self.count(most) for arc in arcs})
        on_link, ends = defaultdict(list), defaultdict(list)
        for arc, passes in walk.passes.items():
            on_link[arc.link].append(passes)
            ends[arc.start].append((1, passes))
            ends[arc.end].append((1 if self.undirected else -1, passes))
        for task in tasks:
            if task.link is not None:
                self.cp.add(sum(on_link[task.link]) >= walk.reads[task.id])
        for terms in ends.values():
            degree = sum(sign * passes for sign, passes in terms)
            self.cp.add(degree == (2 * self.count(len(terms)) if self.undirected else 0))
        self._must_enter(walk, set(self.problem.nodes) - {self.problem.office})
        return walk

    def _joint_choices(self) -> None:
        """One variable for each way to choose all of a link's combinations, with the passes that it needs."""
        for link, tasks in joint_tasks(self.problem).items():
            choices = joint_choices(tasks)
            joint = {choice: self.boolean() for choice in choices}
            for place, (task, _) in enumerate(tasks):
                for index, taken in enumerate(self.chosen[task.id]):
                    self.cp.add(sum(both for choice, both in joint.items() if choice[place] == index) == taken)
            for day, walks in self.walks.items():
                kits = tuple(self.kits[day])
                needed = (kits_needed(kits, due[day]) * joint[choice] for choice, due in choices.items() if day in due)
                passes = (count for walk in walks for arc, count in walk.passes.items() if arc.link == link)
                self.cp.add(sum(passes) >= sum(needed))

    def _must_enter(self, walk: _Walk, nodes: set[str]) -> None:
        """A walk that reads anything at these nodes, which do not include the office, crosses into them."""
        problem, entered = self.problem, self.boolean()
        for name, read in walk.reads.items():
            if not nodes.isdisjoint(problem.ends(problem.task_by_id[name])):
                self.cp.add_implication(read, entered)
        crossing = [
            (a.end in nodes, count) for a, count in walk.passes.items() if (a.start in nodes) != (a.end in nodes)
        ]
        if self.undirected:
            self.cp.add(sum(count for _, count in crossing) >= 2 * entered)
        else:
            self.cp.add(sum(count for inward, count in crossing if inward) >= entered)

    def cut_off_islands(self, solver: CpSolver) -> bool:
        """Forbid, in every walk, each piece of this solution that is not joined to the office."""
        islands = {frozenset(island) for walk in self.all_walks() for island in self._islands(walk, solver)}
        for island in sorted(islands, key=sorted):
            for walk in self.all_walks():
                self._must_enter(walk, set(island))
        return bool(islands)

    def _islands(self, walk: _Walk, solver: CpSolver) -> Iterator[set[str]]:
        problem = self.problem
        pieces = {node: {node} for node in problem.nodes}
        for arc, passes in walk.passes.items():
            if solver.value(passes) and pieces[arc.start] is not pieces[arc.end]:
                joined = pieces[arc.start] | pieces[arc.end]
                pieces |= dict.fromkeys(joined, joined)
        for name, read in walk.reads.items():
            if solver.value(read) and problem.office not in (
                piece := pieces[problem.ends(problem.task_by_id[name])[0]]
            ):
                yield piece


def bound_by_merging(prepared: Preprocessed, runner: Runner) -> None:
    """The best plan's cost is not handed over as a limit: CP-SAT closes the gap sooner with solutions of its own."""
    model = MergedModel(prepared)
    walked = [(arc.length, passes) for walk in model.all_walks() for arc, passes in walk.passes.items()]
    total = scaled([*model.penalties, *walked])
    model.cp.minimize(total.expression)
    while runner.left > 0:
        outcome = runner.solve(model.cp, on_bound=lambda raw: runner.state.bound_primary_objective(raw / total.scale))
        if not outcome.optimal or not model.cut_off_islands(outcome.solver):
            return
