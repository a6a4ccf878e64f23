"""A round on as little paper as it takes: a line for each reading, for a reader who knows the way."""

from __future__ import annotations

from collections.abc import Iterator

from django.utils.translation import gettext as _
from reportlab.lib.colors import black
from reportlab.platypus import Flowable, KeepTogether, Spacer

from planner.exports import wording
from planner.exports.pdf.boxes import NOTHING_KNOWN, ExpectedValues
from planner.exports.pdf.grid import Grid
from planner.exports.pdf.sheet import add_boxes, sheet_head, signatures
from planner.schedule import Round, Schedule
from planner.schedule.drawing import turn_text
from routing.words import figure

_ROW_HEIGHT = 14.5  # about 5 mm, the least that can be written in


def compact_sheet(_schedule: Schedule, round_: Round, expected: ExpectedValues) -> Iterator[Flowable]:
    yield from sheet_head(round_)
    header = [
        _("Time"),
        _("Stop"),
        _("Chainage"),
        _("Instrument"),
        _("Type"),
        _("Last value"),
        _("Expected"),
        _("Value"),
    ]
    grid = Grid(header, [32, 98, 50, 64, 68, 70, 62, 79], figures=[2, 7])
    for stop in round_.stops:
        for reading in stop.readings:
            is_first = reading is stop.readings[0]
            if is_first:
                grid.style_last("LINEBELOW", 0.7, black)
            where = [wording.clock(stop.at), f"{stop.number}. {stop.place}"] if is_first else ["", ""]
            chainage = "" if reading.chainage_m is None else figure(reading.chainage_m, ",.1f") + " m"
            tag = _("%s (moved)") % reading.tag if reading.moved else reading.tag
            boxes = expected.get(reading.instrument_id, NOTHING_KNOWN)
            add_boxes(grid, [*where, chainage, tag, reading.type], boxes, bold=3, height=_ROW_HEIGHT)
            if reading.break_after:
                _add_note(grid, wording.rest(reading.break_after))
        if stop.turn_at_m is not None:
            _add_note(grid, turn_text(stop.turn_at_m))
    yield grid.table()
    yield KeepTogether([Spacer(0, 6), signatures(remarks_height=34)])


def _add_note(grid: Grid, text: str) -> None:
    grid.add(["", text, *[""] * 6], bold=[1], height=_ROW_HEIGHT, wide=(1, 7))
