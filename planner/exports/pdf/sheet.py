"""One round's route sheet: what to take, the map, the steps with a box for each value, and a place to sign."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.translation import gettext as _
from reportlab.lib.colors import black
from reportlab.platypus import Flowable, KeepTogether, Spacer, Table

from planner.exports import wording
from planner.exports.pdf.boxes import NOTHING_KNOWN, ExpectedValues, box_text, last_text
from planner.exports.pdf.grid import SHADE, Grid
from planner.exports.pdf.route_map import Section, route_maps
from planner.exports.pdf.text import BOLD, REGULAR, WIDTH, line, wrapped
from planner.formats.dates import long_date
from planner.schedule import Reading, Round, Schedule
from planner.schedule.directions import Direction, directions, instruction
from planner.schedule.drawing import turn_text
from planner.schedule.units import metres
from planner.values.expected import Expected
from routing.words import figure

_VALUE = 7  # the column of boxes
_STOPS_ON_A_MAP = 40


def sheet_head(round_: Round) -> Iterator[Flowable]:
    yield line(f"{round_.reader} · {long_date(round_.date)}", 16, BOLD)
    yield line(_summary(round_), after=6)
    yield _devices(round_)
    if any(reading.moved for reading in round_.readings):
        yield line(wording.moved_note(), 8.5)


def route_sheet(schedule: Schedule, round_: Round, expected: ExpectedValues) -> Iterator[Flowable]:
    yield from sheet_head(round_)
    parts = _parts(round_, directions(round_, schedule.map))
    for steps in parts:
        section = Section([leg for step in steps for leg in step.legs], [step.stop for step in steps if step.stop])
        maps = route_maps(section, schedule.map)
        if len(parts) > 1:
            numbers = {"first": section.stops[0].number, "last": section.stops[-1].number}
            maps.insert(0, line(_("Stops %(first)d to %(last)d") % numbers, 11, BOLD, before=8, after=0))
        yield from maps if steps is parts[0] else [KeepTogether(maps)]
        yield _steps(round_, steps, expected, last=steps is parts[-1])
    yield KeepTogether([Spacer(0, 10), signatures()])


def _parts(round_: Round, steps: list[Direction]) -> list[list[Direction]]:
    """A long round in equal parts, each with a map of its own, since more numbers would hide the route."""
    stops = len(round_.stops)
    size = math.ceil(stops / math.ceil(stops / _STOPS_ON_A_MAP)) if stops else 1
    parts: list[list[Direction]] = [[]]
    for step in steps:
        parts[-1].append(step)
        if step.stop and step.stop.number % size == 0 and step.stop.number < stops:
            parts.append([])
    return parts


def _summary(round_: Round) -> str:
    times = _("%(starts)s to %(ends)s") % {"starts": wording.clock(round_.starts), "ends": wording.clock(round_.ends)}
    rest = wording.rest(round_.rest) if round_.rest else ""
    return " · ".join(filter(None, [times, wording.readings(len(round_.readings)), wording.travel(round_), rest]))


def _devices(round_: Round) -> Flowable:
    """Each device beside a box to tick, three to a row."""
    if not round_.devices:
        return line(_("No device to take."), font=BOLD)
    label, box = 86.0, 10.0
    name = (WIDTH - label) / 3 - box
    rows: list[list[object]] = []
    for first in range(0, len(round_.devices), 3):
        row: list[object] = ["" if first else wrapped(_("Devices to take"), label, 9.5, BOLD)]
        for device in round_.devices[first : first + 3]:
            row += [
                Table([[""]], box, box, style=[("BOX", (0, 0), (0, 0), 0.8, black)]),
                wrapped(device, name - 10, 9.5),
            ]
        rows.append(row + [""] * (7 - len(row)))
    style: list[Any] = [
        ("FONT", (0, 0), (-1, -1), REGULAR, 9.5, 12),
        ("FONTNAME", (0, 0), (0, 0), BOLD),
        ("LEFTPADDING", (0, 0), (0, -1), 0),
        ("ALIGN", (1, 0), (1, -1), "LEFT"),
        ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
        *(("LEFTPADDING", (column, 0), (column, -1), 0) for column in (1, 3, 5)),
    ]
    return Table(rows, [label, *[box, name] * 3], style=style)


def _steps(round_: Round, steps: list[Direction], expected: ExpectedValues, *, last: bool) -> Flowable:
    header = [
        _("Time"),
        _("Stop"),
        _("Step or instrument"),
        _("Type and device"),
        _("Chainage"),
        _("Last value"),
        _("Expected"),
        _("Value"),
    ]
    grid = Grid(header, [32, 28, 88, 114, 50, 68, 66, 77], figures=[4, _VALUE])
    for step in steps:
        _add_step(grid, step)
        for reading in step.stop.readings if step.stop else ():
            _add_reading(grid, reading, expected.get(reading.instrument_id, NOTHING_KNOWN))
            if pause := reading.break_after:
                _add_note(grid, pause.starts, wording.rest(pause))
        if step.legs and (turn := step.legs[-1].turn_at_m) is not None:
            _add_note(grid, step.legs[-1].arrives, turn_text(turn))
    if last:
        _add_note(grid, round_.ends, _("Finish at the office."))
    return grid.table()


def _add_note(grid: Grid, at: dt.time, text: str) -> None:
    grid.add([wording.clock(at), "", text, *[""] * 5], bold=[2], wide=(2, _VALUE))


def _add_step(grid: Grid, step: Direction) -> None:
    length = metres(sum(leg.length_m for leg in step.legs))
    text = f"{instruction(step)} ({length})" if step.legs else instruction(step)
    cells = [wording.clock(step.at), str(step.stop.number) if step.stop else "", text, *[""] * 5]
    grid.add(cells, bold=[1, 2] if step.stop else [], height=14, wide=(2, _VALUE))
    if step.stop:
        grid.style_last("BACKGROUND", SHADE)
        grid.keep_last_with_next()


def _add_reading(grid: Grid, reading: Reading, expected: Sequence[Expected]) -> None:
    tag = _("%s (moved)") % reading.tag if reading.moved else reading.tag
    chainage = "" if reading.chainage_m is None else figure(reading.chainage_m, ",.1f") + " m"
    about = [wording.clock(reading.at), "", tag, ", ".join(filter(None, [reading.type, reading.device])), chainage]
    add_boxes(grid, about, expected, bold=2, height=20)


def add_boxes(grid: Grid, about: list[str], expected: Sequence[Expected], *, bold: int, height: float) -> None:
    """A row for each quantity: its last value, its range and its box. The first row begins with `about`."""
    for number, one in enumerate(expected, start=1):
        grid.add([*about, last_text(one), one.range, box_text(one, len(expected))], bold=[bold], height=height)
        grid.style_last("BOX", 0.8, black, column=len(about) + 2)
        about = [""] * len(about)
        if number < len(expected):
            grid.keep_last_with_next()


def signatures(remarks_height: float = 54) -> Flowable:
    style: list[Any] = [
        ("FONT", (0, 0), (-1, -1), REGULAR, 8),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("GRID", (0, 0), (-1, -1), 0.6, black),
        ("SPAN", (0, 0), (-1, 0)),
    ]
    remarks = [_("Remarks: leaks, cracks, damage, readings skipped and why"), "", ""]
    signed = [_("Reader's signature"), _("Date and time finished"), _("Checked by")]
    return Table([remarks, signed], [WIDTH * 0.4, WIDTH * 0.25, WIDTH * 0.35], [remarks_height, 36], style=style)
