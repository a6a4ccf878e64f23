"""Where to draw each junction: at its coordinates, or in a schematic layout where the site has none."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

Point = tuple[float, float, float]
Given = tuple[float | None, float | None, float | None]
Edge = tuple[str, str, float | None]
_Array = NDArray[np.float64]

_PIVOTS = 40
_RELAXED_UP_TO = 400  # Relaxing costs the square of the junctions; larger networks keep the first layout.
_RELAX_STEPS = 80
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


@dataclass(frozen=True)
class Layout:
    """(x, y, elevation) of every junction, in metres. In a schematic layout x and y are made up."""

    points: dict[str, Point]
    schematic: bool


def positions(junctions: Mapping[str, Given], galleries: Iterable[Edge]) -> Layout:
    """Place junctions, given as name: (x, y, elevation), with galleries as (from, to, length). Always the same way.

    Where at least half have coordinates, the rest go beside their neighbours. A missing elevation is a neighbour's.
    """
    edges = [(a, b, length) for a, b, length in galleries if a != b and a in junctions and b in junctions]
    known = {name: (x, y) for name, (x, y, _) in junctions.items() if x is not None and y is not None}
    at_one_point = len(junctions) > 1 and len(set(known.values())) < 2
    schematic = at_one_point or 2 * len(known) < len(junctions)
    flat = _schematic(list(junctions), edges) if schematic else _fill_in(list(junctions), known, edges)
    heights = {name: z for name, (_, _, z) in junctions.items() if z is not None}
    if len(heights) < len(junctions):
        for name, neighbour, _ in _outwards(heights, edges):
            heights[name] = heights[neighbour]
    lowest = min(heights.values(), default=0.0)
    return Layout({name: (*flat[name], heights.get(name, lowest)) for name in junctions}, schematic)


def _outwards(known: Iterable[str], edges: list[Edge]) -> list[Edge]:
    """(junction, the neighbour that it is reached from, length) for the others, nearest to the known ones first."""
    neighbours: dict[str, list[tuple[str, float | None]]] = {}
    for a, b, length in edges:
        neighbours.setdefault(a, []).append((b, length))
        neighbours.setdefault(b, []).append((a, length))
    queue = list(known)
    seen, found = set(queue), []
    for here in queue:
        for name, length in neighbours.get(here, ()):
            if name not in seen:
                seen.add(name)
                queue.append(name)
                found.append((name, here, length))
    return found


def _typical_length(edges: list[Edge]) -> float:
    return float(np.median([length for _, _, length in edges if length] or [10.0]))


def _fill_in(
    names: list[str], known: dict[str, tuple[float, float]], edges: list[Edge]
) -> dict[str, tuple[float, float]]:
    if len(known) == len(names):
        return known
    placed, typical = dict(known), _typical_length(edges)
    for turn, (name, neighbour, length) in enumerate(_outwards(known, edges), start=1):
        (x, y), reach = placed[neighbour], length or typical
        placed[name] = x + reach * math.cos(turn * _GOLDEN_ANGLE), y + reach * math.sin(turn * _GOLDEN_ANGLE)
    left, bottom = min(x for x, _ in placed.values()), min(y for _, y in placed.values())
    for column, name in enumerate([name for name in names if name not in placed]):
        placed[name] = left + column * typical, bottom - typical
    return placed


def _schematic(names: list[str], edges: list[Edge]) -> dict[str, tuple[float, float]]:
    """Each connected part laid out by its walking distances, the parts in rows."""
    number, typical = {name: index for index, name in enumerate(names)}, _typical_length(edges)
    # Lengths are evened out, so that no gallery shrinks to a dot or dwarfs the rest.
    lengths = {(number[a], number[b]): min(max(length or typical, typical / 2), typical * 3) for a, b, length in edges}
    ends = np.array(list(lengths), dtype=np.int32).reshape(-1, 2)
    graph = csr_array((list(lengths.values()), (ends[:, 0], ends[:, 1])), shape=(len(names), len(names)))
    _, part_of = connected_components(graph, directed=False)
    order = np.argsort(part_of, kind="stable")
    parts = sorted(np.split(order, np.flatnonzero(np.diff(part_of[order])) + 1), key=len, reverse=True)
    points = np.zeros((len(names), 2))
    row_width, x, y, row_height = 2 * typical * math.sqrt(len(names)), 0.0, 0.0, 0.0
    for part in parts:
        drawn = _by_distances(graph[part][:, part], typical) if len(part) > 1 else np.zeros((1, 2))
        width, height = np.ptp(drawn, axis=0)
        if x > row_width:
            x, y, row_height = 0.0, y + row_height + typical, 0.0
        points[part] = drawn - drawn.min(axis=0) + (x, y)
        x, row_height = x + width + typical, max(row_height, height)
    return {name: (x, y) for name, (x, y) in zip(names, points.round(2).tolist(), strict=True)}


def _by_distances(graph: csr_array, typical: float) -> _Array:
    """Pivot MDS (Brandes and Pich): the two main axes of the distances to a few junctions that lie far apart."""
    size = graph.shape[0]
    rows = [dijkstra(graph, directed=False, indices=0)]
    nearest = rows[0]
    while len(rows) < min(_PIVOTS, size):
        rows.append(dijkstra(graph, directed=False, indices=int(nearest.argmax())))
        nearest = np.minimum(nearest, rows[-1])
    squares = np.array(rows).T ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    axes, spread, _ = np.linalg.svd(centred, full_matrices=False)
    points: _Array = axes[:, :2] * np.sqrt(spread[:2])
    points *= np.max(rows) / np.ptp(points[:, 0])
    # Twin dead ends are equally far from everything, and would land on one point.
    turns = np.arange(size) * _GOLDEN_ANGLE
    points += typical / 4 * np.column_stack([np.cos(turns), np.sin(turns)])
    return _relax(points, dijkstra(graph, directed=False)) if size <= _RELAXED_UP_TO else points


def _relax(points: _Array, distances: _Array) -> _Array:
    """Stress majorisation: bring drawn distances nearer to walking distances, the short ones above all."""
    weights = np.divide(1, distances**2, out=np.zeros_like(distances), where=distances > 0)
    total, pull = weights.sum(axis=1, keepdims=True), weights * distances
    for _ in range(_RELAX_STEPS):
        x, y = points.T
        push = pull / np.maximum(np.hypot(x[:, None] - x, y[:, None] - y), 1e-9)
        target = ((weights - push) @ points + push.sum(axis=1, keepdims=True) * points) / total
        points = 0.2 * points + 0.8 * target  # A full step can swing back and forth for ever.
    return points
