"""`damrounds export`: a week's schedule, a whole plan, the site's tables or its log, as a file."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.utils.translation import gettext as _

from planner.exports import FORMATS, WEEK_FORMATS, Export, ExportError, export, export_site
from planner.exports.formats import SITE_FORMATS
from planner.exports.log_files import LogShape
from planner.management.base import DamroundsCommand, date_argument, site_named
from planner.models import Site
from planner.planning import plan_for
from planner.schedule import monday_of


class Command(DamroundsCommand):
    help = "Write a week's schedule from the published plan, or else from the newest; or the site, or its log."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("site", help="the site's name")
        parser.add_argument(
            "--week", type=date_argument, help="any date in the week, such as 2027-01-04 (default: today)"
        )
        parser.add_argument("--format", required=True, choices=FORMATS, type=str.lower)
        parser.add_argument("--out", required=True, type=Path, metavar="FILE", help="the file to write")
        parser.add_argument("--reader", metavar="NAME", help="only this reader's rounds")
        parser.add_argument(
            "--day", type=date_argument, metavar="DATE", help="only this day's rounds, in place of --week"
        )
        add = parser.add_argument_group("readings: CSV, or a workbook if FILE ends in .xlsx").add_argument
        add("--wide", action="store_true", help="a column for each instrument, in place of a row for each reading")
        add("--from", dest="first", type=date_argument, metavar="DATE", help="default: the whole log")
        add("--to", dest="last", type=date_argument, metavar="DATE")

    def handle(self, *args: Any, **options: Any) -> None:
        site, out = site_named(options["site"]), options["out"]
        try:
            result = self._export(site, options)
        except ExportError as error:
            raise CommandError(str(error)) from error
        self.write_file(out, result.content)

    def _export(self, site: Site, options: dict[str, Any]) -> Export:
        format, reader, day = options["format"], options["reader"], options["day"]
        if format != "readings" and (options["wide"] or options["first"] or options["last"]):
            raise ExportError(_("--wide, --from and --to are for --format readings."))
        if day and (options["week"] or format not in WEEK_FORMATS):
            raise ExportError(_("--day stands in place of --week, for one of: %s.") % ", ".join(WEEK_FORMATS))
        if format in SITE_FORMATS:
            shape = LogShape(
                options["wide"], options["out"].suffix.lower() == ".xlsx", options["first"], options["last"]
            )
            return export_site(site, reader, format, shape)
        monday = monday_of(day or options["week"] or site.today())
        plan = plan_for(site, monday)
        if plan is None:
            message = _("%(site)s has no plan for the week of %(monday)s. Make one with `damrounds plan`.")
            raise ExportError(message % {"site": site, "monday": monday})
        return export(plan, monday, format, reader, day)
