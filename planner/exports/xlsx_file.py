"""The week as a workbook: an overview, a sheet for each reader, missed readings and breaches."""

from __future__ import annotations

from django.utils.translation import gettext as _
from openpyxl import Workbook
from openpyxl.worksheet.pagebreak import Break

from planner.exports import wording
from planner.exports.tables import PrintedSheet, empty_workbook
from planner.formats.spreadsheet import workbook_bytes
from planner.schedule import Round, Schedule
from planner.schedule.drawing import turn_text


def render(schedule: Schedule) -> bytes:
    workbook = empty_workbook()
    _overview(workbook, schedule)
    if schedule.missed:
        _missed(workbook, schedule)
    for reader in schedule.readers:
        _reader(workbook, schedule, reader)
    if schedule.breaches:
        _breaches(workbook, schedule)
    return workbook_bytes(workbook)


def _overview(workbook: Workbook, schedule: Schedule) -> None:
    sheet, totals = (
        PrintedSheet(workbook, _("Overview"), [17, 22, 8, 8, 10, 8, 12, 10, 10, 38, 10, 10, 10]),
        schedule.totals,
    )
    sheet.title(wording.week_title(schedule))
    sheet.line(wording.origin(schedule))
    if schedule.missed:
        sheet.line(_("%s: see the next sheet.") % wording.missed_title(totals.missed), bold=True)
    if schedule.breaches:
        sheet.line(_("%s: see the last sheet.") % wording.breaches_title(schedule), bold=True)
    figures = [_("Readings"), _("Moved"), _("Walk (m)"), _("Climb (m)"), _("Of shift")]
    sheet.header(
        [
            _("Date"),
            _("Reader"),
            _("Start"),
            _("End"),
            *figures,
            _("Devices to take"),
            _("Work (h)"),
            _("Break at"),
            _("Drive (m)"),
        ],
        repeat=True,
    )
    for round_ in schedule.rounds:
        readings = round_.readings
        counts = [len(readings), sum(reading.moved for reading in readings)]
        effort = [round(round_.walked_m), round(round_.climb_m), round_.shift_share]
        when = [round_.date, round_.reader, round_.starts, round_.ends]
        more = [round(round_.work_seconds / 3600, 2), round_.rest.starts if round_.rest else "", round(round_.driven_m)]
        sheet.row([*when, *counts, *effort, ", ".join(round_.devices), *more])[8].number_format = "0%"
    sums = [totals.readings, totals.moved, round(totals.walked_m), round(totals.climb_m)]
    sheet.row(
        [_("Total"), "", "", "", *sums, "", "", round(totals.work_seconds / 3600, 2), "", round(totals.driven_m)],
        bold=True,
    )
    if totals.moved:
        sheet.line(wording.moved_note())


def _reader(workbook: Workbook, schedule: Schedule, reader: str) -> None:
    sheet = PrintedSheet(workbook, reader, [17, 7, 8, 20, 13, 18, 18, 16, 26, 20])
    sheet.title(reader)
    sheet.line(f"{wording.week_title(schedule)} · {wording.origin(schedule)}")
    rounds = [round_ for round_ in schedule.rounds if round_.reader == reader]
    if not rounds:
        sheet.line(_("No rounds this week."))
        return
    where = [_("Gallery or junction"), _("Chainage (m)")]
    what = [_("Instrument"), _("Type"), _("Device")]
    sheet.header([_("Date"), _("Order"), _("Time"), *where, *what, _("Note"), _("Value")], repeat=True)
    for round_ in rounds:
        _round(sheet, round_)
        if round_ is not rounds[-1]:
            sheet.sheet.row_breaks.append(Break(id=sheet.rows))


def _round(sheet: PrintedSheet, round_: Round) -> None:
    for stop in round_.stops:
        for reading in stop.readings:
            where = [round_.date, reading.order, reading.at, stop.place, reading.chainage_m]
            notes = [_("moved")] if reading.moved else []
            notes += [wording.rest(reading.break_after)] if reading.break_after else []
            if stop.turn_at_m is not None and reading is stop.readings[-1]:
                notes.append(turn_text(stop.turn_at_m))
            sheet.row([*where, reading.tag, reading.type, reading.device, "; ".join(notes), ""])


def _missed(workbook: Workbook, schedule: Schedule) -> None:
    sheet = PrintedSheet(workbook, _("Missed readings"), [17, 20, 20, 22, 20, 10])
    sheet.title(wording.missed_title(len(schedule.missed)))
    sheet.line(wording.missed_note())
    sheet.header(wording.missed_columns(), repeat=True)
    for missed in schedule.missed:
        sheet.row([missed.due, missed.tag, missed.type, missed.place, missed.device, missed.priority])


def _breaches(workbook: Workbook, schedule: Schedule) -> None:
    sheet = PrintedSheet(workbook, _("Breaches"), [18, 22, 17, 17, 34, 60])
    sheet.title(wording.breaches_title(schedule))
    sheet.header(wording.breach_columns(), repeat=True)
    for row in wording.breach_rows(schedule):
        sheet.row(row)
