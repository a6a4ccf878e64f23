"""Where a plan's galleries and instruments lie."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

from planner.maps.layout import positions
from planner.models.snapshot import Snapshot
from planner.schedule.types import Passage, Point, SiteMap


def site_map(snapshot: Snapshot) -> SiteMap:
    layout = positions(
        {name: (junction.x, junction.y, junction.elevation) for name, junction in snapshot.junctions.items()},
        [(gallery.start, gallery.end, gallery.length) for gallery in snapshot.galleries.values()],
    )
    galleries = {}
    for name, gallery in snapshot.galleries.items():
        first, last = layout.points[gallery.start], layout.points[gallery.end]
        bends = sloped_bends(gallery.bends, first, last) if gallery.bends and not layout.schematic else []
        galleries[name] = Passage(name, gallery.kind, gallery.start, gallery.end, (first, *bends, last))
    return SiteMap(snapshot.office, layout.points, galleries, layout.schematic)


def sloped_bends(bends: Sequence[tuple[float, float, float | None]], first: Point, last: Point) -> list[Point]:
    """A bend with no elevation lies on an even slope between the gallery's ends."""
    flat = [first[:2], *(bend[:2] for bend in bends), last[:2]]
    along = list(accumulate(math.dist(a, b) for a, b in pairwise(flat)))
    slope = (last[2] - first[2]) / (along[-1] or 1.0)
    return [
        (x, y, first[2] + slope * metres if z is None else z) for (x, y, z), metres in zip(bends, along, strict=False)
    ]


def part_of(path: Sequence[Point], first: float, last: float) -> tuple[Point, ...]:
    """The line from one share of the way to another, which may lie before it."""
    low, high = sorted((first, last))
    reached = [0.0, *accumulate(math.dist(a, b) for a, b in pairwise(path))]
    bends = [point for point, at in zip(path, reached, strict=True) if low * reached[-1] < at < high * reached[-1]]
    part = tuple(path) if (low, high) == (0, 1) else (point_along(path, low), *bends, point_along(path, high))
    return part if first <= last else part[::-1]


def point_along(path: Sequence[Point], share: float) -> Point:
    """The point this share of the way along a line. Drawings are not always to scale, hence a share and not metres."""
    lengths = [math.dist(a, b) for a, b in pairwise(path)]
    left = share * sum(lengths)
    for (a, b), length in zip(pairwise(path), lengths, strict=True):
        if 0 < length >= left:
            part = left / length
            return a[0] + (b[0] - a[0]) * part, a[1] + (b[1] - a[1]) * part, a[2] + (b[2] - a[2]) * part
        left -= length
    return path[-1]
