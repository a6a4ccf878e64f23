"""`damrounds export`: a week's schedule, a whole plan, or the site's tables, as a file."""

from __future__ import annotations

import datetime as dt
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.utils.translation import gettext as _

from planner.exports import FORMATS, Export, ExportError, export, export_site
from planner.management.base import DamroundsCommand, date_argument, site_named
from planner.models import Site
from planner.planning import plan_for
from planner.schedule import monday_of


class Command(DamroundsCommand):
    help = "Write a week's schedule from the published plan, or else from the newest."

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
            out.parent.mkdir(parents=True, exist_ok=True)
            out.write_bytes(result.content)
        except ExportError as error:
            raise CommandError(str(error)) from error
        except OSError as error:
            raise CommandError(_("Cannot write %(file)s: %(why)s.") % {"file": out, "why": error.strerror}) from error
        if out.is_file() and not out.is_symlink():  # /dev/stdout, say, must hold nothing but the export
            self.stdout.write(_("Wrote %s.") % out)

    def _export(self, site: Site, date: dt.date, format: str, reader: str | None) -> Export:
        if format == "site":
            return export_site(site, reader)
        monday = monday_of(date)
        plan = plan_for(site, monday)
        if plan is None:
            message = _("%(site)s has no plan for the week of %(monday)s. Make one with `damrounds plan`.")
            raise ExportError(message % {"site": site, "monday": monday})
        return export(plan, monday, format, reader)
