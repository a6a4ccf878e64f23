"""The coordinates in a sheet's rows, as the site's own metres."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from copy import copy
from functools import partial
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from scipy.spatial import KDTree

from planner.importing.draft import Draft
from planner.importing.drawings import grids
from planner.importing.drawings.lines import METRES_IN
from planner.importing.drawings.preparing import known_points, site_grid
from planner.importing.drawings.segments import Array
from planner.importing.numbers import UNITS
from planner.importing.options import ImportOptions
from planner.importing.records import Record
from planner.importing.report import UnreadableError
from planner.importing.schema import AXES
from planner.models.fields import MAX_COORDINATE

_ONE_SITE_M = 500_000
_DEGREES_WIDE = 2.0


def positions(
    draft: Draft, records: list[Record], options: ImportOptions
) -> Iterator[tuple[Record, tuple[float, float]]]:
    """A row that cannot be placed gets an error instead."""
    sheets: dict[tuple[str, tuple[str, ...]], list[Record]] = defaultdict(list)
    for record in records:
        given = next((pair for pair in (AXES[:2], AXES[2:]) if None not in map(record.values.get, pair)), None)
        if given:
            sheets[record.source if record.row else "", given].append(record)
        else:
            column = "x" if record.values.get("x") is not None else "longitude"
            record.fail(column, _("Give both x and y, or both longitude and latitude."), draft.report)
    placer = _Placer(draft, options)
    for (_source, axes), rows in sheets.items():
        try:
            yield from placer.place(rows, axes)
        except UnreadableError as error:
            rows[0].fail(axes[0], str(error), draft.report, error.option)
            for record in rows:
                record.failed.add(axes[0])


class _Placer:
    def __init__(self, draft: Draft, options: ImportOptions) -> None:
        self.report, self.options = draft.report, options
        self.grid, self.known = site_grid(draft, options), known_points(draft)

    def place(self, rows: list[Record], axes: tuple[str, ...]) -> Iterator[tuple[Record, tuple[float, float]]]:
        given = np.array([[row.values[axis] for axis in axes] for row in rows], dtype=float)
        in_degrees = axes[0] == "longitude" or self._are_degrees(given, rows[0])
        convert = self._from_degrees(given) if in_degrees else self._from_grid(given, rows)
        placed = convert(given)
        around = self.known if len(self.known) else np.median(np.nan_to_num(placed, posinf=0, neginf=0), axis=0)[None]
        limit = grids.SAME_SITE_M if len(self.known) else _ONE_SITE_M
        is_far = _distances(placed, around) > limit
        is_swapped = is_far & (_distances(convert(given[:, ::-1]), around) <= limit) if is_far.any() else is_far
        for row, point, far, swapped, raw in zip(rows, placed.tolist(), is_far, is_swapped, given, strict=True):
            if swapped:
                row.fail(axes[0], _swapped(in_degrees), self.report, "columns")
            elif in_degrees and (abs(raw[0]) > 180 or abs(raw[1]) > 90):
                row.fail(axes[0], _("Longitude runs from -180 to 180, and latitude from -90 to 90."), self.report)
            elif far and not (len(self.known) and abs(point[0]) + abs(point[1]) < MAX_COORDINATE):
                row.fail(axes[0], _("This lies far from the other instruments. Check its coordinates."), self.report)
            else:
                yield row, (point[0], point[1])

    def _are_degrees(self, given: Array, first: Record) -> bool:
        """Under x and y."""
        if first.units.get("x") or not (np.abs(given) <= 180).all():
            return False
        if self.options.units:
            return self.options.units == "degrees"
        is_near = len(self.known) and np.median(_distances(given, self.known)) < 1_000
        if is_near or np.ptp(given, axis=0).max() > _DEGREES_WIDE or not (given % 1).any():
            return False
        problem = _("These x and y could be metres, or longitudes and latitudes. Choose the units of the coordinates.")
        raise UnreadableError(problem, option="units")

    def _from_degrees(self, given: Array) -> Callable[[Array], Array]:
        valid = (np.abs(given) <= (180, 90)).all(axis=1)
        try:
            if not valid.any():
                raise UnreadableError(_("Longitude runs from -180 to 180, and latitude from -90 to 90."))
            self.grid.to_metres(given[valid], grids.WGS84, self.known)
        except UnreadableError:
            with suppress(UnreadableError):
                if (np.abs(given) <= (90, 180)).all() and (len(self.known) or not valid.any()) and not self.grid.given:
                    copy(self.grid).to_metres(given[:, ::-1], grids.WGS84, self.known)
                    error = UnreadableError(_swapped(in_degrees=True), option="columns")
            raise error from None
        return lambda points: self.grid.to_metres(points, grids.WGS84, self.known)

    def _from_grid(self, given: Array, rows: list[Record]) -> Callable[[Array], Array]:
        """They are metres, unless a heading or the user says otherwise, or only a drawing's grid makes them fit."""
        grid, unit = self.grid, rows[0].units.get("x", "")
        own = grid.given or grid.crs or (grids.system_named(grid.stored) if grid.stored else None)
        foot = grids.metres_across(own) if own else 1.0
        if unit:  # the two kinds of foot differ by metres, so far from a grid's origin
            return lambda points: points * (foot / UNITS[unit][1] if abs(foot - UNITS[unit][1]) < 1e-5 else 1.0)
        if not len(self.known):
            return lambda points: points * METRES_IN.get(self.options.units, foot)
        if np.median(_distances(given, self.known)) > grids.SAME_SITE_M:
            for crs in filter(None, [own, *grid.declared]):
                placed = grids.converted(given, crs, own) * foot if own else given
                if np.median(_distances(placed, self.known)) < grids.SAME_SITE_M:
                    for row in (row for row in rows if row.values.get("elevation") and not row.units.get("elevation")):
                        row.values["elevation"] *= grids.metres_up(crs)
                    return partial(_regridded, source=crs, target=own)
        return lambda points: points


def _regridded(points: Array, source: Any, target: Any) -> Array:
    return grids.converted(points, source, target) * grids.metres_across(target)


def _distances(points: Array, around: Array) -> Array:
    far = 10.0 * MAX_COORDINATE
    return np.asarray(KDTree(around).query(np.nan_to_num(points, nan=far, posinf=far, neginf=far))[0])


def _swapped(in_degrees: bool) -> str:
    if in_degrees:
        return _("Longitude and latitude seem swapped. Exchange them, or their headings.")
    return _("These x and y seem swapped: x runs east, and y north. Exchange them, or their headings.")
