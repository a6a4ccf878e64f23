"""A round as a vector map in black and white: seen from above, and from the side where it changes level."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _
from reportlab.platypus import Flowable

from planner.exports.pdf.pen import XY, Pen
from planner.exports.pdf.text import WIDTH
from planner.schedule import Leg, Point, SiteMap, Stop
from planner.schedule.units import metres

_Projection = Callable[[Point], XY]

_INSET = 26.0
_LEAST_HEIGHT = 105.0  # of one view
_USUAL_HEIGHT, _PAGE_HEIGHT = 380.0, 620.0  # the most for both together; an intricate route may fill the page
_INTRICATE_LEGS = 150
_SIDE_VIEW_FROM_M = 2.0
_MOST_STRETCH = 4  # of heights in the side view, which parts the levels of a long, low dam
_OFFSET = 2.0  # a pass keeps to its right, so that the way out and the way back both show
_ARROW_EVERY = 42.0
_LABEL_ROOM = 13.0
_CELL = 6.0  # of the grid that notes where the route runs, so that labels keep off it


class Section(NamedTuple):
    """The part of a round that one map shows."""

    legs: Sequence[Leg]
    stops: Sequence[Stop]


def route_maps(part: Section, site_map: SiteMap) -> list[Flowable]:
    points = [*(stop.point for stop in part.stops), *(point for leg in part.legs for point in leg.path)]
    points = points or [site_map.junctions[site_map.office]]
    above = _("Diagram, not to scale") if site_map.schematic else _("From above")
    views = [_View(above, lambda point: point[:2], points, part, site_map)]
    if not site_map.schematic and np.ptp([z for _x, _y, z in points]) >= _SIDE_VIEW_FROM_M:
        views.append(_View(_("From the side"), _side_on(site_map), points, part, site_map, _MOST_STRETCH))
    least, most = _LEAST_HEIGHT, _PAGE_HEIGHT if len(part.legs) > _INTRICATE_LEGS else _USUAL_HEIGHT
    wanted = [min(max(view.natural_height(), least), most) for view in views]
    spare = sum(wanted) - least * len(views)
    share = min(1.0, (most - least * len(views)) / spare) if spare else 1.0
    for view, height in zip(views, wanted, strict=True):
        view.height = least + (height - least) * share
    return [*views, _Legend(any(leg.turn_at_m is not None for leg in part.legs))]


def _side_on(site_map: SiteMap) -> _Projection:
    """Length along the site's long axis, by elevation."""
    flat = np.array([point[:2] for point in site_map.junctions.values()])
    x, y = (flat - flat.mean(axis=0)).T
    angle = math.atan2(2 * x @ y, x @ x - y @ y) / 2
    cos, sin = math.cos(angle), math.sin(angle)
    return lambda point: (point[0] * cos + point[1] * sin, point[2])


class _View(Flowable):
    def __init__(
        self, title: str, project: _Projection, points: list[Point], part: Section, site_map: SiteMap, stretch: int = 1
    ) -> None:
        super().__init__()
        self.title, self.project, self.part, self.map, self.stretch = title, project, part, site_map, stretch
        flat = np.array([project(point) for point in points])
        self.centre: list[float] = ((flat.min(axis=0) + flat.max(axis=0)) / 2).tolist()
        self.extent: list[float] = np.maximum(np.ptp(flat, axis=0), 1.0).tolist()
        self.width, self.spaceBefore = WIDTH, 5
        self.scale = (1.0, 1.0)
        self._inked: set[tuple[int, int]] = set()

    def natural_height(self) -> float:
        return 2 * _INSET + self.stretch * self.extent[1] * (WIDTH - 2 * _INSET) / self.extent[0]

    def draw(self) -> None:
        across, up = (WIDTH - 2 * _INSET) / self.extent[0], (self.height - 2 * _INSET) / self.extent[1]
        scale = min(across, up)
        stretch = min(self.stretch, int(up / scale + 1e-6))
        self.scale = scale, scale * stretch
        pen = Pen(self.canv)
        with pen.frame(self.width, self.height):
            paths = ([self._place(point) for point in gallery.path] for gallery in self.map.galleries.values())
            pen.galleries(*filter(self._in_sight, paths))
            self._draw_route(pen)
            self._draw_labels(pen)
        caption = _("%(view)s, heights × %(stretch)d") % {"view": self.title, "stretch": stretch}
        pen.caption((6, self.height - 11), caption if stretch > 1 else self.title)
        if not self.map.schematic and _to_scale(self.part.legs):
            length = _round_length(90 / scale)
            pen.scale_bar((6, 6), length * scale, metres(length))

    def _place(self, point: Point) -> XY:
        (x, y), (middle_x, middle_y) = self.project(point), self.centre
        return self.width / 2 + (x - middle_x) * self.scale[0], self.height / 2 + (y - middle_y) * self.scale[1]

    def _in_sight(self, path: Sequence[XY]) -> bool:
        xs, ys = zip(*path, strict=True)
        return max(xs) > 0 and min(xs) < self.width and max(ys) > 0 and min(ys) < self.height

    def _draw_route(self, pen: Pen) -> None:
        since_arrow = _ARROW_EVERY
        walk: list[XY] = []
        for leg in self.part.legs:
            path = list(_kept_right([self._place(point) for point in leg.path]))
            if leg.stop:
                pen.walk([*walk, *path[:1]])
                pen.reading_pass(path)
                walk = path[-1:]
            else:
                walk += path
            for a, b in pairwise(path):
                self._inked.update(_cells_along(a, b))
                since_arrow += math.dist(a, b)
                if since_arrow >= _ARROW_EVERY and math.dist(a, b) > 0.5:
                    pen.arrow(a, b)
                    since_arrow = 0.0
        pen.walk(walk)
        for leg in self.part.legs:
            if leg.turn_at_m is not None:
                pen.turn(self._place(leg.path[-1]))

    def _draw_labels(self, pen: Pen) -> None:
        office = self._place(self.map.junctions[self.map.office])
        taken, labels = [office], []
        for stop in self.part.stops:
            point = self._place(stop.point)
            clear = filter(self._off_route, _spots_around(point, 35))
            spots = chain(clear, _spots_around(point, 90))
            taken.append(next((spot for spot in spots if self._free(spot, taken)), point))
            pen.leader(point, taken[-1])
            labels.append((taken[-1], stop.number))
        for spot, number in labels:
            pen.stop(spot, number)
        pen.office(office)

    def _off_route(self, spot: XY) -> bool:
        return self._inked.isdisjoint(_cell(spot[0] + x, spot[1] + y) for x in (-3, 3) for y in (-3, 3))

    def _free(self, spot: XY, taken: list[XY]) -> bool:
        inside = 8 < spot[0] < self.width - 8 and 18 < spot[1] < self.height - 18
        return inside and all(math.dist(spot, other) >= _LABEL_ROOM for other in reversed(taken))


class _Legend(Flowable):
    def __init__(self, has_turns: bool) -> None:
        super().__init__()
        self.width, self.height, self.has_turns = WIDTH, 22, has_turns

    def draw(self) -> None:
        pen, y = Pen(self.canv), 11.0
        pen.office((8, y))
        pen.stop((64, y), 1)
        if self.has_turns:
            pen.turn((446, y))
            pen.caption((456, y - 2.5), _("Turn back"))
        for x, draw in ((112, pen.reading_pass), (224, pen.walk), (320, pen.galleries)):
            draw([(x, y), (x + 28, y)])
        names = [_("Office"), _("Stop"), _("Pass and read"), _("Pass only"), _("Other galleries")]
        for x, name in zip((18, 74, 146, 258, 354), names, strict=True):
            pen.caption((x, y - 2.5), name)


def _to_scale(legs: Sequence[Leg]) -> bool:
    """Coordinates may come from a sketch, with the true lengths given beside them."""
    drawn = sum(math.dist(a, b) for leg in legs for a, b in pairwise(leg.path))
    return drawn > 0 and math.isclose(drawn, sum(leg.length_m for leg in legs), rel_tol=0.2)


def _kept_right(path: Sequence[XY]) -> Iterator[XY]:
    for a, b in pairwise(path):
        if length := math.dist(a, b):
            right = (b[1] - a[1]) / length * _OFFSET, (a[0] - b[0]) / length * _OFFSET
            yield from ((x + right[0], y + right[1]) for x, y in (a, b))


def _cell(x: float, y: float) -> tuple[int, int]:
    return int(x // _CELL), int(y // _CELL)


def _cells_along(a: XY, b: XY) -> Iterator[tuple[int, int]]:
    steps = 1 + int(2 * math.dist(a, b) / _CELL)
    for step in range(steps + 1):
        yield _cell(a[0] + (b[0] - a[0]) * step / steps, a[1] + (b[1] - a[1]) * step / steps)


def _spots_around(point: XY, farthest: int) -> Iterator[XY]:
    for reach in range(11, farthest, 11):
        for turn in range(reach):
            angle = math.pi / 2 + (-1) ** turn * ((turn + 1) // 2) * math.tau / reach
            yield point[0] + reach * math.cos(angle), point[1] + reach * math.sin(angle)


def _round_length(most: float) -> float:
    """The longest of 1, 2, 5, 10, 20... metres that is no more than this."""
    power = 10.0 ** math.floor(math.log10(most))
    return max((step * power for step in (2, 5) if step * power <= most), default=power)
