"""Puts each instrument that has only coordinates into the nearest gallery."""

from __future__ import annotations

from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from planner.importing.draft import Draft
from planner.importing.drawings import projection
from planner.importing.drawings.lines import coordinate
from planner.importing.drawings.preparing import known_point
from planner.importing.drawings.segments import Array, Hits, Segments, distances_along
from planner.importing.options import ImportOptions
from planner.importing.records import Record
from planner.importing.report import Snap, UnreadableError, quoted
from planner.importing.schema import AXES, GALLERIES, JUNCTIONS

_AS_NEAR_M = 1.0  # seen from above, a gallery this much further off could as well be the one
_OTHER_LEVEL_M = 2.0


def snap_instruments(draft: Draft, records: list[Record], options: ImportOptions) -> None:
    snapper = _Snapper(draft, options)
    for record in records:
        if "galleries" in draft.unread or draft.report.full:
            record.failed.add("gallery")
            continue
        try:
            snapper.snap(record)
        except UnreadableError as error:
            record.fail("x" if record.values.get("x") is not None else "longitude", str(error), draft.report)


class _Snapper:
    def __init__(self, draft: Draft, options: ImportOptions) -> None:
        self.draft, self.options = draft, options
        faulty = {key for key, entry in draft.entries["galleries"].items() if entry.record.failed}
        self.galleries = [g for g in draft.records(GALLERIES) if id(g) not in faulty and g.points]
        self.lines = [_line(gallery) for gallery in self.galleries]
        self.has_heights = any(point[2] is not None for gallery in self.galleries for point in gallery.points)
        self._segments: dict[int, Segments] = {}
        self._grid: projection.Projection | None = None

    def snap(self, record: Record) -> None:
        if not self.galleries:
            raise UnreadableError(_("No gallery has coordinates, so this cannot be placed. Give its gallery."))
        height = record.values.get("elevation") if self.has_heights else None
        point, dimensions = np.array([*self._position(record.values), height or 0.0]), 2 if height is None else 3
        if dimensions not in self._segments:
            self._segments[dimensions] = Segments(self.lines, dimensions)
        segments = self._segments[dimensions]
        hits = segments.near(point, segments.nearest_sample(point) + _AS_NEAR_M)
        gallery, distance = self.galleries[hits.line[0]], float(hits.distance[0])
        if distance > self.options.snap_m:
            problem = _(
                "The nearest gallery, %(name)s, is %(distance).1f m away, more than the %(limit)g m allowed. "
                "Check the coordinates, give the gallery, or allow a greater distance."
            )
            raise UnreadableError(
                problem % {"name": quoted(gallery), "distance": distance, "limit": self.options.snap_m}
            )
        if height is None:
            self._refuse_other_levels(hits)
        drawn = float(distances_along(self.lines[hits.line[0]])[-1])
        chainage = min(round(float(hits.along[0]) / drawn * gallery.length, 2), gallery.length) if drawn else 0.0
        record.values |= {"gallery": gallery.name, "junction": None, "chainage_m": chainage}
        self.draft.report.snapped.append(
            Snap(record.values.get("tag") or "", gallery.name, chainage, round(distance, 2))
        )

    def _position(self, values: dict[str, Any]) -> tuple[float, float]:
        x, y, longitude, latitude = map(values.get, AXES)
        if x is not None and y is not None:
            return x, y
        if longitude is None or latitude is None:
            raise UnreadableError(_("Give both x and y, or both longitude and latitude."))
        if abs(longitude) > 180 or abs(latitude) > 90:
            raise UnreadableError(_("Longitude runs from -180 to 180, and latitude from -90 to 90."))
        known = known_point(self.draft.records(JUNCTIONS)) if self._grid is None else None
        self._grid = self._grid or projection.grid_for(longitude, latitude, self.options.crs, known)
        x, y = self._grid(longitude, latitude)
        return coordinate(x), coordinate(y)

    def _refuse_other_levels(self, hits: Hits) -> None:
        rivals = (hits.distance <= hits.distance[0] + _AS_NEAR_M) & (
            abs(hits.point[:, 2] - hits.point[0, 2]) > _OTHER_LEVEL_M
        )
        if rivals.any():
            problem = _("%(one)s and %(other)s both pass here, on different levels. Give the elevation or the gallery.")
            one, other = self.galleries[hits.line[0]], self.galleries[hits.line[rivals][0]]
            raise UnreadableError(problem % {"one": quoted(one), "other": quoted(other)})


def _line(gallery: Any) -> Array:
    """A point without an elevation takes one from its neighbours."""
    points = np.array(gallery.points, dtype=float)
    known = np.flatnonzero(~np.isnan(points[:, 2]))
    points[:, 2] = np.interp(np.arange(len(points)), known, points[known, 2]) if len(known) else 0.0
    return points
