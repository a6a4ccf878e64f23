"""The model's variables. `rules` constrains them, and `objective` prices them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, IntVar

from routing.check import SLACK
from routing.exact.scaling import Term, scaled, whole
from routing.preprocessing import Preprocessed
from routing.problem import Combinations, Problem, Reader, Task


class Arc(NamedTuple):
    link: str
    way: int
    start: str
    end: str
    length: float


class Demand(NamedTuple):
    """A part of the problem that a conflict can name: a task, or one limit."""

    kind: str
    name: str = ""
    day: int = 0


def arcs_of(problem: Problem, closed: frozenset[str] = frozenset()) -> list[Arc]:
    links = (link for link in problem.links if link.id not in closed)
    return [Arc(link.id, number, *way) for link in links for number, way in enumerate(link.ways)]


@dataclass
class Layer:
    """One reader on one day."""

    day: int
    reader: Reader
    walks: IntVar
    reads: dict[str, IntVar] = field(default_factory=dict)  # by task
    carries: dict[str, IntVar] = field(default_factory=dict)  # by device
    passes: dict[Arc, IntVar] = field(default_factory=dict)

    @cached_property
    def on_link(self) -> dict[str, list[IntVar]]:
        """The passes of each link, forwards first."""
        passes = defaultdict(list)
        for arc, count in self.passes.items():
            passes[arc.link].append(count)
        return passes


class Days:
    """Which days each task is read on. This much is common to the whole model and the merged one."""

    def __init__(self, prepared: Preprocessed, *, explaining: bool = False) -> None:
        self.prepared, self.problem, self.cp = prepared, prepared.problem, CpModel()
        self.explaining = explaining
        self.demands: dict[Demand, IntVar] = {}
        self.visited: dict[str, dict[int, IntVar]] = {}
        self.chosen: dict[str, list[IntVar]] = {}  # for a calendar of combinations
        for number, task in enumerate(self.problem.tasks):
            calendar, days = self.problem.calendars[task.calendar], prepared.usable_days(number)
            if isinstance(calendar, Combinations):
                self.chosen[task.id] = [self.boolean() for _ in calendar.combinations]
                wanted = {day for combination in calendar.combinations for day in combination}
                days = (days & wanted).union(prepared.fixed_visits.get(task.id, ()))
            self.visited[task.id] = {day: self.boolean() for day in sorted(days)}
        self.penalties: list[Term] = []

    def boolean(self) -> IntVar:
        return self.cp.new_bool_var("")

    def count(self, most: int) -> IntVar:
        return self.cp.new_int_var(0, most, "")

    def guard(self, kind: str, name: str = "", day: int = 0) -> list[IntVar]:
        """When explaining, a switch for this demand's constraints; otherwise they always hold."""
        if not self.explaining:
            return []
        if (demand := Demand(kind, name, day)) not in self.demands:
            self.demands[demand] = self.boolean()
        return [self.demands[demand]]

    def at_most(self, terms: Sequence[Term], limit: float, guard: list[IntVar], slack: float = SLACK) -> None:
        total = scaled(terms)
        if total.highest > (limit + slack) * total.scale:
            self.cp.add(total.expression <= whole(limit + slack, total.scale)).only_enforce_if(guard)

    def is_free(self, task: Task, day: int) -> bool:
        """Whether a route that is not fixed may read the task that day."""
        return day in self.visited[task.id] and day not in self.prepared.fixed_visits.get(task.id, ())


class Model(Days):
    """The whole problem. Without `walking` it only shares out the tasks, which is a relaxation."""

    def __init__(self, prepared: Preprocessed, *, walking: bool = True, explaining: bool = False) -> None:
        super().__init__(prepared, explaining=explaining)
        self.walking = walking
        problem = self.problem
        directed = [task for task in problem.tasks if problem.rules.same_direction and len(problem.ways(task)) == 2]
        self.backwards = {task.id: self.boolean() for task in directed}
        layers = (self._layer(day, reader) for day in problem.horizon for reader in prepared.free_readers(day))
        self.layers = [layer for layer in layers if layer.reads]

    def _layer(self, day: int, reader: Reader) -> Layer:
        layer = Layer(day, reader, self.boolean())
        for task in self.problem.tasks:
            if self.is_free(task, day) and (task.device is None or reader.may_use(task.device)):
                layer.reads[task.id] = self.boolean()
                if task.device is not None and task.device not in layer.carries:
                    layer.carries[task.device] = self.boolean()
        if self.walking and layer.reads:
            most = most_passes(self.problem, len(layer.reads))
            layer.passes = {arc: self.count(most) for arc in arcs_of(self.problem, self.problem.closures[day - 1])}
        return layer


def is_undirected(problem: Problem) -> bool:
    return all(not link.one_way and link.back_length in (None, link.length) for link in problem.links)


def most_passes(problem: Problem, tasks: int) -> int:
    """Equation 43: passes are whole numbers. This cap on those of one arc in one route loses no optimum.

    Before, between and after its readings, a route can be shortened to paths that repeat no arc: `tasks + 1` of
    them. An arc's readings can share one more pass. If direction never matters, two of any three passes of a link
    can go instead: every node keeps an even degree, and the walk stays in one piece.
    """
    return 2 if is_undirected(problem) and not problem.rules.same_direction else tasks + 2
