"""Brings the lines of several drawings into one frame: the chosen layers, in metres, each line once."""

from __future__ import annotations

from typing import cast

import numpy as np
from django.utils.translation import gettext as _

from planner.importing.cells import plain
from planner.importing.draft import Draft
from planner.importing.drawings.grids import SiteGrid, level_points
from planner.importing.drawings.lines import Drawing, Line, refuse_too_much
from planner.importing.drawings.segments import Array
from planner.importing.options import ImportOptions
from planner.importing.report import FilePlace, Report, UnreadableError, did_you_mean, quoted
from planner.importing.schema import JUNCTIONS


def site_grid(draft: Draft, options: ImportOptions) -> SiteGrid:
    if draft.grid is None:
        draft.grid = SiteGrid(options.crs, draft.site.crs, draft.report)
    return cast(SiteGrid, draft.grid)


def known_points(draft: Draft) -> Array:
    return level_points([junction.point for junction in draft.records(JUNCTIONS) if junction.point])


def gather_lines(draft: Draft, drawings: list[Drawing], options: ImportOptions) -> list[Line]:
    report, grid = draft.report, site_grid(draft, options)
    _check_layers(drawings, options, report)
    refuse_too_much(sum(len(drawing.lines) for drawing in drawings), sum(drawing.point_count for drawing in drawings))
    known = np.vstack([known_points(draft), *(level_points(one.places()) for one in drawings if one.crs is None)])
    grid.declared = [one.crs for one in drawings if one.crs and one.crs.is_projected]
    for drawing in drawings:
        if drawing.crs and (places := drawing.places()):
            drawing.move(grid.to_metres(level_points(places), drawing.crs, known))
    lines = _distinct([line for drawing in drawings for line in drawing.lines], report)
    if not lines and not any(drawing.instruments or drawing.offices for drawing in drawings):
        problem = _("There are no lines to import.")
        if report.ok and report.sheets and not report.layers:
            report.notice(FilePlace(drawings[0].name), problem)
        elif report.ok:
            raise UnreadableError(problem)
    _settle_heights(lines)
    return lines


def _check_layers(drawings: list[Drawing], options: ImportOptions, report: Report) -> None:
    for drawing in drawings:
        for layer, count in drawing.layers.items():
            report.layers[layer] = report.layers.get(layer, 0) + count
    listed = ", ".join(f"{quoted(layer)} ({count})" for layer, count in list(report.layers.items())[:100])
    if any(drawing.pick_layers for drawing in drawings):
        raise UnreadableError(
            _("Choose the layers that hold galleries. These have lines: %s.") % listed, option="layers"
        )
    for layer in options.layers or ():
        if plain(layer) not in map(plain, report.layers):
            hint = did_you_mean(layer, report.layers) or " " + _("These have lines: %s.") % listed
            raise UnreadableError(_("No layer called %s has lines.") % quoted(layer) + hint)


def _distinct(lines: list[Line], report: Report) -> list[Line]:
    kept: dict[object, Line] = {}
    for line in lines:
        points = [point for index, point in enumerate(line.points) if not index or point != line.points[index - 1]]
        if len(points) < 2:
            report.notice(FilePlace(line.source), _("Left out: the line has no length."))
            continue
        line.points = points
        ways = [tuple(points)] if line.values.get("one_way") else [tuple(points), tuple(points[::-1])]
        if kept.setdefault((frozenset(ways), line.name, line.values.get("kind")), line) is not line:
            report.notice(FilePlace(line.source), _("Left out: the same line is drawn twice."))
    return list(kept.values())


def _settle_heights(lines: list[Line]) -> None:
    """Elevations are known for all lines or for none. A drawing that lies flat at 0 has none."""
    if not any(point[2] for line in lines for point in line.points):
        for line in lines:
            line.points = [(x, y, None) for x, y, _z in line.points]
    elif flat := next((line for line in lines if any(point[2] is None for point in line.points)), None):
        problem = _("Some lines have elevations and others have none, such as %s. Give each an elevation or a level.")
        raise UnreadableError(problem % flat.source)
