"""Where the work is: spots, the walks between their ends, and each spot's neighbours."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from routing.network import Network
from routing.problem import Problem
from routing.search.kernel.arrays import SPOT, WALK, Array

# The office is three places, so that `single_departure` needs no code in the kernel: only a route's first stop
# can be reached at DOOR or DESK, and only its last can be left from DOOR.
BASE, DOOR, DESK = 0, 1, 2  # where routes start and end; an end of a link; a task at the office itself
NEIGHBOURS = 96
_BLOCK = 256  # rows worked out at a time, to bound memory


class SearchPlaces:
    """Spot 0 is the office, which begins and ends every route."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.numbers: dict[str, int] = {}
        self.members: list[list[int]] = [[]]
        self.ways: list[tuple[int, ...]] = [(0,)]  # for each spot, its indexes into Problem.ways
        self.first_spot = [0] * len(problem.tasks)
        self.spot_count = [1] * len(problem.tasks)
        together: dict[tuple[str | None, str | None], list[int]] = defaultdict(list)
        for number, task in enumerate(problem.tasks):
            together[task.link, task.node].append(number)
        rows = [(BASE, BASE, 0.0, 0.0)]
        for members in together.values():
            rows += self._add_spots(members)
        self.spots = np.zeros(len(rows), SPOT)
        for field, column in zip(("a", "b", "forth", "back"), zip(*rows, strict=True), strict=True):
            self.spots[field] = column
        self.spots["mark"] = np.where(self.spots["a"] <= DESK, BASE, self.spots["a"])
        self.spots["last"] = np.cumsum([len(members) for members in self.members])
        self.spots["first"][1:] = self.spots["last"][:-1]

    def _add_spots(self, members: list[int]) -> list[tuple[int, int, float, float]]:
        task = self.problem.tasks[members[0]]
        ways = [(self._place(a, task.node), self._place(b, task.node), way) for a, b, way in self.problem.ways(task)]
        if len(ways) == 2 and not self.problem.rules.same_direction:
            rows, indexes = [(*ways[0], ways[1][2])], [tuple(range(2))]
        else:
            rows, indexes = [(*way, np.inf) for way in ways], [(index,) for index in range(len(ways))]
        for member in members:
            self.first_spot[member], self.spot_count[member] = len(self.members), len(rows)
        self.members += [members] * len(rows)
        self.ways += indexes
        return rows

    def _place(self, node: str, standing: str | None) -> int:
        if node == self.problem.office:
            return DOOR if standing is None else DESK
        return self.numbers.setdefault(node, DESK + 1 + len(self.numbers))

    def spot_of(self, task: int, way: int) -> int:
        return self.first_spot[task] + min(way, self.spot_count[task] - 1)

    def walks(self, networks: list[Network]) -> Array:
        """Single precision halves the memory. Lengths are rounded up, so that what fits here fits in truth."""
        nodes = [self.problem.nodes[name] for name in self.numbers]
        starts, ends, size = [0, 0, 0, *nodes], np.array([networks[0].home] * 3 + nodes), len(nodes) + 3
        table = np.empty((len(networks), size, size), WALK)
        for network, walks in zip(networks, table, strict=True):
            lengths = walks["outward"]
            for first in range(0, size, _BLOCK):
                exact = network.lengths_from(starts[first : first + _BLOCK]).take(ends, axis=1)
                rounded = exact.astype(np.float32)
                np.nextafter(rounded, np.inf, out=rounded, where=rounded < exact)
                lengths[first : first + _BLOCK] = rounded
            lengths[:3, :3] = 0.0
            if self.problem.rules.single_departure:
                lengths[:, DOOR] = lengths[DOOR, :] = lengths[:, DESK] = np.inf
                lengths[BASE, :3] = lengths[:3, BASE] = lengths[DESK, DOOR] = 0.0
            walks["inward"] = lengths.T
        return table

    def walks_among(self, more: SearchPlaces, walks: Array) -> Array:
        """From the walks between more places."""
        numbers = np.array([BASE, DOOR, DESK, *(more.numbers[name] for name in self.numbers)])
        return walks.view(np.int64).take(numbers, axis=1).take(numbers, axis=2).view(WALK)

    def neighbours(self, walks: Array) -> Array:
        """For each spot, the nearest ones, middle to middle."""
        a, b = (np.where(self.spots[end] <= DESK, BASE, self.spots[end]) for end in ("a", "b"))
        half = (np.minimum(self.spots["forth"], self.spots["back"]) / 2).astype(np.float32)
        count = min(NEIGHBOURS, len(a))
        near = np.empty((len(a), count), np.int64)
        for first in range(0, len(a), _BLOCK):
            rows = np.arange(first, min(first + _BLOCK, len(a)))
            to_places = np.minimum.reduce([walks[way][end[rows]] for way in ("inward", "outward") for end in (a, b)])
            apart = np.minimum(to_places[:, a], to_places[:, b]) + half
            apart[np.arange(len(rows)), rows] = -1.0
            nearest = np.argpartition(apart, count - 1, axis=1)[:, :count]
            order = np.argsort(np.take_along_axis(apart, nearest, axis=1), axis=1, kind="stable")
            near[rows] = np.take_along_axis(nearest, order, axis=1)
        return near
