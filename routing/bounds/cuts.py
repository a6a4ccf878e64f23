"""Rows that every plan obeys, added to the horizon's programme: at the start, and then where an answer breaks them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components, maximum_flow

from routing.bounds.horizon import Fleet, HorizonModel
from routing.exact.variables import Arc

Values = NDArray[np.float64]
_UNITS = 1_000  # of flow in one pass: scipy's maximum flow takes whole numbers
_NESTED = 6


def add_shells(model: HorizonModel) -> None:
    """Each piece of the network beyond some distance from the office is entered as often as any task in it is read.

    This covers dead ends and bridges. Found one answer at a time, a dam's long galleries would take hundreds of rounds.
    """
    problem, programme = model.problem, model.programme
    distance = {name: model.out_and_home(number) for name, number in problem.nodes.items()}
    touching: dict[str, list[Arc]] = defaultdict(list)
    for arc in model.arcs:
        touching[arc.start].append(arc)
        touching[arc.end].append(arc)
    tasks_at = defaultdict(list)
    for task in problem.tasks:
        tasks_at[max(problem.ends(task), key=distance.__getitem__)].append(task.id)
    parent: dict[str, str] = {}
    entering: dict[str, set[Arc]] = {}
    entries: dict[str, list[int]] = {}  # for each piece, a column for each fleet

    def piece_of(node: str) -> str:
        while node in parent and parent[node] != node:
            parent[node] = node = parent[parent[node]]
        return node

    for node in sorted(touching.keys() - {problem.office}, key=lambda name: (-distance[name], name)):
        beyond = sorted({piece_of(end) for arc in touching[node] for end in (arc.start, arc.end) if end in parent})
        parent |= dict.fromkeys([node, *beyond], node)
        arcs = set(touching[node]).union(*(entering.pop(piece) for piece in beyond))
        entering[node] = {arc for arc in arcs if piece_of(arc.start) != node and piece_of(arc.end) == node}
        entries[node] = [programme.column(problem.days) for _ in model.fleets]
        for number, (fleet, entered) in enumerate(zip(model.fleets, entries[node], strict=True)):
            programme.at_least([*((1.0, fleet.passes[arc]) for arc in sorted(entering[node])), (-1.0, entered)])
            visits = [fleet.visits[name] for name in tasks_at[node] if name in fleet.visits]
            for column in *visits, *(entries[piece][number] for piece in beyond):
                programme.at_least([(1.0, entered), (-1.0, column)])


class Separator:
    def __init__(self, model: HorizonModel, in_time: Callable[[], bool]) -> None:
        self.model, self.in_time, self.size = model, in_time, len(model.problem.nodes)
        nodes = model.problem.nodes
        self.starts = np.array([nodes[arc.start] for arc in model.arcs], dtype=np.int32)
        self.ends = np.array([nodes[arc.end] for arc in model.arcs], dtype=np.int32)
        links = {name: number for number, name in enumerate(model.problem.link_by_id)}
        self.links = np.array([links[arc.link] for arc in model.arcs], dtype=int)
        self.required = np.array([model.required[name] for name in links])
        self.columns = np.array([list(fleet.passes.values()) for fleet in model.fleets], dtype=int)

    def add_broken(self, values: Values) -> int:
        """Returns how many rows were added."""
        return self._parity(values) + sum(self._connectivity(fleet, values) for fleet in self.model.fleets)

    def _parity(self, values: Values) -> int:
        """Routes cross a border an even number of times. Where the readings need an odd number, add one."""
        passes = np.bincount(self.links, values[self.columns].sum(axis=0), len(self.required))
        spare, borders = (passes - self.required)[self.links], set()
        for threshold in 1e-6, 0.3, 0.6, np.inf:
            joined = spare > threshold
            graph = csr_array((np.ones(joined.sum()), (self.starts[joined], self.ends[joined])), (self.size,) * 2)
            count, piece = connected_components(graph, directed=False)
            for number in range(count):
                border = np.flatnonzero((piece[self.starts] == number) != (piece[self.ends] == number))
                links = np.unique(self.links[border])
                if (needed := int(self.required[links].sum())) % 2 and passes[links].sum() < needed + 0.99:
                    borders.add((needed + 1, *border.tolist()))
        for needed, *arcs in sorted(borders):
            self.model.programme.at_least(((1.0, column) for column in self.columns[:, arcs].flat), needed)
        return len(borders)

    def _connectivity(self, fleet: Fleet, values: Values) -> int:
        """As many routes lead from the office to a node as read any one task there."""
        problem, columns = self.model.problem, np.array(list(fleet.passes.values()), dtype=int)
        wanted = sorted((-values[column], column, name) for name, column in fleet.visits.items())
        room, added, seen = (values[columns] * _UNITS).astype(np.int32) + 1, 0, {0}
        for visits, column, name in wanted:
            for node in {problem.nodes[end] for end in problem.ends(problem.task_by_id[name])} - seen:
                if visits > -0.02 or not self.in_time():
                    return added
                seen.add(node)
                for inside in self._short_cuts(room.copy(), node, -visits * _UNITS * 0.98):
                    inward = columns[~inside[self.starts] & inside[self.ends]]
                    self.model.programme.at_least([*((1.0, passes) for passes in inward), (-1.0, column)])
                    added += 1
        return added

    def _short_cuts(self, room: NDArray[np.int32], node: int, needed: float) -> Iterator[NDArray[np.bool_]]:
        """Sets round the node that too little enters, from the inside outwards."""
        for _ in range(_NESTED):
            graph = csr_array((room, (self.starts, self.ends)), (self.size,) * 2)
            flow = maximum_flow(graph, 0, node)
            if flow.flow_value >= needed:
                return
            inside = np.zeros(self.size, dtype=bool)
            inside[breadth_first_order(((graph - flow.flow) > 0).T, node, return_predecessors=False)] = True
            yield inside
            room[~inside[self.starts] & inside[self.ends]] = needed + 1
