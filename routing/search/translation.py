"""Between service sequences and the kernel's visits, which are rows of (task, spot, route) in walking order."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import groupby

import numpy as np

from routing.search.encoding import Encoding
from routing.search.kernel.arrays import Array
from routing.search.places import BASE
from routing.sequences import Service, ServiceSequence


def visits_of(encoding: Encoding, sequences: Iterable[ServiceSequence]) -> Array:
    """Sequences of readers or days that the problem does not have are left out."""
    rows = []
    for sequence in sequences:
        route = encoding.route_numbers.get((sequence.day, sequence.reader))
        for reading in sequence.readings if route is not None else ():
            task = encoding.prepared.task_numbers[reading.task]
            rows.append((task, encoding.places.spot_of(task, reading.way), route))
    return np.array(rows, np.int64).reshape(-1, 3)


def sequences_of(encoding: Encoding, visits: Array) -> list[ServiceSequence]:
    sequences, tasks = [], encoding.problem.tasks
    for route, rows in groupby(visits.tolist(), key=lambda row: row[2]):
        stops = [(spot, [row[0] for row in members]) for spot, members in groupby(rows, key=lambda row: row[1])]
        _, ways = shortest_ways(encoding, route, [spot for spot, _ in stops])
        readings = [
            Service(tasks[task].id, way) for (_, members), way in zip(stops, ways, strict=True) for task in members
        ]
        day, reader = encoding.shifts[route]
        sequences.append(ServiceSequence(day, reader.id, readings))
    return sequences


def shortest_ways(encoding: Encoding, route: int, spots: list[int]) -> tuple[float, list[int]]:
    """The least length of a route through these spots, and the way to walk each."""
    walk = encoding.tables.walks["outward"][encoding.tables.shifts["network"][route]].item
    rows = encoding.tables.spots[["a", "b", "forth", "back"]][spots].tolist()
    ends: list[tuple[float, int, list[int]]] = [(0.0, BASE, [])]
    for spot, (a, b, forth, back) in zip(spots, rows, strict=True):
        reached = []
        for way, (start, end, length) in zip(encoding.places.ways[spot], ((a, b, forth), (b, a, back)), strict=False):
            so_far, ways = min((walked + walk(place, start), ways) for walked, place, ways in ends)
            reached.append((so_far + length, end, [*ways, way]))
        ends = reached
    return min((walked + walk(place, BASE), ways) for walked, place, ways in ends)
