"""Longitude and latitude to metres. A UTM grid needs no origin, so that separate imports of one site fit together."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from django.utils.translation import gettext as _
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from planner.importing.drawings.lines import Drawing, coordinate
from planner.importing.report import UnreadableError, quoted
from planner.models.site import Point

Projection = Callable[[float, float], tuple[float, float]]
_DEGREES = "EPSG:4326"
_SAME_SITE_M = 50_000


def grid_for(longitude: float, latitude: float, chosen: str, known: Point | None) -> Projection:
    """The user's grid, else the UTM zone in which the site's known point lies, else the zone of this place."""
    if chosen:
        crs = _crs(chosen)
        if not crs.is_projected or crs.axis_info[0].unit_conversion_factor != 1:
            raise UnreadableError(_("%s is not a grid in metres.") % quoted(chosen))
        return _transform(_DEGREES, crs)
    zone = int((longitude + 180) // 6)
    halves = (32601, 32701) if latitude >= 0 else (32701, 32601)
    codes = [half + (zone + step) % 60 for half in halves for step in (0, -1, 1)]
    for code in codes:
        grid = _transform(_DEGREES, f"EPSG:{code}")
        if known is None or math.dist(grid(longitude, latitude), known[:2]) < _SAME_SITE_M:
            return grid
    raise UnreadableError(
        _(
            "These longitudes and latitudes lie far from the site's junctions, which must be in another grid. "
            "Give that grid's EPSG code, or give the coordinates in the site's own metres."
        )
    )


def move(drawing: Drawing, projection: Projection, height_scale: float = 1.0) -> None:
    def moved(point: Point) -> Point:
        x, y = projection(point[0], point[1])
        return coordinate(x), coordinate(y), None if point[2] is None else point[2] * height_scale

    drawing.offices = list(map(moved, drawing.offices))
    for line in drawing.lines:
        line.points = list(map(moved, line.points))
    for values in (record.values for record in drawing.instruments):
        values["x"], values["y"], values["elevation"] = moved((values["x"], values["y"], values["elevation"]))


def apply_declared(drawing: Drawing, member: Any, chosen: str) -> None:
    """Follow the `crs` member that older GeoJSON, and many GIS programs, write."""
    crs = _declared(member)
    operation = crs.coordinate_operation
    stretched = (
        operation is not None and "Mercator" in operation.method_name and "Transverse" not in operation.method_name
    )
    if crs.is_geographic:
        drawing.degrees = True
    elif stretched or chosen:  # a web map's metres are too long, the more so towards the poles
        move(drawing, _transform(crs, _DEGREES))
        drawing.degrees = True
    else:
        scale = crs.axis_info[0].unit_conversion_factor
        move(drawing, lambda x, y: (x * scale, y * scale), scale)


def is_projected(member: Any) -> bool:
    try:
        return member is not None and not _declared(member).is_geographic
    except UnreadableError:
        return False


def _declared(member: Any) -> CRS:
    properties = member.get("properties") if isinstance(member, dict) else None
    name = properties.get("name", f"EPSG:{properties.get('code')}") if isinstance(properties, dict) else member
    return _crs(str(name))


def _crs(name: str) -> CRS:
    # Only a code is looked up: a PROJ string could name files on this machine.
    code = name.replace("/", ":").rpartition(":")[2]
    try:
        if code == "CRS84" or (code.isascii() and code.isdigit()):
            return CRS(_DEGREES if code == "CRS84" else f"EPSG:{code}")
    except ProjError:
        pass
    raise UnreadableError(_("The coordinate system %s is not known. Choose the drawing's units.") % quoted(name))


def _transform(source: CRS | str, target: CRS | str) -> Projection:
    try:
        transformer = Transformer.from_crs(source, target, always_xy=True)
    except ProjError:
        raise UnreadableError(_("These coordinates cannot be converted. Choose the drawing's units.")) from None
    return lambda x, y: transformer.transform(x, y)
