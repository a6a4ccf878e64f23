"""Where a background lies under a site's own metres, as static/js/map/background.js takes it."""

from __future__ import annotations

from typing import Any

import numpy as np

from planner.models import Site

_WEB_MAP = "EPSG:3857"
_WORLD_M = 40_075_016.685578488  # its width and height
_MARGIN_M = 2_000


def picture_corners(size: list[int], anchors: list[list[float]]) -> list[list[float]]:
    """Top left, top right and bottom left. The picture is moved, turned and scaled to fit its two anchors."""
    width, height = size
    (one, there), (other, yonder) = (
        (complex(across * width, -down * height) / 100, complex(x, y)) for across, down, x, y in anchors
    )
    corners = (there + (corner - one) * (yonder - there) / (other - one) for corner in (0, width, -1j * height))
    return [[corner.real, corner.imag] for corner in corners]


def tile_fit(site: Site) -> dict[str, Any] | None:
    """Shares of a web map's width and height, as polynomials of the second degree in metres from the site's middle.

    None if the site lies nowhere in particular.
    """
    from pyproj import CRS, Transformer  # slow to load

    points = np.array(site.junctions.exclude(x=None).values_list("x", "y"), dtype=float)
    if not (site.crs and len(points)):
        return None
    middle, reach = (points.min(axis=0) + points.max(axis=0)) / 2, np.ptp(points, axis=0).max() + _MARGIN_M
    x, y = (axis.ravel() for axis in np.meshgrid(*[np.linspace(-1, 1, 5)] * 2))
    grid = CRS(site.crs)
    on_grid = (middle[:, None] + reach * np.array([x, y])) / grid.axis_info[0].unit_conversion_factor
    east, north = Transformer.from_crs(grid, _WEB_MAP, always_xy=True).transform(*on_grid)
    shares = 0.5 + np.column_stack([east, -north]) / _WORLD_M
    if not np.isfinite(shares).all():
        return None
    terms = np.linalg.lstsq(np.column_stack([x**0, x, y, x * x, x * y, y * y]), shares)[0]
    return {"middle": middle.tolist(), "reach": float(reach), "terms": terms.T.tolist()}
