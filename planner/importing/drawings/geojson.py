"""GeoJSON: lines become galleries, and points with a tag become instruments."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from pyproj import CRS

from planner.importing import limits
from planner.importing.cells import Cell, keyword, plain
from planner.importing.decoding import decode
from planner.importing.drawings import grids
from planner.importing.drawings.lines import METRES_IN, Drawing, Line, coordinate, kind_in, refuse_too_much
from planner.importing.drawings.segments import Array
from planner.importing.numbers import read_number, readings
from planner.importing.options import ImportOptions
from planner.importing.records import Record
from planner.importing.report import FilePlace, Report, UnreadableError
from planner.importing.schema import AXES, GALLERIES, INSTRUMENTS, Column
from planner.importing.sources import Source
from planner.importing.values import Convention, read_flag, read_name, read_value
from planner.importing.vocabulary import CHOICES, HEADINGS, VAGUE_PLACES
from planner.models.site import Point
from routing.words import figure

_LEVEL_KEYS = ("level", "floor", "z order", "nivel", "piso", "andar")
_OF_INSTRUMENTS = (*HEADINGS["type"], *HEADINGS["calendar"], "tag")
_BRACKETS = 5 * limits.POINTS
_SURELY_DEGREES, _WIDEST_DEGREES = 2.0, 5.0  # no dam is two metres long, and no site five degrees


def read_geojson(source: Source, options: ImportOptions, report: Report) -> Drawing:
    document = _parse(decode(source, options.encoding, report))
    features = document.get("features") if "features" in document else [document]
    if not isinstance(features, list) or not (document.keys() & {"features", "geometry", "coordinates", "geometries"}):
        if not source.from_folder:
            raise UnreadableError(_("This is not GeoJSON: it has no list of features."))
        features = []
    drawing, skipped, crs = Drawing(source.name), Counter[str](), _declared(document.get("crs"), options)
    height_unit = grids.metres_up(crs) if crs else METRES_IN.get(options.units, 1.0)
    for number, feature in enumerate(features, 1):
        place = _("%(file)s, feature %(number)d") % {"file": source.name, "number": number}
        refuse_too_much(number // 3, drawing.point_count)
        try:
            _Feature(feature, document, place, source.stem, height_unit, options, report).add_to(drawing, skipped)
        except UnreadableError as error:
            report.error(FilePlace(place), str(error))
            if report.full or len(drawing.lines) > limits.LINES or drawing.point_count > limits.POINTS:
                break
    for kind, count in skipped.items():
        report.notice(
            FilePlace(source.name), _("Left out: %(count)d of the kind %(kind)s.") % {"count": count, "kind": kind}
        )
    if places := drawing.places():
        drawing.crs = _system_of(grids.level_points(places), crs and grids.level_part(crs), options, source, report)
        if crs and drawing.crs is None:
            drawing.move(grids.level_points(places) * grids.metres_across(crs))
    return drawing


def _parse(text: str) -> dict[str, Any]:
    if text.count("[") + text.count("{") > _BRACKETS:
        refuse_too_much(0, _BRACKETS)
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        problem = _("This is not valid JSON: %(cause)s, at line %(line)d, character %(column)d.")
        raise UnreadableError(problem % {"cause": error.msg, "line": error.lineno, "column": error.colno}) from None
    except (RecursionError, ValueError):
        raise UnreadableError(_("This is not GeoJSON: it is nested too deeply, or has a number too long.")) from None
    return document if isinstance(document, dict) else {"features": document}


class _Feature:
    def __init__(
        self,
        feature: Any,
        document: Any,
        place: str,
        layer: str,
        height_unit: float,
        options: ImportOptions,
        report: Report,
    ) -> None:
        if not isinstance(feature, dict):
            raise UnreadableError(_("This is not a GeoJSON feature."))
        self.place, self.height_unit, self.options, self.report = place, height_unit, options, report
        self.geometry = feature.get("geometry", feature)
        properties = feature.get("properties")
        inherited = {key: value for key, value in document.items() if keyword(key) in _LEVEL_KEYS}
        given = {**inherited, "levels": feature.get("levels"), **(properties if isinstance(properties, dict) else {})}
        self.properties = {keyword(key): value for key, value in given.items() if value not in (None, "")}
        self.layer = read_name(self._get("layer", "camada")) or layer

    def add_to(self, drawing: Drawing, skipped: Counter[str]) -> None:
        shapes = list(_shapes(self.geometry))
        if sum(kind == "LineString" for kind, _coordinates in shapes) > 1:
            for key in "length m", "length ft":  # of all parts together, so each is measured
                self.properties.pop(key, None)
        for kind, coordinates in shapes:
            if coordinates == []:
                self.report.notice(FilePlace(self.place), _("Left out: its geometry is empty."))
            elif kind == "LineString":
                drawing.layers[self.layer] = drawing.layers.get(self.layer, 0) + 1
                if self.options.layers is None or plain(self.layer) in map(plain, self.options.layers):
                    drawing.add(self._line(coordinates))
            elif kind == "Point" and self._is_office():
                drawing.offices += self._points([coordinates])
            elif kind == "Point" and self._get(*HEADINGS["tag"]) is not None and self._get(*_OF_INSTRUMENTS):
                drawing.instruments.append(self._instrument(self._points([coordinates])[0]))
            else:
                skipped[kind] += 1

    def _get(self, *keys: str) -> Cell:
        value: Cell = next((self.properties[key] for key in keys if key in self.properties), None)
        if isinstance(value, list | dict):
            raise UnreadableError(_("The property %s must be a single value.") % keys[0])
        return (value.strip() or None) if isinstance(value, str) else value

    def _is_office(self) -> bool:
        flag = self._get(*HEADINGS["office"])
        return read_flag(flag) if flag is not None else keyword(str(self._get("name", "nome"))) in HEADINGS["office"]

    def _line(self, coordinates: Any) -> Line:
        if not isinstance(coordinates, list) or len(coordinates) < 2:
            raise UnreadableError(_("A line needs at least two points."))
        refuse_too_much(0, len(coordinates))
        values: dict[str, Any] = kind_in(self.layer)
        if "kind" in self.properties:
            values |= self._values([GALLERIES.by_name["kind"]])
        elif (word := keyword(str(self._get(*HEADINGS["kind"]) or ""))) in CHOICES["kind"]:
            values["kind"] = CHOICES["kind"][word]
        # OpenStreetMap's words
        way = str(self._get(*HEADINGS["one_way"])).lower()
        if is_against := way in ("-1", "-1.0", "reverse", "backward"):
            self.properties["one way"] = True
        elif way in ("reversible", "alternating"):
            self.properties["one way"] = False
        values |= self._values([GALLERIES.by_name["one_way"], GALLERIES.by_name["notes"]])
        for unit in "ft", "m":  # a plain "length" is often one that a GIS measured, in degrees
            if f"length {unit}" in self.properties:
                values["length_m"] = read_number(self._get(f"length {unit}"), self.options.decimal, "m", unit)
        name = read_name(self._get("name", "nome", "gallery", "galeria")) or ""
        return Line(self.place, self.layer, self._points(coordinates)[:: -1 if is_against else 1], name, values)

    def _instrument(self, point: Point) -> Record:
        values = self._values(
            [
                column
                for column in INSTRUMENTS.columns
                if column.name not in ("chainage_m", "elevation", "reading_seconds", *AXES)
            ]
        )
        values |= dict(zip(("x", "y", "elevation"), point, strict=True))
        return Record(self.place, None, values, title=self.layer, units={"x": "m"})

    def _values(self, columns: list[Column]) -> dict[str, Any]:
        convention = Convention(self.options.decimal, self.options.date_order)
        cells = {one: self._get(*(key for key in HEADINGS[one.name] if key not in VAGUE_PLACES)) for one in columns}
        return {column.name: read_value(cell, column, convention) for column, cell in cells.items() if cell is not None}

    def _points(self, coordinates: list[Any]) -> list[Point]:
        if not all(isinstance(point, list) and len(point) >= 2 for point in coordinates):
            raise UnreadableError(_("Each point needs two or three numbers."))
        scale = METRES_IN.get(self.options.units, 1.0)
        heights = self._heights(len(coordinates))
        # Programs that must write a third number write 0.
        drawn = any(len(point) > 2 and point[2] for point in coordinates) or heights[0] is None
        return [
            (
                coordinate(p[0], scale),
                coordinate(p[1], scale),
                _height(p[2], self.height_unit) if drawn and p[2:] else height,
            )
            for p, height in zip(coordinates, heights, strict=True)
        ]

    def _heights(self, count: int) -> list[float | None]:
        """From an elevation, or from the level of the feature or of each of its points."""
        for unit in "m", "ft", "":
            if (elevation := self._get(*(f"{name} {unit}".strip() for name in HEADINGS["elevation"]))) is not None:
                is_bare = not (unit or readings(str(elevation))[1] or self.options.units)
                metres = read_number(elevation, self.options.decimal, "m", unit)
                return [coordinate(metres, abs(self.height_unit) if is_bare else 1.0)] * count
        levels = self.properties.get("levels")
        if levels is None:
            levels = [self._get(*_LEVEL_KEYS)] * count
        if not isinstance(levels, list) or len(levels) not in (2, count):
            raise UnreadableError(_("Give one of the levels for each point, or one for each end."))
        if all(level is None for level in levels):
            return [None] * count
        heights = [
            coordinate(read_number(level, self.options.decimal), self.options.level_height_m) for level in levels
        ]
        notice = _("Levels are taken to be %s m apart. You can choose another height.")
        notice %= figure(self.options.level_height_m, "g")
        if not any(message.text == notice for message in self.report.notices):
            self.report.notice(FilePlace(), notice)
        if len(heights) == count:
            return [*heights]
        return [heights[0] + (heights[1] - heights[0]) * index / (count - 1) for index in range(count)]


def _shapes(geometry: Any, nested: bool = False) -> Iterator[tuple[str, Any]]:
    kind = geometry.get("type") if isinstance(geometry, dict) else None
    if geometry is None:
        yield _("no geometry"), None
    elif kind == "MultiLineString" and isinstance(geometry.get("coordinates"), list):
        yield from (("LineString", part) for part in geometry["coordinates"] or [[]])
    elif kind == "GeometryCollection" and isinstance(geometry.get("geometries"), list) and not nested:
        yield from (shape for part in geometry["geometries"] for shape in _shapes(part, nested=True))
    elif kind in ("LineString", "Point", "MultiPoint", "Polygon", "MultiPolygon"):
        yield kind, geometry.get("coordinates")
    else:
        raise UnreadableError(_("The geometry has no known type, or no coordinates."))


def _height(value: Any, unit: float) -> float:
    return coordinate(value, abs(unit)) * (1 if unit > 0 else -1)


def _declared(member: Any, options: ImportOptions) -> CRS | None:
    """The `crs` member that older GeoJSON, and many GIS programs, write. Units that the user chooses overrule it."""
    if member is None or options.units not in ("", "degrees"):
        return None
    properties = member.get("properties") if isinstance(member, dict) else None
    name = properties.get("name", f"EPSG:{properties.get('code')}") if isinstance(properties, dict) else member
    try:
        crs = grids.system_named(str(name))
    except UnreadableError:
        if options.units:
            return None
        raise
    return crs if crs.is_geographic or not options.units else None


def _system_of(places: Array, crs: CRS | None, options: ImportOptions, source: Source, report: Report) -> CRS | None:
    """None for plain lengths, which lie nowhere in particular."""
    could_be_degrees, width = (np.abs(places) <= (180, 90)).all(), np.ptp(places, axis=0).max()
    if options.units == "degrees" or (crs and crs.is_geographic):
        if could_be_degrees and width <= _WIDEST_DEGREES:
            return crs or grids.WGS84
        problem = _("These are not the longitudes and latitudes of one site. Choose the drawing's units.")
        if (np.abs(places) <= (90, 180)).all() and width <= _WIDEST_DEGREES:
            problem = _("Longitude and latitude seem swapped: GeoJSON has the longitude first.")
        raise UnreadableError(problem, option="units")
    if options.units:
        return None
    around_origin = (places.min(axis=0) <= 0).all() and (places.max(axis=0) >= 0).all()  # which is in the ocean
    if could_be_degrees and not crs and width <= (_SURELY_DEGREES / 4 if around_origin else _SURELY_DEGREES):
        return grids.WGS84
    widest = 2 * _WIDEST_DEGREES if (places % 1).any() else _WIDEST_DEGREES
    if could_be_degrees and not around_origin and width <= widest:
        problem = _("These coordinates could be metres, or longitudes and latitudes. Choose the drawing's units.")
        raise UnreadableError(problem, option="units")
    if crs:
        return crs if grids.lies_in(crs, places[0]) else None  # a GIS names its project's grid for any sketch
    given = grids.SiteGrid(options.crs, "", report).given
    if given and grids.metres_across(given) != 1:
        raise UnreadableError(_("The grid is not in metres. Choose the drawing's units."), option="units")
    report.notice(FilePlace(source.name), _("The coordinates are taken as metres. You can choose other units."))
    return None
