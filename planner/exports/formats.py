"""The one entry for the pages, the API and the command."""

from __future__ import annotations

import datetime as dt
import json
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from django.utils.text import slugify
from django.utils.translation import gettext as _

from planner.exports import csv_file, ics_file, pdf, xlsx_file
from planner.exports.log_files import LogShape, TooManyRowsError, log_file
from planner.exports.tables import CSV_TYPE
from planner.formats.languages import speaking
from planner.formats.spreadsheet import XLSX_TYPE
from planner.importing import site_workbook
from planner.models import Plan, Site
from planner.schedule import Schedule, ScheduleError, missed_readings, monday_of, week_schedule

_RENDERERS: dict[str, tuple[str, Callable[[Schedule], bytes]]] = {
    "csv": (CSV_TYPE, csv_file.render),
    "xlsx": (XLSX_TYPE, xlsx_file.render),
    "pdf": (pdf.PDF_TYPE, pdf.render),
    "compact": (pdf.PDF_TYPE, pdf.render_compact),
    "ics": ("text/calendar; charset=utf-8", ics_file.render),
}
WEEK_FORMATS = tuple(_RENDERERS)
"""These hold one week, and can be cut down to one reader."""
SITE_FORMATS = ("site", "readings")
"""These need no plan."""
FORMATS = (*WEEK_FORMATS, "problem", "plan", *SITE_FORMATS)

_FEED_BACK, _FEED_AHEAD = dt.timedelta(weeks=2), dt.timedelta(weeks=13)


class Export(NamedTuple):
    filename: str
    content_type: str
    content: bytes


class ExportError(ValueError):
    """The export cannot be made as asked. The message is for the user."""


def export(plan: Plan, monday: dt.date, format: str, reader: str | None = None, day: dt.date | None = None) -> Export:
    """The week of `monday`, or one `day`; `problem` and `plan` are the whole horizon, and the rest are today's."""
    if format not in FORMATS:
        raise ExportError(
            _("There is no format “%(name)s”. Use one of: %(all)s.") % {"name": format, "all": ", ".join(FORMATS)}
        )
    if format in SITE_FORMATS:
        return export_site(plan.site, reader, format)
    if format not in WEEK_FORMATS:
        _refuse_reader(format, reader)
        document = plan.problem.to_dict() if format == "problem" else _plan_document(plan)
        name = file_name("json", plan.snapshot.site, format, plan.number)
        return Export(name, "application/json", json.dumps(document).encode() + b"\n")
    content_type, render = _RENDERERS[format]
    extension, kind = ("pdf", format) if format == "compact" else (format, None)
    with speaking(plan.site.language):
        try:
            schedule = week_schedule(plan, day or monday, reader, day)
        except ScheduleError as error:
            raise ExportError(str(error)) from error
        name = file_name(extension, schedule.site, day or schedule.monday, schedule.reader, kind)
        return Export(name, content_type, render(schedule))


def export_site(site: Site, reader: str | None = None, format: str = "site", shape: LogShape | None = None) -> Export:
    """The site's tables as a workbook, or its log of `readings`. They need no plan."""
    _refuse_reader(format, reader)
    if format == "readings":
        shape = shape or LogShape()
        extension, content_type = ("xlsx", XLSX_TYPE) if shape.xlsx else ("csv", CSV_TYPE)
        try:
            return Export(file_name(extension, site.name, format), content_type, log_file(site, shape))
        except TooManyRowsError as error:
            raise ExportError(str(error)) from None
    return Export(file_name("xlsx", site.name, "site"), XLSX_TYPE, site_workbook(site))


def calendar_feed(site: Site, reader: str | None, today: dt.date) -> bytes:
    """The published rounds, from two weeks back to a quarter ahead, for a calendar to subscribe to."""
    with speaking(site.language):
        return ics_file.calendar(site.name, reader, site.time_zone, today, _feed_weeks(site, reader, monday_of(today)))


def file_name(extension: str, *parts: object) -> str:
    """Plain letters, digits and hyphens: safe in a header and on any disk."""
    stem = "-".join(filter(None, (slugify(str(part))[:60] for part in parts if part is not None)))
    return f"{stem}.{extension}"


def _feed_weeks(site: Site, reader: str | None, monday: dt.date) -> Iterator[Schedule]:
    weeks = site.publications.filter(monday__range=(monday - _FEED_BACK, monday + _FEED_AHEAD))
    plan = None
    for week, plan_id in weeks.values_list("monday", "plan"):
        plan = plan if plan and plan.pk == plan_id else site.plans.get(pk=plan_id)
        with suppress(ScheduleError):  # that plan does not know this reader, who therefore has no rounds in it
            yield week_schedule(plan, week, reader)


def _refuse_reader(format: str, reader: str | None) -> None:
    if reader:
        message = _("The format “%(name)s” covers everyone. For one reader, use one of: %(all)s.")
        raise ExportError(message % {"name": format, "all": ", ".join(WEEK_FORMATS)})


def _plan_document(plan: Plan) -> dict[str, Any]:
    snapshot = plan.snapshot
    return plan.solution.to_dict() | {
        "start": str(plan.start),
        "moved_readings": [
            {"instrument": instrument.tag, "task": moved.task, "date": str(moved.date), "due": str(moved.due)}
            for moved in snapshot.moved
            for instrument in snapshot.tasks[moved.task].instruments
        ],
        "missed_readings": [
            {"instrument": missed.tag, "task": missed.task, "due": str(missed.due)}
            for missed in missed_readings(snapshot, dt.date.min, dt.date.max)
        ],
        "breaches": [
            {"instrument": tag, **breach.model_dump(mode="json", exclude={"instruments"}), "cause": breach.cause}
            for breach in plan.duties.breaches
            for tag in breach.tags
        ],
    }
