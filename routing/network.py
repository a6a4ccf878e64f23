"""Shortest walks between the places where there is work."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from routing.language import gettext as _
from routing.plan import Step
from routing.problem import Problem, Task


class Network:
    """The links that are open, as a directed graph over `problem.nodes`.

    The office is split in two: walks start from node 0 and end at `home`. Unless `single_departure` holds,
    a free arc leads from `home` back to 0, so that a walk may pass through the office.
    """

    def __init__(self, problem: Problem, closed: Collection[str] = ()) -> None:
        self.problem = problem
        self.closed = closed
        self.home = len(problem.nodes)
        lengths = {} if problem.rules.single_departure else {(self.home, 0): 0.0}
        self._steps: dict[tuple[int, int], Step] = {}
        for link in problem.links:
            for start, end, length in () if link.id in closed else link.ways:
                arc = problem.nodes[start], self.arrival(end)
                if start != end and length < lengths.get(arc, np.inf):  # of parallel links, the shortest
                    lengths[arc] = length
                    self._steps[arc] = Step(link=link.id, to=end)
        starts, ends = np.array(list(lengths), dtype=np.int32).reshape(-1, 2).T
        self.graph = csr_array((np.array(list(lengths.values())), (starts, ends)), shape=(self.home + 1,) * 2)
        self._trees: dict[int, NDArray[np.int32]] = {}

    def arrival(self, node: str) -> int:
        """The number of a node as the end of a walk."""
        return self.problem.nodes[node] or self.home

    @cached_property
    def outward(self) -> NDArray[np.float64]:
        """The shortest walk from the office to each node."""
        return self.lengths_from([0])[0]

    @cached_property
    def homeward(self) -> NDArray[np.float64]:
        """The shortest walk from each node to the office."""
        lengths: NDArray[np.float64] = dijkstra(self.graph.T, indices=self.home)
        lengths[0] = 0.0
        return lengths

    @cached_property
    def joined(self) -> NDArray[np.bool_]:
        """Whether each node could be reached if every link were two-way."""
        lengths = dijkstra(self.graph, directed=False, indices=[0, self.home], min_only=True)
        return np.asarray(np.isfinite(lengths))

    def round_trip(self, task: Task) -> float:
        """The shortest route that does this task; infinite where there is none."""
        if task.link in self.closed:
            return np.inf
        nodes, ways = self.problem.nodes, self.problem.ways(task)
        return float(min(self.outward[nodes[a]] + length + self.homeward[nodes[b]] for a, b, length in ways))

    def lengths_from(self, starts: Sequence[int]) -> NDArray[np.float64]:
        """One row of shortest lengths for each start. The walks are remembered for `walk`."""
        lengths: NDArray[np.float64]
        lengths, trees = dijkstra(self.graph, indices=starts, return_predecessors=True)
        self._trees.update(zip(starts, trees, strict=True))
        return lengths

    def walk(self, start: str, end: str) -> list[Step]:
        """The steps of a shortest walk. Raises LookupError where there is none."""
        if start == end:
            return []
        first, node = self.problem.nodes[start], self.arrival(end)
        if first not in self._trees:
            self.lengths_from([first])
        before, steps = self._trees[first].item, []
        while node != first:
            previous = before(node)
            if previous < 0:
                raise LookupError(_("There is no way from %(start)s to %(end)s.") % {"start": start, "end": end})
            if previous != self.home:
                steps.append(self._steps[previous, node])
            node = previous
        return steps[::-1]


def daily_networks(problem: Problem) -> list[Network]:
    """The network of each day. Days with the same closed links share one."""
    networks = {closed: Network(problem, closed) for closed in dict.fromkeys(problem.closures)}
    return [networks[closed] for closed in problem.closures]
