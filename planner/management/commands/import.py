from __future__ import annotations

import shlex
from typing import Any, get_args

from django.core.management.base import CommandError, CommandParser
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from pydantic import ValidationError

from planner.importing import ImportOptions, Report, import_paths
from planner.importing.options import DateOrder, DecimalMark, Station, TimeUnit, Units
from planner.importing.report import Message
from planner.management.base import DamroundsCommand

_FLAGS = {"tolerance_m": "tolerance", "level_height_m": "level-height", "snap_m": "snap"}
_ANSWERS = {
    "columns": '--column SHEET HEADING COLUMN, with "" as COLUMN to leave it out',
    "layers": "--layer NAME",
    "time_unit": "--time-unit minutes or seconds",
    "station": "--station 100ft, 100m or 20m",
}


class Command(DamroundsCommand):
    help = "Import a site's tables and drawings: all of them, or nothing. Importing again updates by name."

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("site", help="the site's name; a new name makes a new site")
        add("paths", nargs="+", metavar="path", help="a folder, or CSV, XLSX, GeoJSON and DXF files")
        add("--dry-run", action="store_true", help="show what would change, and save nothing")
        add("--delete-missing", action="store_true", help="delete records that the given tables do not list")
        add("--office", metavar="JUNCTION", help="make this junction the office")
        add = parser.add_argument_group("tables").add_argument
        add("--decimal", choices=get_args(DecimalMark)[1:], help="the decimal mark, where a file leaves it open")
        add("--date-order", choices=get_args(DateOrder)[1:], help="how to read 01/02/2027")
        add("--encoding", help="of text files that are neither Unicode nor Windows-1252")
        add("--table", nargs=2, action="append", metavar=("SHEET", "TABLE"), help="take a sheet for this table")
        add("--column", nargs=3, action="append", metavar=("SHEET", "HEADING", "COLUMN"), help="likewise a column")
        add("--time-unit", choices=get_args(TimeUnit)[1:], help="of reading times that name none")
        add("--station", choices=get_args(Station)[1:], help="the length of one station, in chainages such as 12+50")
        add("--fill-down", action="store_true", help="an empty type, place or frequency takes the one above it")
        add = parser.add_argument_group("a register alone").add_argument
        add("--straight-lines", action="store_true", help="with coordinates and no ways, join the instruments by lines")
        add("--assume", nargs=2, action="append", metavar=("KEY", "VALUE"), help="change a listed assumption")
        add = parser.add_argument_group("drawings").add_argument
        add("--layer", dest="layers", action="append", metavar="NAME", help="a layer that holds galleries; repeatable")
        add("--units", choices=get_args(Units)[1:], help="the units of the coordinates")
        add("--crs", metavar="EPSG:CODE", help="the site's grid, for longitudes and latitudes (default: UTM)")
        add("--tolerance", dest="tolerance_m", metavar="M", help="join ends this near (default: 0.25)")
        add("--level-height", dest="level_height_m", metavar="M", help="between numbered levels (default: 3)")
        add("--snap", dest="snap_m", metavar="M", help="the furthest an instrument may be from a gallery (default: 25)")

    def handle(self, *args: Any, **given: Any) -> None:
        report = import_paths(given["site"], given["paths"], _options(given), dry_run=given["dry_run"])
        for notice in report.notices:
            self.stdout.write(_("Notice: %s") % notice)
        for one in report.assumptions:
            self.stdout.write(
                _("Assumed: %(text)s: %(value)s (--assume %(key)s VALUE)")
                % (vars(one) | {"key": shlex.quote(one.key), "value": one.value or _("none")})
            )
        if not report.ok:
            raise CommandError(_failure(report))
        for snap in report.snapped:
            self.stdout.write(_("%(tag)s: in %(gallery)s at %(chainage_m).2f m, %(distance_m).2f m away") % vars(snap))
        for table in report.tables:
            self.stdout.write(str(table))
        self.stdout.write(
            _("Imported into %s.") % given["site"] if report.saved else _("Nothing was saved: a dry run.")
        )


def _options(given: dict[str, Any]) -> ImportOptions:
    values = {name: given[name] for name in ImportOptions.model_fields if given.get(name) is not None}
    values["tables"], values["columns"] = dict(given["table"] or ()), {}
    values["assume"] = dict(given["assume"] or ())
    for sheet, heading, column in given["column"] or ():
        values["columns"].setdefault(sheet, {})[heading] = column
    try:
        return ImportOptions.model_validate(values)
    except ValidationError as error:
        problem = error.errors()[0]
        name = str(problem["loc"][0])
        raise CommandError(f"--{_FLAGS.get(name, name)}: {problem['msg']}") from None


def _failure(report: Report) -> str:
    count = report.error_count
    summary = ngettext("Nothing was imported: %d error.", "Nothing was imported: %d errors.", count) % count
    more = [_("There may be more; mend these first.")] if report.full else []
    return "\n".join([summary, *map(_with_flag, report.errors), *more])


def _with_flag(error: Message) -> str:
    flag = _ANSWERS.get(error.option) or f"--{_FLAGS.get(error.option, error.option).replace('_', '-')}"
    return f"{error} ({flag})" if error.option else str(error)
