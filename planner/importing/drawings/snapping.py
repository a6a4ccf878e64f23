"""Puts each instrument that has only coordinates into the nearest gallery."""

from __future__ import annotations

import math
from functools import cache
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from planner.importing.draft import Draft
from planner.importing.drawings.positions import positions
from planner.importing.drawings.segments import Array, Hits, Segments, distances_along
from planner.importing.options import ImportOptions
from planner.importing.records import Record
from planner.importing.report import FilePlace, Snap, UnreadableError, quoted
from planner.importing.schema import GALLERIES, JUNCTIONS
from routing.words import figure

_AS_NEAR_M = 1.0  # seen from above, a gallery this much further off could as well be the one
_OTHER_LEVEL_M = 2.0
_WORTH_A_WALK_M = 25
_MOST_SNAP_M = 1_000  # that the option takes


def snap_instruments(draft: Draft, records: list[Record], options: ImportOptions) -> None:
    snapper, report = _Snapper(draft, options), draft.report
    if "galleries" not in draft.unread and not snapper.galleries:
        problem = _(
            "No gallery has coordinates, so these instruments cannot be placed. Add a drawing or give each its "
            "gallery. On a site with no ways, you can choose straight lines."
        )
        report.error(FilePlace(records[0].source), problem, "straight_lines")
    if "galleries" in draft.unread or not snapper.galleries:
        for record in records:
            record.failed.add("gallery")
        return
    for record, point in positions(draft, records, options):
        try:
            snapper.snap(record, point)
        except UnreadableError as error:
            record.fail("x" if record.values.get("x") is not None else "longitude", str(error), report)
    if len(far := snapper.too_far) > 1 and max(far) <= _MOST_SNAP_M:
        question = _("%(count)d instruments lie too far from a way. To attach them all, allow %(metres)d m.")
        report.error(FilePlace(), question % {"count": len(far), "metres": math.ceil(max(far))}, "snap_m")
    if off := [snap.distance_m for snap in report.snapped if snap.distance_m > _WORTH_A_WALK_M]:
        notice = _(
            "Instruments over %(least)d m from their way: %(count)d, up to %(most).0f m. Plans do not count the walk "
            "there and back, so allow for it in their reading time."
        )
        report.notice(FilePlace(), notice % {"least": _WORTH_A_WALK_M, "count": len(off), "most": max(off)})


def mark_nearest_as_office(draft: Draft, row: Record, options: ImportOptions) -> None:
    junctions = [one for one in draft.records(JUNCTIONS) if one.point]
    for _row, point in positions(draft, [row] if junctions else [], options):
        nearest = min(junctions, key=lambda one: math.dist(one.point[:2], point))
        draft.touch(JUNCTIONS, nearest, Record(row.source, row.row, {})).record.values["office"] = True
        notice = _("The office is the junction %(name)s, %(distance)s m from the point that marks it.")
        draft.report.notice(
            FilePlace(),
            notice % {"name": quoted(nearest), "distance": figure(math.dist(nearest.point[:2], point), ".1f")},
        )


class _Snapper:
    def __init__(self, draft: Draft, options: ImportOptions) -> None:
        self.draft, self.options, self.too_far = draft, options, list[float]()
        faulty = {key for key, entry in draft.entries["galleries"].items() if entry.record.failed}
        drawn = [g for g in draft.records(GALLERIES) if id(g) not in faulty and g.points]
        self.galleries = [gallery for gallery in drawn if not gallery.basis] or drawn
        self.lines = [_line(gallery) for gallery in self.galleries]
        self.has_heights = any(point[2] is not None for gallery in self.galleries for point in gallery.points)
        self._segments = cache(lambda dimensions: Segments(self.lines, dimensions))
        self._lengths = cache(lambda n: (float(distances_along(self.lines[n])[-1]), self.galleries[n].length))

    def snap(self, record: Record, place: tuple[float, float]) -> None:
        height = record.values.get("elevation") if self.has_heights else None
        point, segments = np.array([*place, height or 0.0]), self._segments(2 if height is None else 3)
        hits = segments.near(point, segments.nearest_sample(point) + _AS_NEAR_M)
        gallery, distance = self.galleries[hits.line[0]], float(hits.distance[0])
        if gallery.kind == gallery.Kind.ROAD:  # a piezometer's elevation may be that of its tip, far below
            distance = math.dist(place, hits.point[0, :2])
        if distance > self.options.snap_m:
            self.too_far.append(distance)
            problem = _(
                "The nearest gallery, %(name)s, is %(distance)s m away, more than the %(limit)s m allowed. "
                "Check the coordinates, give the gallery, or allow a greater distance."
            )
            raise UnreadableError(
                problem
                % {
                    "name": quoted(gallery),
                    "distance": figure(distance, ".1f"),
                    "limit": figure(self.options.snap_m, "g"),
                }
            )
        if height is None:
            self._refuse_other_levels(hits)
        drawn, length = self._lengths(int(hits.line[0]))
        chainage = min(round(float(hits.along[0]) / drawn * length, 2), length) if drawn else 0.0
        record.values |= {"gallery": gallery.name, "junction": None, "chainage_m": chainage}
        self.draft.report.snapped.append(
            Snap(record.values.get("tag") or "", gallery.name, chainage, round(distance, 2))
        )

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
