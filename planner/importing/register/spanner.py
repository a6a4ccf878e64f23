"""Few straight lines between points, with no long detour: a greedy spanner of their Delaunay triangles."""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations, pairwise

import numpy as np
from scipy.spatial import Delaunay

from planner.importing.drawings.segments import Array

DETOUR = 1.5  # a line is drawn where the way round would be longer than this many times its length
_FLAT = 1e-4  # the variance across a line, in square metres


def sparse_lines(points: Array) -> list[tuple[int, int]]:
    """Pairs of indexes. The points must differ."""
    places = (points - points.mean(axis=0)).tolist()
    pairs: Iterable[tuple[int, int]] = combinations(range(len(places)), 2)
    if len(places) > 3:
        spreads, axes = np.linalg.eigh(np.cov(points.T))
        if spreads[0] < _FLAT:  # the instruments of a dike may all lie on one line, which has no triangles
            pairs = pairwise(np.argsort(places @ axes[:, 1]).tolist())
        else:
            triangles = Delaunay(places, qhull_options="QJ").simplices.tolist()
            pairs = {pair for corners in triangles for pair in combinations(sorted(corners), 2)}
    joined: dict[int, list[tuple[int, float]]] = defaultdict(list)
    lines = []
    for length, one, other in sorted((math.dist(places[a], places[b]), a, b) for a, b in pairs):
        if not _is_within(one, other, DETOUR * length, places, joined):
            joined[one].append((other, length))
            joined[other].append((one, length))
            lines.append((one, other))
    return lines


def _is_within(
    start: int, goal: int, most: float, places: list[list[float]], joined: dict[int, list[tuple[int, float]]]
) -> bool:
    """By A*."""
    queue, best = [(0.0, 0.0, start)], {start: 0.0}
    while queue:
        _hoped, walked, here = heapq.heappop(queue)
        if here == goal:
            return True
        for there, length in joined[here]:
            hoped = walked + length + math.dist(places[there], places[goal])
            if hoped <= most and walked + length < best.get(there, math.inf):
                best[there] = walked + length
                heapq.heappush(queue, (hoped, walked + length, there))
    return False
