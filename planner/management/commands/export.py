"""`damrounds export`: a week's schedule, a whole plan, the site's tables or its log, as a file."""

from __future__ import annotations

import datetime as dt
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.utils.translation import gettext as _

from planner.exports import FORMATS, Export, ExportError, export, export_site
from planner.exports.formats import SITE_FORMATS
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

    def handle(self, *args: Any, **options: Any) -> None:
        site, out = site_named(options["site"]), options["out"]
        try:
            result = self._export(site, options["week"] or site.today(), options["format"], options["reader"])
        except ExportError as error:
            raise CommandError(str(error)) from error
        self.write_file(out, result.content)

    def _export(self, site: Site, date: dt.date, format: str, reader: str | None) -> Export:
        if format in SITE_FORMATS:
            return export_site(site, reader, format)
        monday = monday_of(date)
        plan = plan_for(site, monday)
        if plan is None:
            message = _("%(site)s has no plan for the week of %(monday)s. Make one with `damrounds plan`.")
            raise ExportError(message % {"site": site, "monday": monday})
        return export(plan, monday, format, reader)
