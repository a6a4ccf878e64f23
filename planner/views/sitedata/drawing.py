"""A site's present data as the map draws it (static/js/sitedata/drawing.js)."""

from __future__ import annotations

from typing import Any

from django.db import models

from planner.layout import Layout, positions
from planner.models import Gallery, Site


def key_of(record: models.Model) -> str:
    return f"{record._meta.model_name}-{record.pk}"


def site_drawing(site: Site) -> dict[str, Any]:
    junctions = list(site.junctions.all())
    galleries = list(site.galleries.select_related("start", "end"))
    layout = positions(
        {junction.name: (junction.x, junction.y, junction.elevation) for junction in junctions},
        [(gallery.start.name, gallery.end.name, gallery.length) for gallery in galleries],
    )
    instruments = site.instruments.values("id", "gallery", "junction", name=models.F("tag"), at=models.F("chainage_m"))
    return {
        "schematic": layout.schematic,
        "office": next((layout.points[junction.name] for junction in junctions if junction.office), None),
        "junctions": [{"id": j.pk, "name": j.name, "point": layout.points[j.name]} for j in junctions],
        "galleries": [_gallery(gallery, layout) for gallery in galleries],
        "instruments": list(instruments),
    }


def _gallery(gallery: Gallery, layout: Layout) -> dict[str, Any]:
    first, last = layout.points[gallery.start.name], layout.points[gallery.end.name]
    bends = [] if layout.schematic else gallery.bend_points
    rise = (last[2] - first[2]) / (len(bends) + 1)
    between = [(x, y, first[2] + rise * step if z is None else z) for step, (x, y, z) in enumerate(bends, start=1)]
    path = [first, *between, last]
    return {"id": gallery.pk, "name": gallery.name, "kind": gallery.kind, "length": gallery.length, "path": path}
