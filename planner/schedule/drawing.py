"""A week's network and rounds as the maps in the browser take them."""

from __future__ import annotations

from typing import Any

from django.utils.translation import gettext as _

from planner.schedule.types import Point, Round, SiteMap
from routing.words import number


def turn_text(chainage: float) -> str:
    return _("Turn back at chainage %s m") % number(chainage)


def network_data(drawn: SiteMap) -> dict[str, Any]:
    """For static/js/map/site-map.js."""
    galleries = [
        {"name": gallery.name, "kind": gallery.kind, "path": [_short(point) for point in gallery.path]}
        for gallery in drawn.galleries.values()
    ]
    return {"galleries": galleries, "office": drawn.junctions[drawn.office], "schematic": drawn.schematic}


def route_data(round_: Round, drawn: SiteMap) -> dict[str, Any]:
    """For `withPaths` in static/js/map/routes.js. A leg names its gallery by number, and has a path if it is a part."""
    numbers = {name: number for number, name in enumerate(drawn.galleries)}
    return {
        "date": round_.date.isoformat(),
        "reader": round_.reader,
        "legs": [
            (numbers[leg.gallery], leg.forwards, leg.stop, *([list(map(_short, leg.path))] if leg.is_part else []))
            for leg in round_.legs
        ],
        "turns": [
            {"point": _short(leg.path[-1]), "text": f"{leg.gallery}: {turn_text(leg.turn_at_m)}"}
            for leg in round_.legs
            if leg.turn_at_m is not None
        ],
        "stops": [{"number": s.number, "place": s.place, "point": _short(s.point)} for s in round_.stops],
    }


def _short(point: Point) -> list[float]:
    return [round(value, 2) for value in point]
