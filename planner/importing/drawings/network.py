"""Drawn lines to a network: ends are joined, and a line is split where another meets it. All in three dimensions."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from scipy.cluster.hierarchy import DisjointSet
from scipy.spatial import KDTree

from planner.importing.drawings.segments import Array, Segments, distances_along, refuse_crowding

_SAME = 1e-3  # metres
_NEAR_MISS = 4  # times the tolerance
_Spot = tuple[float, ...]


@dataclass(frozen=True)
class LinePiece:
    line: int
    start: int
    end: int
    bends: Array


@dataclass
class LineNetwork:
    nodes: dict[int, Array] = field(default_factory=dict)
    pieces: list[LinePiece] = field(default_factory=list)
    gaps: list[tuple[int, float]] = field(default_factory=list)  # loose ends, and how narrowly each misses a line
    unjoined_crossings: list[Array] = field(default_factory=list)


def join_lines(
    lines: Sequence[Array], tolerance: float, rise: float, heights_known: bool, marks: Sequence[Array]
) -> LineNetwork:
    """Points join within `tolerance` on the level and `rise` in height. Each of `marks` gets a junction too.

    Lines that merely cross are joined only where their heights are known to agree.
    """
    tolerance = max(tolerance, _SAME)
    stretch = np.array([1.0, 1.0, tolerance / max(rise, _SAME)])  # so that one radius holds both limits
    joiner = _Joiner([line * stretch for line in lines], tolerance)
    crossings = joiner.segments.crossings(tolerance)
    joiner.add_spots(
        [
            *_shared_corners(joiner.lines),
            *joiner.segments.overlap_ends(),
            *(m * stretch for m in marks),
            *(crossings if heights_known else ()),
        ]
    )
    joiner.join_spots()
    pieces = joiner.split_lines()
    used = dict.fromkeys(node for piece in pieces for node in (piece.start, piece.end))
    junctions = KDTree([joiner.spots[node] for node in used])
    return LineNetwork(
        {node: joiner.spots[node] / stretch for node in used},
        [LinePiece(piece.line, piece.start, piece.end, piece.bends / stretch) for piece in pieces],
        joiner.near_misses(pieces),
        [point / stretch for point in crossings[junctions.query(crossings)[0] > 2 * tolerance]],
    )


def coincide(one: LinePiece, other: LinePiece, nodes: dict[int, Array], tolerance: float) -> bool:
    """Whether two pieces between the same junctions run within the tolerance of one another all the way."""
    path, rival = (np.array([nodes[piece.start], *piece.bends, nodes[piece.end]]) for piece in (one, other))
    shares = np.linspace(0, 1, 4 * min(500, len(path) + len(rival)))

    def sampled(points: Array) -> Array:
        along = distances_along(points)
        return np.column_stack([np.interp(shares * along[-1], along, axis) for axis in points.T])

    apart = (np.linalg.norm(sampled(path) - sampled(way), axis=1).max() for way in (rival, rival[::-1]))
    return bool(min(apart) <= max(tolerance, 0.03))


def _spot(point: Array) -> _Spot:
    return tuple(np.round(point, 3).tolist())


def _shared_corners(lines: Sequence[Array]) -> list[Array]:
    counts = Counter(spot for line in lines for spot in set(map(tuple, np.round(line[1:-1], 3).tolist())))
    return [np.array(spot) for spot, count in counts.items() if count > 1]


class _Joiner:
    """A spot is a place that needs a junction. Spots that are joined share the number of one of them."""

    def __init__(self, lines: list[Array], tolerance: float) -> None:
        self.lines, self.tolerance = lines, tolerance
        self.segments = Segments(lines)
        self.alongs = [distances_along(line) for line in lines]
        self.spots: list[Array] = []
        self._numbers: dict[_Spot, int] = {}
        self.ends = [self.add_spots([line[0], line[-1]]) for line in lines]
        self.node: list[int] = []
        self.strands: dict[int, set[int]] = {}

    def add_spots(self, points: Sequence[Array]) -> list[int]:
        numbers = []
        for point in points:
            numbers.append(self._numbers.setdefault(_spot(point), len(self.spots)))
            if numbers[-1] == len(self.spots):
                self.spots.append(point)
        return numbers

    def join_spots(self) -> None:
        """Nearest first. The ends of a strand of lines shorter than the tolerance stay apart, or it would vanish."""
        count, points = len(self.spots), np.array(self.spots)
        short, joined = DisjointSet(range(count)), DisjointSet(range(count))
        for ends, along in zip(self.ends, self.alongs, strict=True):
            if along[-1] <= 2 * self.tolerance:
                short.merge(*ends)
        strands = {spot: {short[spot]} for spot in range(count)}
        tree = KDTree(points)
        refuse_crowding(tree.count_neighbors(tree, self.tolerance) // 2)
        pairs = tree.query_pairs(self.tolerance + 1e-9, output_type="ndarray")
        order = np.lexsort(
            (pairs[:, 1], pairs[:, 0], np.linalg.norm(points[pairs[:, 0]] - points[pairs[:, 1]], axis=1))
        )
        for one, other in pairs[order].tolist():
            if strands[joined[one]].isdisjoint(strands[joined[other]]):
                both = strands[joined[one]] | strands[joined[other]]
                joined.merge(one, other)
                strands[joined[one]] = both
        first: dict[int, int] = {}
        self.node = [first.setdefault(joined[spot], spot) for spot in range(count)]
        self.strands = {node: strands[root] for root, node in first.items()}

    def split_lines(self) -> list[LinePiece]:
        cuts = self._cuts()
        pieces = []
        for index, (line, along) in enumerate(zip(self.lines, self.alongs, strict=True)):
            first, last = (self.node[spot] for spot in self.ends[index])
            stops = [(0.0, first), *sorted(cuts[index]), (along[-1], last)]
            for (begin, start), (finish, end) in pairwise(stops):
                pieces.append(LinePiece(index, start, end, line[(along > begin + _SAME) & (along < finish - _SAME)]))
        return pieces

    def _cuts(self) -> dict[int, list[tuple[float, int]]]:
        refuse_crowding(self.segments.crowding(np.array(self.spots), _NEAR_MISS * self.tolerance))
        touches = []
        for spot, point in enumerate(self.spots):
            hits = self.segments.near(point, self.tolerance)
            for line, along, distance, nearest in zip(*hits, strict=True):
                touches.append((float(distance), self.node[spot], int(line), float(along), nearest))
            refuse_crowding(_NEAR_MISS * len(touches))
        made = {
            line: [(0.0, self.node[first]), (self.alongs[line][-1], self.node[last])]
            for line, (first, last) in enumerate(self.ends)
        }
        cuts: dict[int, list[tuple[float, int]]] = defaultdict(list)
        moved = set()
        for _distance, node, line, along, nearest in sorted(touches, key=lambda touch: touch[:4]):
            if _SAME < along < self.alongs[line][-1] - _SAME and not self._meets(node, along, made[line]):
                made[line].append((along, node))
                cuts[line].append((along, node))
                if node not in moved:  # onto the line that runs through, which so keeps its shape
                    self.spots[node] = nearest
                    moved.add(node)
        return cuts

    def _meets(self, node: int, along: float, stops: list[tuple[float, int]]) -> bool:
        """Whether the line already has this junction, or another of its strand, close by."""
        reach = 4 * self.tolerance
        return any(abs(at - along) <= reach and self.strands[node] & self.strands[other] for at, other in stops)

    def near_misses(self, pieces: list[LinePiece]) -> list[tuple[int, float]]:
        degree = Counter(node for piece in pieces for node in (piece.start, piece.end))
        lines_at = defaultdict(set)
        for piece in pieces:
            lines_at[piece.start].add(piece.line)
            lines_at[piece.end].add(piece.line)
        misses = []
        for piece in pieces:
            for node, other in ((piece.start, piece.end), (piece.end, piece.start)):
                if degree[node] == 1:
                    hits = self.segments.near(self.spots[node], _NEAR_MISS * self.tolerance)
                    gaps = [
                        gap for line, gap in zip(hits.line, hits.distance, strict=True) if line not in lines_at[other]
                    ]
                    misses += [(node, float(gaps[0]))] if gaps else []
        return misses
