"""The network as corridors between its branch points, with small dead ends hanging from them.

A dam's galleries are long rows of links. A route passes through such a row, or goes some way in and turns back.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from routing.network import Network
from routing.problem import Link, Task

_MOST_SHARE = 0.5  # of a route, that one visit to everything in a dead end or corridor may take
_DEEPEST = 100  # dead ends within dead ends


@dataclass
class CorridorLink:
    """A link, walked from one end of its corridor to the other, or a node between two links."""

    forth: float = 0.0
    back: float = 0.0
    tasks: list[Task] = field(default_factory=list)
    dead_ends: list[DeadEnd] = field(default_factory=list)
    link: str | None = None


@dataclass
class DeadEnd:
    length: float  # in and out, as far as `place`
    place: CorridorLink


@dataclass
class Corridor:
    start: str
    end: str
    stretches: list[CorridorLink]


class Corridors:
    """`share` gives the part of a route that a task and so many metres take. No piece holds too much of one."""

    def __init__(self, network: Network, share: Callable[[list[Task], float], float]) -> None:
        problem, self._share = network.problem, share
        self.office = problem.office
        trip = network.outward + network.homeward
        self._links: dict[str, dict[str, Link]] = {name: {} for name, n in problem.nodes.items() if trip[n] < math.inf}
        for link in problem.links:
            if link.source in self._links and link.target in self._links:
                self._links[link.source][link.id] = self._links[link.target][link.id] = link
        self._on_link: dict[str, list[Task]] = defaultdict(list)
        self.at_node = {name: CorridorLink() for name in self._links}
        for task in problem.tasks:
            if task.link is not None:
                self._on_link[task.link].append(task)
            elif task.node in self.at_node:
                self.at_node[task.node].tasks.append(task)
        self._held: dict[str, float] = {name: share(place.tasks, 0.0) for name, place in self.at_node.items()}
        self._hang_dead_ends()
        self.branch_points = dict.fromkeys(
            [self.office, *(name for name, links in self._links.items() if len(links) != 2 or self._has_loop(name))]
        )
        self.corridors = list(self._corridors())

    def _has_loop(self, node: str) -> bool:
        return any(link.source == link.target for link in self._links[node].values())

    def _stretch(self, link: Link, start: str) -> tuple[CorridorLink, str]:
        """And its other end."""
        end = link.target if start == link.source else link.source
        lengths = {way[0]: way[2] for way in link.ways}
        back = math.inf if start == end else lengths.get(end, math.inf)
        return CorridorLink(lengths.get(start, math.inf), back, self._on_link[link.id], link=link.id), end

    def _hang_dead_ends(self) -> None:
        leaves, depths = list(self._links), dict.fromkeys(self._links, 0)
        while leaves:
            leaf = leaves.pop()
            if leaf == self.office or len(self._links.get(leaf, ())) != 1 or self._has_loop(leaf):
                continue
            (link,) = self._links[leaf].values()
            (stretch, root), beyond = self._stretch(link, leaf), self.at_node[leaf]
            place, length = (
                CorridorLink(0.0, 0.0, stretch.tasks + beyond.tasks, beyond.dead_ends),
                stretch.forth + stretch.back,
            )
            held = self._held[leaf] + self._share(stretch.tasks, length) if place.tasks or place.dead_ends else 0.0
            if held > _MOST_SHARE or depths[leaf] >= _DEEPEST:
                continue
            if not place.tasks and len(place.dead_ends) == 1:
                length, place = length + place.dead_ends[0].length, place.dead_ends[0].place
            if place.tasks or place.dead_ends:
                self.at_node[root].dead_ends.append(DeadEnd(length, place))
            self._held[root] += held
            depths[root] = max(depths[root], depths[leaf] + bool(stretch.tasks or beyond.tasks or beyond.dead_ends[1:]))
            del self._links[leaf], self._links[root][link.id]
            leaves.append(root)

    def _corridors(self) -> Iterator[Corridor]:
        seen: set[str] = set()
        starts = list(self.branch_points)
        for start in starts:
            for link in self._links[start].values():
                if link.id in seen:
                    continue
                here, stretches, held = start, [], 0.0
                while True:
                    seen.add(link.id)
                    stretch, here = self._stretch(link, here)
                    stretches.append(stretch)
                    held += self._share(stretch.tasks, min(stretch.forth, stretch.back)) + self._held[here]
                    if held > _MOST_SHARE and here not in self.branch_points:
                        self.branch_points[here] = None
                        starts.append(here)
                    if here in self.branch_points:
                        break
                    stretches.append(self.at_node[here])
                    link = next(other for other in self._links[here].values() if other is not link)
                yield Corridor(start, here, stretches)
