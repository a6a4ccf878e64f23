"""Coordinate systems, and the one grid that all coordinates of an import are brought to. pyproj has the last word."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from pyproj import CRS, Geod, Transformer
from pyproj.exceptions import ProjError

from planner.importing.drawings.segments import Array
from planner.importing.report import FilePlace, Report, UnreadableError, quoted

WGS84 = CRS("EPSG:4326")
SAME_SITE_M = 50_000
_MOST_SCALE_ERROR = 0.005
_BEYOND_AREA = 5.0  # degrees; a grid is often used a little outside its zone
# Only codes are looked up: a PROJ string could name files on this machine, and a name would be guessed at.
_CODES = re.compile(r"(?i)urn:(x-)?ogc:def:crs[\w:,.]+|(epsg|esri|ogc|ignf):\w+(\+[0-9]+)?")


def system_named(name: str) -> CRS:
    last = name.replace("/", ":").rpartition(":")[2]
    names = [name] if _CODES.fullmatch(name[:300]) and len(name) <= 300 else []
    if "," not in name:
        names += (
            [f"{'OGC' if last[0] == 'C' else 'EPSG'}:{last}"] if re.fullmatch("CRS[0-9]{2}|[0-9]{1,7}", last) else []
        )
    for code in names:
        with suppress(ProjError):
            if (crs := CRS(code)).is_geographic or crs.is_projected:
                return crs
    problem = _("The coordinate system %s is not known. Choose the drawing's units.")
    raise UnreadableError(problem % quoted(name), option="units")


def level_part(crs: CRS) -> CRS:
    return crs.sub_crs_list[0] if crs.is_compound else crs.to_2d()


def metres_across(crs: CRS) -> float:
    """In one unit of a grid."""
    return float(crs.axis_info[0].unit_conversion_factor)


def metres_up(crs: CRS) -> float:
    """In one unit of height. A grid with no axis for heights is taken to have them in its own unit."""
    for axis in crs.axis_info[2:]:
        return float(axis.unit_conversion_factor) * (-1 if axis.direction == "down" else 1)
    return metres_across(crs) if crs.is_projected else 1.0


def converted(points: Array, source: CRS, target: CRS) -> Array:
    if source == target:
        return points
    return np.column_stack(_transformer(source, target)[0].transform(points[:, 0].tolist(), points[:, 1].tolist()))


@lru_cache(maxsize=64)
def _transformer(source: CRS, target: CRS) -> tuple[Any, bool]:
    """And whether it knows the shift between their datums."""
    for is_rough in False, True:
        with suppress(ProjError):
            return Transformer.from_crs(source, target, always_xy=True, allow_ballpark=is_rough), not is_rough
    raise UnreadableError(_("These coordinates cannot be converted. Choose the drawing's units."), option="units")


def lies_in(crs: CRS, point: Array) -> bool:
    """Whether this is a place where the grid is meant to be used."""
    (longitude, latitude), area = converted(point[None], crs, WGS84)[0], crs.area_of_use
    if area is None or not math.isfinite(longitude + latitude):
        return math.isfinite(longitude + latitude)
    is_across = (longitude - area.west + _BEYOND_AREA) % 360 <= (
        (area.east - area.west) % 360 or 360
    ) + 2 * _BEYOND_AREA
    return bool(is_across and area.south - _BEYOND_AREA <= latitude <= area.north + _BEYOND_AREA)


def _is_true_to_scale(crs: CRS, place: Array) -> bool:
    """At this longitude and latitude. A web map's metres are too long, the more so towards the poles."""
    ends = place + np.array([[0, 0], [0.001, 0], [0, -math.copysign(0.001, place[1])]])
    drawn = converted(ends, WGS84, crs) * metres_across(crs)
    true = [Geod(ellps="WGS84").inv(*ends[0], *end)[2] for end in ends[1:]]
    return all(abs(math.dist(drawn[0], a) - b) <= _MOST_SCALE_ERROR * b for a, b in zip(drawn[1:], true, strict=True))


class SiteGrid:
    """The site's x and y are this grid's, in metres. It is settled by the first coordinates that need it."""

    def __init__(self, chosen: str, stored: str, report: Report) -> None:
        self.chosen, self.stored, self.report = chosen, stored, report
        self.crs: CRS | None = None
        self.declared: list[CRS] = []  # the grids of the import's drawings
        self._doubted: set[CRS] = set()

    @property
    def degrees(self) -> CRS:
        """The system of longitudes and latitudes that name none."""
        return crs if self.chosen and (crs := level_part(system_named(self.chosen))).is_geographic else WGS84

    @property
    def given(self) -> CRS | None:
        """The grid that the user names."""
        return crs if self.chosen and (crs := level_part(system_named(self.chosen))).is_projected else None

    @property
    def code(self) -> str:
        crs = self.crs or self.given
        return ":".join(found) if crs and (found := crs.to_authority(min_confidence=100)) else ""

    def to_metres(self, points: Array, source: CRS, known: Array) -> Array:
        """`known` has points that are in the site's metres already."""
        source = self.degrees if source is WGS84 else source
        crs = self.crs or self._settle(points, source, known)
        if source not in self._doubted and source != crs and not _transformer(source, crs)[1]:
            self._doubted.add(source)
            notice = _("The shift from %(one)s to %(other)s is not known, so places may be some hundred metres off.")
            self.report.notice(FilePlace(), notice % {"one": source.name, "other": crs.name})
        return converted(points, source, crs) * metres_across(crs)

    def _settle(self, points: Array, source: CRS, known: Array) -> CRS:
        some = points[:: max(1, len(points) // 50)]
        middle = np.median(converted(some, source, WGS84), axis=0)
        if not np.isfinite(middle).all():
            raise UnreadableError(
                _("These coordinates cannot be converted. Choose the drawing's units."), option="units"
            )
        if given := self.given:
            if not _is_true_to_scale(given, middle):
                problem = _("%s is not true to scale at this site. Name another grid, or none for UTM.")
                raise UnreadableError(problem % quoted(self.chosen), option="crs")
            self.crs = given
            return given
        for crs in self._candidates(middle):
            placed = converted(some, source, crs) * metres_across(crs)
            if not len(known) or _nearest(placed, known) < SAME_SITE_M:
                self.crs = crs
                return crs
        if source.is_projected and _is_true_to_scale(source, middle):
            self.crs = source  # the site's other junctions stand apart, as the site check will say
            return source
        problem = _(
            "These longitudes and latitudes lie far from the site's junctions, which must be in another grid. "
            "Give that grid's EPSG code, or give the coordinates in the site's own metres."
        )
        raise UnreadableError(problem, option="crs")

    def _candidates(self, middle: Array) -> Iterator[CRS]:
        """The site's own, those of the drawings, and UTM. It needs no origin, so that separate imports fit together."""
        own = [CRS(self.stored)] if self.stored else []
        yield from (crs for crs in own + self.declared if _is_true_to_scale(crs, middle))
        zone = int((middle[0] + 180) // 6)
        for half in (32601, 32701) if middle[1] >= 0 else (32701, 32601):
            yield from (CRS(f"EPSG:{half + (zone + step) % 60}") for step in (0, -1, 1))


def _nearest(points: Array, others: Array) -> float:
    return float(np.linalg.norm(points[:, None] - others[None, :: max(1, len(others) // 500)], axis=2).min())


def level_points(points: Sequence[Sequence[Any]]) -> Array:
    return np.array([point[:2] for point in points], dtype=float).reshape(-1, 2)
