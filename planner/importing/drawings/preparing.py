"""Brings the lines of several drawings into one frame: the chosen layers, in metres, each line once."""

from __future__ import annotations

from collections.abc import Iterable

from django.utils.translation import gettext as _

from planner.importing.cells import plain
from planner.importing.drawings import projection
from planner.importing.drawings.lines import Drawing, Line, refuse_too_much
from planner.importing.options import ImportOptions
from planner.importing.report import Place, Report, UnreadableError, did_you_mean, quoted
from planner.models import Junction
from planner.models.site import Point


def known_point(junctions: Iterable[Junction]) -> Point | None:
    return next((junction.point for junction in junctions if junction.point), None)


def gather_lines(drawings: list[Drawing], known: Point | None, options: ImportOptions, report: Report) -> list[Line]:
    _check_layers(drawings, options, report)
    refuse_too_much(sum(len(drawing.lines) for drawing in drawings), sum(drawing.point_count for drawing in drawings))
    known = known or next(
        (d.lines[0].points[0] for d in drawings if not d.degrees and d.lines and d.lines[0].points), None
    )
    grid = None
    for drawing in drawings:
        if drawing.degrees:
            grid = grid or projection.grid_for(*_first_point(drawing), options.crs, known)
            projection.move(drawing, grid)
    lines = _distinct([line for drawing in drawings for line in drawing.lines], report)
    if not lines and not any(drawing.instruments for drawing in drawings):
        problem = _("There are no lines to import.")
        if report.ok and report.sheets and not report.layers:
            report.notice(Place(drawings[0].name), problem)
        elif report.ok:
            raise UnreadableError(problem)
    _settle_heights(lines)
    return lines


def _first_point(drawing: Drawing) -> tuple[float, float]:
    marks = [(record.values["x"], record.values["y"]) for record in drawing.instruments[:1]]
    return next(iter([line.points[0][:2] for line in drawing.lines[:1]] + marks + [p[:2] for p in drawing.offices]))


def _check_layers(drawings: list[Drawing], options: ImportOptions, report: Report) -> None:
    for drawing in drawings:
        for layer, count in drawing.layers.items():
            report.layers[layer] = report.layers.get(layer, 0) + count
    listed = ", ".join(f"{quoted(layer)} ({count})" for layer, count in list(report.layers.items())[:100])
    if options.layers is None and any(drawing.pick_layers and len(drawing.layers) > 1 for drawing in drawings):
        raise UnreadableError(_("Choose the layers that hold galleries. These have lines: %s.") % listed)
    for layer in options.layers or ():
        if plain(layer) not in map(plain, report.layers):
            hint = did_you_mean(layer, report.layers) or " " + _("These have lines: %s.") % listed
            raise UnreadableError(_("No layer called %s has lines.") % quoted(layer) + hint)


def _distinct(lines: list[Line], report: Report) -> list[Line]:
    kept: dict[object, Line] = {}
    for line in lines:
        points = [point for index, point in enumerate(line.points) if not index or point != line.points[index - 1]]
        if len(points) < 2:
            report.notice(Place(line.source), _("Left out: the line has no length."))
            continue
        line.points = points
        ways = [tuple(points)] if line.values.get("one_way") else [tuple(points), tuple(points[::-1])]
        if kept.setdefault((frozenset(ways), line.name, line.values.get("kind")), line) is not line:
            report.notice(Place(line.source), _("Left out: the same line is drawn twice."))
    return list(kept.values())


def _settle_heights(lines: list[Line]) -> None:
    """Elevations are known for all lines or for none. A drawing that lies flat at 0 has none."""
    if not any(point[2] for line in lines for point in line.points):
        for line in lines:
            line.points = [(x, y, None) for x, y, _z in line.points]
    elif flat := next((line for line in lines if any(point[2] is None for point in line.points)), None):
        problem = _("Some lines have elevations and others have none, such as %s. Give each an elevation or a level.")
        raise UnreadableError(problem % flat.source)
