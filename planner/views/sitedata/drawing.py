"""A site's present data as the map draws it (static/js/sitedata/drawing.js)."""

from __future__ import annotations

from typing import Any

from django.db import models

from planner.maps.layout import Layout, positions
from planner.models import Gallery, Site
from planner.schedule.geometry import point_along, sloped_bends


def key_of(record: models.Model) -> str:
    return f"{record._meta.model_name}-{record.pk}"


def site_drawing(site: Site) -> dict[str, Any]:
    junctions = list(site.junctions.all())
    galleries = list(site.galleries.select_related("start", "end"))
    layout = positions(
        {junction.name: (junction.x, junction.y, junction.elevation) for junction in junctions},
        [(gallery.start.name, gallery.end.name, gallery.length) for gallery in galleries],
    )
    drawn = {gallery.pk: _gallery(gallery, layout) for gallery in galleries}
    points = {junction.pk: layout.points[junction.name] for junction in junctions}
    instruments = [
        {"id": pk, "name": tag, "point": _point_in(drawn[gallery], chainage) if gallery else points[junction]}
        for pk, tag, gallery, junction, chainage in site.instruments.values_list(
            "pk", "tag", "gallery", "junction", "chainage_m"
        )
        if gallery in drawn or junction in points  # else added while this was being read
    ]
    return {
        "schematic": layout.schematic,
        "office": next((layout.points[junction.name] for junction in junctions if junction.office), None),
        "junctions": [{"id": j.pk, "name": j.name, "point": points[j.pk]} for j in junctions],
        "galleries": list(drawn.values()),
        "instruments": instruments,
    }


def _gallery(gallery: Gallery, layout: Layout) -> dict[str, Any]:
    first, last = layout.points[gallery.start.name], layout.points[gallery.end.name]
    bends = [] if layout.schematic else sloped_bends(gallery.bend_points, first, last)
    path = [first, *bends, last]
    return {"id": gallery.pk, "name": gallery.name, "kind": gallery.kind, "length": gallery.length, "path": path}


def _point_in(gallery: dict[str, Any], chainage: float | None) -> list[float]:
    share = chainage / gallery["length"] if chainage is not None and gallery["length"] else 0.5
    return [round(value, 2) for value in point_along(gallery["path"], share)]
