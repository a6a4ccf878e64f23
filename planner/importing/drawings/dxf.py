"""DXF: the lines, polylines, arcs and splines of the chosen layers of the model space, and of the blocks in it."""

from __future__ import annotations

import io
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from ezdxf import recover
from ezdxf.audit import AuditError
from ezdxf.document import Drawing as Document
from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.math import Matrix44

from planner.importing import limits
from planner.importing.cells import plain
from planner.importing.decoding import marked_encoding
from planner.importing.drawings.dxf_shapes import points_of
from planner.importing.drawings.grids import WGS84
from planner.importing.drawings.lines import METRES_IN, Drawing, Line, coordinate, kind_in
from planner.importing.options import ImportOptions
from planner.importing.report import FilePlace, Report, UnreadableError, quoted
from planner.importing.sources import Source
from planner.importing.values import read_name
from planner.models.site import Point
from routing.words import number

_LINES = ("LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE")
_UNITS = {0: "m", 1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 21: "us-ft"}  # by the header's $INSUNITS
_CURVE_ERROR_M = 0.01
_METRES_IN_A_DEGREE = 111_000
_SYMBOL_M = 3.0  # a closed shape in a block, no wider than this, marks something
_SMALLEST_M, _SMALLEST_SCALED_M, _LARGEST_M = 2.0, 20.0, 50_000.0  # of a site, before the header's units are doubted
_DEEPEST = 20  # blocks within blocks
_MOST_ENTITIES = 1_000_000


class _Shape(NamedTuple):
    """An entity as it stands in the model space."""

    entity: Any
    layer: str
    placing: Matrix44 | None  # of one in a block
    is_invisible: bool


def read_dxf(source: Source, options: ImportOptions, report: Report) -> Drawing:
    try:
        document = _load(source.content, FilePlace(source.name), report)
        space = _Space(document)
        shapes = list(space.shapes(document.modelspace()))
    except UnreadableError:
        raise
    except Exception as error:  # ezdxf meets damage with errors of many kinds
        problem = _("This is not a DXF drawing, or it is damaged. Export it again from the CAD program as DXF.")
        raise UnreadableError(problem) from error
    units = options.units or _header_units(document.header.get("$INSUNITS", 0), source, report)
    drawing = Drawing(source.name, crs=WGS84 if units == "degrees" else None)
    drawing.layers = dict(Counter(one.layer for one in shapes if _is_line(one.entity) and not one.is_invisible))
    chosen = _chosen_layers(drawing, space.hidden, options, report)
    left_out = Counter[str]()
    for shape in (shape for shape in shapes if plain(shape.layer) in chosen):
        if why := _add(shape, drawing, units, report):
            left_out[why] += 1
    for why, count in left_out.items():
        report.notice(FilePlace(source.name), _("Left out: %(count)d %(why)s.") % {"count": count, "why": why})
    if not options.units and drawing.lines:
        _question_size(drawing, units)
    return drawing


class _Space:
    def __init__(self, document: Any) -> None:
        self.count = 0
        self.frozen = {plain(_name(one.dxf.name)) for one in document.layers if one.is_frozen()}
        self.hidden = self.frozen | {plain(_name(one.dxf.name)) for one in document.layers if one.is_off()}

    def shapes(self, entities: Iterable[Any], outer: _Shape | None = None, depth: int = 0) -> Iterator[_Shape]:
        for entity in entities:
            self._spend(depth)
            layer = _name(entity.dxf.layer) if entity.dxf.is_supported("layer") else "0"
            if outer and (layer == "0" or plain(outer.layer) in self.frozen):
                layer = outer.layer  # as CAD programs show it
            is_invisible = bool(outer and outer.is_invisible) or bool(
                entity.dxf.is_supported("invisible") and entity.dxf.invisible
            )
            shape = _Shape(entity, layer, outer and outer.placing, is_invisible)
            block = entity.block() if entity.dxftype() == "INSERT" else None
            if block is None or block.block_record.is_xref:
                yield shape
                continue
            self._spend(depth, entity.dxf.row_count * entity.dxf.column_count)
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                placing = copy.matrix44() @ shape.placing if shape.placing else copy.matrix44()
                yield from self.shapes(block, shape._replace(placing=placing), depth + 1)

    def _spend(self, depth: int, count: int = 1) -> None:
        self.count += max(1, count)
        if depth > _DEEPEST or self.count > _MOST_ENTITIES:
            raise UnreadableError(_("The blocks hold too much, or hold themselves. Export only the galleries."))


def _name(text: str) -> str:
    return read_name(decode_mif_to_unicode(decode_dxf_unicode(str(text)))) or "0"


def _chosen_layers(drawing: Drawing, hidden: set[str], options: ImportOptions, report: Report) -> set[str]:
    """A CAD drawing holds much that is no gallery, so the user chooses where several layers show lines."""
    if options.layers is not None:
        return set(map(plain, options.layers))
    shown = [layer for layer in drawing.layers if plain(layer) not in hidden] or list(drawing.layers)
    drawing.pick_layers = len(shown) > 1
    if others := [layer for layer in drawing.layers if layer not in shown and not drawing.pick_layers]:
        notice = _("Left out: layers that are switched off or frozen: %s. Choose them if they hold galleries.")
        report.notice(FilePlace(drawing.name), notice % ", ".join(map(quoted, others[:20])))
    return set() if drawing.pick_layers else set(map(plain, shown))


def _add(shape: _Shape, drawing: Drawing, units: str, report: Report) -> str:
    """Why it is left out, if it is."""
    entity = shape.entity
    if entity.dxftype() == "INSERT":
        return _("of the blocks, which lie in another file. Bind them in the CAD program if they hold galleries")
    if not _is_line(entity):
        return _("of the kind %s") % entity.dxftype()
    if shape.is_invisible:
        return _("invisible, of the kind %s") % entity.dxftype()
    place = f"{drawing.name}, {shape.layer}, {entity.dxftype()} {entity.dxf.handle}"
    try:
        points = _points(shape, units)
    except UnreadableError as error:
        report.error(FilePlace(place), str(error))
        return ""
    is_closed = len(points) > 2 and math.dist(points[0][:2], points[-1][:2]) < _CURVE_ERROR_M
    if shape.placing and is_closed and units != "degrees" and _width(points) < _SYMBOL_M:
        return _("of the small closed shapes in blocks, taken for symbols")
    drawing.add(Line(place, shape.layer, points, values=kind_in(shape.layer)))
    return ""


def _load(content: bytes, place: FilePlace, report: Report) -> Any:
    if content.startswith(b"AutoCAD Binary DXF"):
        return Document.load(binary_tags_loader(content))
    if encoding := marked_encoding(content):
        content = content.decode(encoding).lstrip("\ufeff").encode()
    content = b"\n".join(line.rstrip() for line in content.splitlines())
    # Recovery copes with the quirks of other programs' files, but would also guess at damage and say nothing.
    document, auditor = recover.read(io.BytesIO(content))
    guessed = {AuditError.INVALID_FLOATING_POINT_VALUE, AuditError.INVALID_INTEGER_VALUE}
    if b"EOF" not in content[-200:] or any(entry.code in guessed for entry in (*auditor.fixes, *auditor.errors)):
        raise ValueError("The file is cut short, or has a damaged number.")
    if auditor.fixes:
        notice = _("The file has faults, and damaged shapes may be left out. Check the galleries. The first fault: %s")
        report.notice(place, notice % quoted(auditor.fixes[0].message))
    return document


def _header_units(code: int, source: Source, report: Report) -> str:
    if code not in _UNITS:
        raise UnreadableError(_("Choose the drawing's units: one of %s.") % ", ".join(METRES_IN), option="units")
    if code != 6:
        notice = _("The drawing's units are taken as %s. Check its size, and choose other units if it is wrong.")
        report.notice(FilePlace(source.name), notice % _UNITS[code])
    return _UNITS[code]


def _question_size(drawing: Drawing, units: str) -> None:
    """CAD programs write the units of their template, whatever was meant."""
    points = [point for line in drawing.lines for point in line.points]
    width = max(_width(points), _span(point[2] or 0.0 for point in points))
    if width and not (_SMALLEST_M if units == "m" else _SMALLEST_SCALED_M) <= width <= _LARGEST_M:
        problem = _("Taken as %(units)s, the drawing is %(width)s m wide. Is that right? Choose the drawing's units.")
        raise UnreadableError(problem % {"units": units, "width": number(width)}, option="units")


def _width(points: list[Point]) -> float:
    return max(_span(point[0] for point in points), _span(point[1] for point in points))


def _span(values: Iterable[float]) -> float:
    ordered = sorted(values) or [0.0]
    return ordered[-1] - ordered[0]


def _is_line(entity: Any) -> bool:
    kind = entity.dxftype()
    return kind in _LINES and (kind != "POLYLINE" or entity.is_2d_polyline or entity.is_3d_polyline)


def _points(shape: _Shape, units: str) -> list[Point]:
    scale, placing = METRES_IN.get(units, 1.0), shape.placing
    try:
        stretch = max(placing.ux.magnitude, placing.uy.magnitude, placing.uz.magnitude) if placing else 1.0
        points = points_of(shape.entity, _CURVE_ERROR_M / METRES_IN.get(units, _METRES_IN_A_DEGREE) / stretch)
    except Exception as error:
        raise UnreadableError(_("The shape is damaged. Draw it again.")) from error
    if len(points) > limits.POINTS:
        raise UnreadableError(_("The shape is too large. Check the drawing's units."), option="units")
    placed = placing.transform_vertices(points) if placing else points
    return [(coordinate(x, scale), coordinate(y, scale), round(coordinate(z, scale), 6)) for x, y, z in placed]
