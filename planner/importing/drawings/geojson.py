"""GeoJSON: lines become galleries, and points with a tag become instruments."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from planner.importing import limits
from planner.importing.cells import Cell, keyword, plain
from planner.importing.decoding import decode
from planner.importing.drawings import projection
from planner.importing.drawings.lines import METRES_IN, Drawing, Line, coordinate, kind_in, refuse_too_much
from planner.importing.numbers import read_number
from planner.importing.options import ImportOptions
from planner.importing.records import Record
from planner.importing.report import Place, Report, UnreadableError
from planner.importing.schema import GALLERIES, INSTRUMENTS, Column
from planner.importing.sources import Source
from planner.importing.values import Convention, read_flag, read_name, read_value
from planner.importing.vocabulary import CHOICES, HEADINGS
from planner.models.site import Point

_LEVEL_KEYS = ("level", "floor", "z order", "nivel", "piso", "andar")
_BRACKETS = 5 * limits.POINTS
_DEGREES_WIDE = 0.5  # no dam is half a metre long, or half a degree


def read_geojson(source: Source, options: ImportOptions, report: Report) -> Drawing:
    document = _parse(decode(source, options.encoding, report))
    features = document.get("features") if "features" in document else [document]
    if not isinstance(features, list) or not (document.keys() & {"features", "geometry", "coordinates", "geometries"}):
        if not source.from_folder:
            raise UnreadableError(_("This is not GeoJSON: it has no list of features."))
        features = []
    drawing, skipped = Drawing(source.name), Counter[str]()
    for number, feature in enumerate(features, 1):
        place = _("%(file)s, feature %(number)d") % {"file": source.name, "number": number}
        refuse_too_much(number // 3, drawing.point_count)
        try:
            _Feature(feature, document, place, source.stem, options, report).add_to(drawing, skipped)
        except UnreadableError as error:
            report.error(Place(place), str(error))
            if report.full or len(drawing.lines) > limits.LINES or drawing.point_count > limits.POINTS:
                break
    for kind, count in skipped.items():
        report.notice(
            Place(source.name), _("Left out: %(count)d of the kind %(kind)s.") % {"count": count, "kind": kind}
        )
    _settle_units(drawing, document.get("crs"), options, report)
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
    def __init__(self, feature: Any, document: Any, place: str, layer: str, options: ImportOptions, report: Report):
        if not isinstance(feature, dict):
            raise UnreadableError(_("This is not a GeoJSON feature."))
        self.place, self.options, self.report = place, options, report
        self.geometry = feature.get("geometry", feature)
        properties = feature.get("properties")
        inherited = {key: value for key, value in document.items() if keyword(key) in _LEVEL_KEYS}
        given = {**inherited, "levels": feature.get("levels"), **(properties if isinstance(properties, dict) else {})}
        self.properties = {keyword(key): value for key, value in given.items() if value not in (None, "")}
        self.layer = read_name(self._get("layer", "camada")) or layer

    def add_to(self, drawing: Drawing, skipped: Counter[str]) -> None:
        shapes = list(_shapes(self.geometry))
        if sum(kind == "LineString" for kind, _coordinates in shapes) > 1:
            self.properties.pop("length m", None)  # it is the length of all parts together, so each is measured
        for kind, coordinates in shapes:
            if kind == "LineString":
                drawing.layers[self.layer] = drawing.layers.get(self.layer, 0) + 1
                if self.options.layers is None or plain(self.layer) in map(plain, self.options.layers):
                    drawing.add(self._line(coordinates))
            elif kind == "Point" and self._is_office():
                drawing.offices += self._points([coordinates])
            elif kind == "Point" and self._get(*HEADINGS["tag"]) is not None and self._get(*HEADINGS["type"], "tag"):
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
        values |= self._values([GALLERIES.by_name["one_way"], GALLERIES.by_name["notes"]])
        if "length m" in self.properties:  # a plain "length" is often one that a GIS measured, in degrees
            values["length_m"] = read_number(self._get("length m"), self.options.decimal, "m")
        name = read_name(self._get("name", "nome", "gallery", "galeria")) or ""
        return Line(self.place, self.layer, self._points(coordinates), name, values)

    def _instrument(self, point: Point) -> Record:
        values = self._values([column for column in INSTRUMENTS.stored if column.name != "chainage_m"])
        return Record(self.place, None, values | dict(zip(("x", "y", "elevation"), point, strict=True)))

    def _values(self, columns: list[Column]) -> dict[str, Any]:
        convention = Convention(self.options.decimal, self.options.date_order)
        cells = {column: self._get(*HEADINGS[column.name]) for column in columns}
        return {column.name: read_value(cell, column, convention) for column, cell in cells.items() if cell is not None}

    def _points(self, coordinates: list[Any]) -> list[Point]:
        if not all(isinstance(point, list) and len(point) >= 2 for point in coordinates):
            raise UnreadableError(_("Each point needs two or three numbers."))
        scale = METRES_IN.get(self.options.units, 1.0)
        heights = self._heights(len(coordinates))
        # Programs that must write a third number write 0.
        drawn = any(len(point) > 2 and point[2] for point in coordinates) or heights[0] is None
        return [
            (coordinate(p[0], scale), coordinate(p[1], scale), coordinate(p[2], scale) if drawn and p[2:] else height)
            for p, height in zip(coordinates, heights, strict=True)
        ]

    def _heights(self, count: int) -> list[float | None]:
        """From an elevation, or from the level of the feature or of each of its points."""
        if (elevation := self._get(*HEADINGS["elevation"])) is not None:
            return [coordinate(read_number(elevation, self.options.decimal, "m"))] * count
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
        notice = _("Levels are taken to be %g m apart. You can choose another height.") % self.options.level_height_m
        if not any(message.text == notice for message in self.report.notices):
            self.report.notice(Place(), notice)
        if len(heights) == count:
            return [*heights]
        return [heights[0] + (heights[1] - heights[0]) * index / (count - 1) for index in range(count)]


def _shapes(geometry: Any, nested: bool = False) -> Iterator[tuple[str, Any]]:
    kind = geometry.get("type") if isinstance(geometry, dict) else None
    if geometry is None:
        yield _("no geometry"), None
    elif kind == "MultiLineString" and isinstance(geometry.get("coordinates"), list):
        yield from (("LineString", part) for part in geometry["coordinates"])
    elif kind == "GeometryCollection" and isinstance(geometry.get("geometries"), list) and not nested:
        yield from (shape for part in geometry["geometries"] for shape in _shapes(part, nested=True))
    elif kind in ("LineString", "Point", "MultiPoint", "Polygon", "MultiPolygon"):
        yield kind, geometry.get("coordinates")
    else:
        raise UnreadableError(_("The geometry has no known type, or no coordinates."))


def _settle_units(drawing: Drawing, crs: Any, options: ImportOptions, report: Report) -> None:
    points = [point for line in drawing.lines for point in line.points] + drawing.offices
    points += [(record.values["x"], record.values["y"], None) for record in drawing.instruments]
    if not points:
        return
    xs, ys = [point[0] for point in points], [point[1] for point in points]
    could_be_degrees = max(map(abs, xs)) <= 180 and max(map(abs, ys)) <= 90
    width = max(max(xs) - min(xs), max(ys) - min(ys))
    if options.units:
        drawing.degrees = options.units == "degrees"
    elif crs is not None:
        projection.apply_declared(drawing, crs, options.crs)
        could_be_degrees = could_be_degrees or projection.is_projected(crs)
    elif could_be_degrees and width < _DEGREES_WIDE:
        drawing.degrees = True
    else:
        report.notice(Place(drawing.name), _("The coordinates are taken as metres. You can choose other units."))
    if drawing.degrees and (not could_be_degrees or (width > 4 * _DEGREES_WIDE and not projection.is_projected(crs))):
        raise UnreadableError(_("These are not the longitudes and latitudes of one site. Choose the drawing's units."))
