"""`damrounds report`: the regulator's report as a file."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.utils.translation import gettext as _

from planner.exports.report_files import REPORT_FORMATS, report_file
from planner.fieldwork.logbook import walked_note
from planner.fieldwork.report import dates_fault
from planner.management.base import DamroundsCommand, date_argument, site_named


class Command(DamroundsCommand):
    help = "Write the report on the duties met, the breaches and each instrument, between two dates."

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("site", help="the site's name")
        add("--from", dest="first", required=True, type=date_argument, metavar="DATE", help="such as 2027-01-01")
        add("--to", dest="last", required=True, type=date_argument, metavar="DATE", help="this day counts too")
        add("--format", choices=REPORT_FORMATS, type=str.lower, help="default: as the file's name ends")
        add("--out", required=True, type=Path, metavar="FILE", help="the file to write")

    def handle(self, *args: Any, **options: Any) -> None:
        site, first, last = site_named(options["site"]), options["first"], options["last"]
        format = options["format"] or options["out"].suffix[1:].lower()
        if format not in REPORT_FORMATS:
            raise CommandError(_("Give --format: one of %s.") % ", ".join(REPORT_FORMATS))
        if fault := dates_fault(first, last):
            raise CommandError(f"--from, --to: {fault}")
        file, result = report_file(site, first, last, format)
        if result.takes_plans_as_walked:
            self.stderr.write(walked_note())
        self.write_file(options["out"], file.content)
