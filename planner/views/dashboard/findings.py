"""Open findings, placed on a plan's map."""

from __future__ import annotations

from typing import Any

from django.urls import reverse

from planner.models import FieldFinding, Site
from planner.schedule.geometry import point_along
from planner.schedule.types import Point
from planner.views.dashboard.planned import PlannedWeek

_MOST = 200


def mapped_findings(site: Site, week: PlannedWeek) -> list[dict[str, Any]]:
    """What static/js/map/findings.js draws. One with no place on this map is only listed."""
    page = reverse("findings", args=[site.pk])
    findings = site.findings.filter(closed_on=None).select_related("instrument", "gallery", "junction")[:_MOST]
    return [
        {"point": point, "text": str(finding), "url": f"{page}#finding-{finding.pk}"}
        for finding in findings
        if (point := _point(finding, week))
    ]


def _point(finding: FieldFinding, week: PlannedWeek) -> Point | None:
    drawn = week.schedule.map
    if finding.gallery is None or (name := finding.gallery.name) not in drawn.galleries:
        return drawn.junctions.get(finding.junction.name) if finding.junction else None
    chainage = finding.instrument.chainage_m if finding.instrument else None
    length = week.snapshot.galleries[name].length
    return point_along(drawn.galleries[name].path, chainage / length if chainage is not None and length else 0.5)
