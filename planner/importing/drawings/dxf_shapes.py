"""A DXF entity as points on its true curve. ezdxf's paths would stand Bézier curves in for arcs, 0.03 % off."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, pairwise
from typing import Any

import numpy as np
from ezdxf.lldxf.const import VTX_SPLINE_FRAME_CONTROL_POINT
from ezdxf.math import ConstructionArc, Vec3, bulge_to_arc
from scipy.interpolate import BSpline

from planner.importing import limits

_HALVINGS = 12  # of a spline's span


def points_of(entity: Any, error: float) -> list[Vec3]:
    """No chord is further than `error` from the curve. Damage raises errors of many kinds."""
    return list(islice(_points(entity, error), limits.POINTS + 1))


def _points(entity: Any, error: float) -> Iterator[Vec3]:
    match entity.dxftype():
        case "LINE":
            yield from (entity.dxf.start, entity.dxf.end)
        case "ARC" | "CIRCLE":
            yield from entity.flattening(min(error, abs(entity.dxf.radius) / 1000)) if entity.dxf.radius else ()
        case "ELLIPSE":
            yield from entity.flattening(max(error, entity.dxf.major_axis.magnitude / 1e7))
        case "SPLINE":
            yield from _spline(entity.construction_tool(), error / 4)
        case "LWPOLYLINE":
            yield from _bulging(entity, entity.get_points("xyb"), entity.dxf.elevation, error)
        case _:
            # A smoothed polyline also lists the frame that it was fitted to.
            drawn = [one.dxf for one in entity.vertices if not one.dxf.flags & VTX_SPLINE_FRAME_CONTROL_POINT]
            if entity.is_3d_polyline:
                yield from (one.location for one in drawn + drawn[:1] * entity.is_closed)
            elif drawn:
                corners = [(one.location.x, one.location.y, one.bulge) for one in drawn]
                yield from _bulging(entity, corners, entity.dxf.elevation.z or drawn[0].location.z, error)


def _bulging(entity: Any, corners: list[Any], height: float, error: float) -> Iterator[Vec3]:
    def flat() -> Iterator[Any]:
        yield from corners[:1]
        for start, end in pairwise(corners + corners[:1] * entity.is_closed):
            if abs(start[2]) > 1e-6 and start[:2] != end[:2]:
                centre, first, last, radius = bulge_to_arc(start[:2], end[:2], start[2])
                arc = ConstructionArc(centre, radius, np.degrees(first), np.degrees(last))
                inner = list(islice(arc.flattening(min(error, radius / 1000)), limits.POINTS + 3))[1:-1]
                yield from inner if start[2] > 0 else reversed(inner)
            yield end

    plane = entity.ocs()
    return (plane.to_wcs(Vec3(point[0], point[1], height)) for point in flat())


def _spline(spline: Any, error: float) -> Iterator[Vec3]:
    """Only between the knots where it is defined. ezdxf runs over them all, which is wrong unless they are clamped."""
    frame, knots = np.array(spline.control_points), np.array(spline.knots())
    weights = np.array(spline.weights() or np.ones(len(frame)))[:, None]
    weighted = BSpline(knots, np.hstack([frame * weights, weights]), spline.degree)

    def at(places: Any) -> Any:
        return (found := weighted(places))[:, :3] / found[:, 3:]

    yield Vec3(at([knots[spline.degree]])[0])
    for start, end in pairwise(np.unique(knots[spline.degree : len(frame) + 1])):
        for halvings in range(1, _HALVINGS):
            points = at(np.linspace(start, end, 2 * 2**halvings + 1))
            if np.linalg.norm((points[:-2:2] + points[2::2]) / 2 - points[1::2], axis=1).max() <= error:
                break
        yield from map(Vec3, points[2::2])
