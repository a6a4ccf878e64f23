"""Finds the straight pieces of lines that lie near a point, or that cross one another."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray
from scipy.spatial import KDTree

from planner.importing import limits
from planner.importing.report import UnreadableError

Array = NDArray[np.float64]
_SAMPLES = 200_000
_ON_LINE = 0.005  # metres


class Hits(NamedTuple):
    """The nearest point of each of some segments, nearest first."""

    line: NDArray[np.intp]
    along: Array  # from the line's start
    distance: Array
    point: Array


def distances_along(points: Array) -> Array:
    return np.concatenate([[0.0], np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))])


def refuse_crowding(pairs: int) -> None:
    if pairs > limits.NEIGHBOURS:
        raise UnreadableError(_("Too many lines lie on top of one another. Check the units, tolerance and layers."))


class Segments:
    """Long segments are sampled along their length, so that one search radius serves for all."""

    def __init__(self, lines: Sequence[Array], dimensions: int = 3) -> None:
        self.dimensions = dimensions
        self.start = np.concatenate([line[:-1] for line in lines])
        self.step = np.concatenate([np.diff(line, axis=0) for line in lines])
        self.line = np.repeat(np.arange(len(lines)), [len(line) - 1 for line in lines])
        self.offset = np.concatenate([distances_along(line)[:-1] for line in lines])
        self.length = np.linalg.norm(self.step, axis=1)
        self.spacing = max(min(float(np.median(self.length)), 10.0), float(self.length.sum()) / _SAMPLES, 1e-6)
        counts = np.maximum(np.ceil(self.length / self.spacing), 1).astype(np.intp)
        self.owner = np.repeat(np.arange(len(counts)), counts)
        share = (np.arange(len(self.owner)) - (np.cumsum(counts) - counts)[self.owner] + 0.5) / counts[self.owner]
        self.tree = KDTree((self.start[self.owner] + self.step[self.owner] * share[:, None])[:, :dimensions])

    def crowding(self, points: Array, reach: float) -> int:
        return int(self.tree.count_neighbors(KDTree(points[:, : self.dimensions]), reach + self.spacing / 2))

    def nearest_sample(self, point: Array) -> float:
        """No less than the distance to the nearest line."""
        return float(self.tree.query(point[: self.dimensions])[0])

    def near(self, point: Array, reach: float) -> Hits:
        n = self.dimensions
        found = np.unique(self.owner[self.tree.query_ball_point(point[:n], reach + self.spacing / 2 + 1e-9)])
        start, step = self.start[found], self.step[found]
        squares = (step[:, :n] ** 2).sum(axis=1)
        share = np.clip(((point[:n] - start[:, :n]) * step[:, :n]).sum(axis=1) / np.maximum(squares, 1e-18), 0, 1)
        nearest = start + step * share[:, None]
        distance = np.linalg.norm(nearest[:, :n] - point[:n], axis=1)
        order = np.argsort(distance, kind="stable")[: int((distance <= reach + 1e-9).sum())]
        along = self.offset[found] + share * self.length[found]
        return Hits(self.line[found][order], along[order], distance[order], nearest[order])

    def _neighbours(self, reach: float) -> NDArray[np.intp]:
        """Pairs of segments, of different lines, that may come this near."""
        refuse_crowding(self.tree.count_neighbors(self.tree, self.spacing + reach) // 2)
        pairs = self.owner[self.tree.query_pairs(self.spacing + reach, output_type="ndarray")]
        return np.unique(pairs[self.line[pairs[:, 0]] != self.line[pairs[:, 1]]], axis=0)

    def overlap_ends(self) -> list[Array]:
        """Where two lines begin or cease to lie on one another."""
        pairs = self._neighbours(_ON_LINE)
        is_longer = self.length[pairs[:, 0]] >= self.length[pairs[:, 1]]
        long, short = np.where(is_longer[:, None], pairs, pairs[:, ::-1]).T
        heading = self.step[long] / np.maximum(self.length[long], 1e-12)[:, None]
        ends = np.stack([self.start[short], self.start[short] + self.step[short]]) - self.start[long]
        along = (ends * heading).sum(axis=2)
        is_on = np.linalg.norm(ends - along[..., None] * heading, axis=2).max(axis=0) <= _ON_LINE
        along = np.clip(along, 0, self.length[long])
        shared = is_on & (np.abs(along[0] - along[1]) > 10 * _ON_LINE)
        points = (self.start[long] + along[..., None] * heading)[:, shared]
        lines = self.line[pairs[shared]].tolist()
        found: dict[tuple[float, ...], Array] = {}
        for point, both in zip(points.reshape(-1, 3), lines * 2, strict=True):
            if found.pop(key := (*both, *np.round(point, 2)), None) is None:  # a point that comes twice lies within
                found[key] = point
        return list(found.values())

    def crossings(self, rise: float) -> Array:
        """Where two different lines cross, seen from above, no more than `rise` apart in height."""
        a, b = self._neighbours(rise).T
        turn, gap = _cross(self.step[a], self.step[b]), self.start[b] - self.start[a]
        askew = np.abs(turn) > 1e-3 * self.length[a] * self.length[b]
        a, b, turn, gap = a[askew], b[askew], turn[askew], gap[askew]
        on_a, on_b = _cross(gap, self.step[b]) / turn, _cross(gap, self.step[a]) / turn
        points = self.start[a] + self.step[a] * on_a[:, None]
        apart = np.abs(points[:, 2] - self.start[b, 2] - self.step[b, 2] * on_b)
        inside = (np.abs(on_a - 0.5) <= 0.5) & (np.abs(on_b - 0.5) <= 0.5)
        return np.asarray(points[inside & (apart <= rise)])


def _cross(one: Array, other: Array) -> Array:
    return one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0]
