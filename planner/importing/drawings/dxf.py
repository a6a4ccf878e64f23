"""DXF: the lines, polylines, arcs and splines of the chosen layers of the model space."""

from __future__ import annotations

import io
from collections import Counter
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _

from planner.importing import limits
from planner.importing.cells import plain
from planner.importing.decoding import marked_encoding
from planner.importing.drawings.lines import METRES_IN, Drawing, Line, coordinate, kind_in
from planner.importing.options import ImportOptions
from planner.importing.report import Place, Report, UnreadableError, quoted
from planner.importing.sources import Source
from planner.importing.values import read_name
from planner.models.site import Point

_LINES = ("LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE")
_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 21: "ft"}  # by the header's $INSUNITS
_CURVE_ERROR_M = 0.02


def read_dxf(source: Source, options: ImportOptions, report: Report) -> Drawing:
    try:
        document = _load(source.content, Place(source.name), report)
        entities = list(document.modelspace())
    except Exception as error:  # ezdxf meets damage with errors of many kinds
        problem = _("This is not a DXF drawing, or it is damaged. Export it again from the CAD program as DXF.")
        raise UnreadableError(problem) from error
    scale = _scale(document.header.get("$INSUNITS", 0), source, options, report)
    drawing, skipped = Drawing(source.name, pick_layers=True), Counter[str]()
    layers = [read_name(str(e.dxf.layer)) or "0" if e.dxf.is_supported("layer") else "0" for e in entities]
    drawing.layers = dict(Counter(layer for entity, layer in zip(entities, layers, strict=True) if _is_line(entity)))
    only = list(drawing.layers) if len(drawing.layers) == 1 else []
    chosen = set(map(plain, only if options.layers is None else options.layers))
    for entity, layer in zip(entities, layers, strict=True):
        if plain(layer) not in chosen:
            continue
        if not _is_line(entity):
            skipped[entity.dxftype()] += 1
            continue
        place = f"{source.name}, {layer}, {entity.dxftype()} {entity.dxf.handle}"
        try:
            points = _points(entity, scale)
        except UnreadableError as error:
            report.error(Place(place), str(error))
        else:
            drawing.add(Line(place, layer, points, values=kind_in(layer)))
    for kind, count in skipped.items():
        notice = _("Left out: %(count)d of the kind %(kind)s.") % {"count": count, "kind": kind}
        report.notice(
            Place(source.name), notice + (" " + _("Explode blocks that hold galleries.")) * (kind == "INSERT")
        )
    return drawing


def _load(content: bytes, place: Place, report: Report) -> Any:
    # ezdxf takes most of a second to load, which every other command and page would wait for.
    from ezdxf import recover
    from ezdxf.audit import AuditError
    from ezdxf.document import Drawing as Document
    from ezdxf.lldxf.tagger import binary_tags_loader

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


def _scale(code: int, source: Source, options: ImportOptions, report: Report) -> float:
    if options.units == "degrees" or (not options.units and code and code not in _UNITS):
        raise UnreadableError(_("Choose the drawing's units: one of %s.") % ", ".join(METRES_IN))
    units = options.units or _UNITS.get(code, "m")
    if not options.units and code != 6:
        notice = _("The drawing's units are taken as %s. Check its size, and choose other units if it is wrong.")
        report.notice(Place(source.name), notice % units)
    return METRES_IN[units]


def _is_line(entity: Any) -> bool:
    kind = entity.dxftype()
    return kind in _LINES and (kind != "POLYLINE" or entity.is_2d_polyline or entity.is_3d_polyline)


def _points(entity: Any, scale: float) -> list[Point]:
    from ezdxf.path import make_path

    try:
        path = make_path(entity)
        corners = [[coordinate(value, scale) for value in corner] for corner in path.control_vertices()]
        size = max((max(axis) - min(axis) for axis in zip(*corners, strict=True)), default=0.0)
        vertices = list(islice(path.flattening(max(_CURVE_ERROR_M, size / 20_000) / scale), limits.POINTS + 1))
    except UnreadableError:
        raise
    except Exception as error:
        raise UnreadableError(_("The shape is damaged. Draw it again.")) from error
    return [(vertex.x * scale, vertex.y * scale, vertex.z * scale) for vertex in vertices]
