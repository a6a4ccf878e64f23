"""The week as PDF: an overview with missed readings and breaches, then a route sheet for each round."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from django.utils.translation import gettext as _
from reportlab.platypus import Flowable, PageBreak

from planner.exports import wording
from planner.exports.pdf.boxes import ExpectedValues, expected_values
from planner.exports.pdf.compact import compact_sheet
from planner.exports.pdf.document import Section, pdf_bytes
from planner.exports.pdf.grid import Grid
from planner.exports.pdf.sheet import route_sheet
from planner.exports.pdf.text import BOLD, line
from planner.formats.dates import in_figures, short_date
from planner.models.site import basis_note
from planner.schedule import Round, Schedule, Totals
from planner.schedule.units import duration, metres
from routing.words import figure

_Sheet = Callable[[Schedule, Round, ExpectedValues], Iterator[Flowable]]


def render(schedule: Schedule) -> bytes:
    return _render(schedule, route_sheet)


def render_compact(schedule: Schedule) -> bytes:
    return _render(schedule, compact_sheet)


def _render(schedule: Schedule, sheet: _Sheet) -> bytes:
    story = _story(schedule, sheet, expected_values(schedule))
    return pdf_bytes(f"{schedule.site}: {wording.week_title(schedule)}", wording.origin(schedule), story)


def _story(schedule: Schedule, sheet: _Sheet, expected: ExpectedValues) -> Iterator[Flowable]:
    """Each round starts a new page and has its own page numbers, so that it can be handed out alone."""
    is_one_sheet = schedule.day and len(schedule.rounds) == 1 and not (schedule.missed or schedule.breaches)
    if not is_one_sheet:
        yield Section(_("Overview"))
        yield from _overview(schedule)
        yield from _missed(schedule)
        yield from _breaches(schedule)
    for round_ in schedule.rounds:
        if not is_one_sheet:
            yield PageBreak()
        yield Section(f"{short_date(round_.date)} · {round_.reader}")
        yield from sheet(schedule, round_, expected)


def _overview(schedule: Schedule) -> Iterator[Flowable]:
    totals = schedule.totals
    yield line(wording.week_title(schedule), 16, BOLD)
    yield line(" · ".join(filter(None, [wording.provenance(schedule), schedule.reader])), after=10)
    if schedule.basis:
        yield line(basis_note(schedule.basis), after=8)
    if schedule.missed:
        yield line(_("%s: see the list below.") % wording.missed_title(totals.missed), font=BOLD, after=8)
    if not schedule.rounds:
        yield line(_("No rounds on this day.") if schedule.day else _("No rounds this week."))
        return
    travel = [_("Walk"), _("Drive"), _("Climb")] if totals.driven_m else [_("Walk"), _("Climb")]
    header = [_("Day"), _("Reader"), _("Time"), _("Readings"), _("Work"), *travel, _("Devices to take")]
    widths = [54, 62, 60, 52, 60, 52, 54, 44, 85] if totals.driven_m else [56, 76, 62, 52, 62, 54, 46, 115]
    grid = Grid(header, widths, figures=range(3, len(header) - 1))

    def figures(of: Round | Totals, readings: int) -> list[str]:
        driven = [of.driven_m] if totals.driven_m else []
        return [figure(readings), duration(of.work_seconds), *map(metres, [of.walked_m, *driven, of.climb_m])]

    for round_ in schedule.rounds:
        times = "–".join(map(wording.clock, (round_.starts, round_.ends)))
        when = [short_date(round_.date), round_.reader, times]
        grid.add([*when, *figures(round_, len(round_.readings)), ", ".join(round_.devices)])
    grid.add([_("Total"), "", "", *figures(totals, totals.readings), ""], bold=range(len(header)))
    yield grid.table()
    if any(round_.rest for round_ in schedule.rounds):
        yield line(_("Times include breaks. Work does not."), 8.5, before=4)


def _missed(schedule: Schedule) -> Iterator[Flowable]:
    if schedule.missed:
        yield line(wording.missed_title(len(schedule.missed)), 12, BOLD, before=16)
        yield line(wording.missed_note(), after=6)
        grid = Grid(wording.missed_columns(), [62, 110, 100, 110, 95, 46], figures=[5])
        for item in schedule.missed:
            grid.add([short_date(item.due), item.tag, item.type, item.place, item.device, str(item.priority)])
        yield grid.table()


def _breaches(schedule: Schedule) -> Iterator[Flowable]:
    if schedule.breaches:
        yield line(wording.breaches_title(schedule), 12, BOLD, before=16)
        grid = Grid(wording.breach_columns(), [70, 75, 60, 60, 110, 148])
        for row in wording.breach_rows(schedule):
            grid.add([in_figures(cell) for cell in row])
        yield grid.table()
