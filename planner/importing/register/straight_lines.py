"""Ways for a site that has only coordinates: a junction at each instrument, and straight lines between them."""

from __future__ import annotations

import math
from collections import defaultdict
from itertools import product
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from planner.importing.draft import Draft
from planner.importing.drawings.positions import positions
from planner.importing.options import ImportOptions
from planner.importing.records import Record
from planner.importing.register.spanner import sparse_lines
from planner.importing.register.ways import edge_name, has_coordinates, unused_name
from planner.importing.report import FilePlace
from planner.importing.schema import GALLERIES, INSTRUMENTS, JUNCTIONS, SITE_SETTINGS
from planner.models import Gallery

_SAME_PLACE_M = 1.0
_DRIVEN_FROM_M, _USUAL_KM_H = 3_000, 20  # from the office


def join_by_straight_lines(
    draft: Draft, records: list[Record], office_row: Record | None, options: ImportOptions
) -> str:
    """Returns the name of the office."""
    junctions, report = _Junctions(draft), draft.report
    loose = [one for one in ([office_row] if office_row else []) + records if has_coordinates(one) and not one.failed]
    for record, point in positions(draft, loose, options):
        record.values |= {"gallery": None, "junction": junctions.at(point, record).name, "chainage_m": None}
    for record in (one for one in records if one.failed and has_coordinates(one)):
        record.values.pop("gallery", None)
    if not junctions.all:
        if report.ok:
            problem = _("Straight lines need coordinates: x and y, or longitude and latitude, for each instrument.")
            report.error(FilePlace(), problem, "straight_lines")
        draft.unread.add(GALLERIES.name)
        return ""
    points = np.array([one.point[:2] for one in junctions.all])
    _draw(draft, junctions.all, points)
    office = (
        options.office
        or (office_row.values.get("junction") if office_row else None)
        or _office(draft, junctions.all, points)
    )
    office = next((one.values.get("junction") or office for one in records if one.values.get("tag") == office), office)
    for start in draft.names[JUNCTIONS.name].alike(office)[:1]:
        if start.point and not draft.stored[GALLERIES.name] and draft.site.driving_km_h is None:
            _assume_driving(draft, float(np.linalg.norm(points - start.point[:2], axis=1).max()))
    notice = _("The ways are straight lines between the instruments. They know nothing of water, fences or slopes.")
    report.notice(FilePlace(), notice)
    return str(office)


class _Junctions:
    """Those with coordinates, by the square metre that they lie in."""

    def __init__(self, draft: Draft) -> None:
        self.draft, self.all = draft, list[Any]()
        self._squares: dict[tuple[int, int], list[Any]] = defaultdict(list)
        for junction in draft.records(JUNCTIONS):
            if junction.point:
                self._add(junction)

    def at(self, point: tuple[float, float], record: Record) -> Any:
        x, y = map(math.floor, point)
        near = (
            one for square in product((x - 1, x, x + 1), (y - 1, y, y + 1)) for one in self._squares.get(square, ())
        )
        if found := next((one for one in near if math.dist(one.point[:2], point) <= _SAME_PLACE_M), None):
            return found
        name = unused_name(self.draft, JUNCTIONS, record.values.get("tag") or _("Office"))
        values = {"name": name, "x": round(point[0], 3), "y": round(point[1], 3)}
        self.draft.merge(JUNCTIONS, [Record(record.source, record.row, values)])
        return self._add(self.draft.names[JUNCTIONS.name].exact[name])

    def _add(self, junction: Any) -> Any:
        self.all.append(junction)
        self._squares[math.floor(junction.x), math.floor(junction.y)].append(junction)
        return junction


def _draw(draft: Draft, junctions: list[Any], points: Any) -> None:
    stored = {frozenset((id(one.start), id(one.end))): one for one in draft.stored[GALLERIES.name]}
    for pair in sparse_lines(points):
        start, end = (junctions[index] for index in pair)
        record = Record(_("Straight lines"), None, {})
        if gallery := stored.get(frozenset((id(start), id(end)))):
            name = draft.touch(GALLERIES, gallery, record).instance.name
        else:
            name = unused_name(draft, GALLERIES, edge_name(start.name, end.name))
            record.values = {"name": name, "from": start.name, "to": end.name}
            record.values |= {"kind": Gallery.Kind.ROAD.value, "basis": Gallery.Basis.STRAIGHT.value}
            draft.merge(GALLERIES, [record])
        path = [[start.x, start.y, 0.0], [end.x, end.y, 0.0]]
        draft.report.drawn.append({"name": name, "kind": "road", "ends": [start.name, end.name], "path": path})


def _office(draft: Draft, junctions: list[Any], points: Any) -> str:
    if office := next((one for one in junctions if one.office), None):
        return str(office.name)
    middle = junctions[int(np.linalg.norm(points - points.mean(axis=0), axis=1).argmin())]
    text = _("The instrument where rounds start, since no row has the tag Office")
    return str(draft.assume("office", text, middle.name, INSTRUMENTS.by_name["tag"]))


def _assume_driving(draft: Draft, furthest: float) -> None:
    text, column = _("Driving speed between instruments, in km/h; empty to walk"), SITE_SETTINGS.by_name["driving_km_h"]
    speed = draft.assume("driving_km_h", text, str(_USUAL_KM_H) if furthest > _DRIVEN_FROM_M else "", column)
    if speed is not None:
        entry = draft.touch(SITE_SETTINGS, draft.site, Record(text, None, {}))
        draft.fill(SITE_SETTINGS, entry, {"driving_km_h": speed})
