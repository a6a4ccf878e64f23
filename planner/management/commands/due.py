"""`damrounds due`: what needs a decision today, or when each instrument is due."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from django.utils.translation import gettext as _

from planner.exports.log_files import DUE_COLUMNS, due_csv
from planner.fieldwork import Due
from planner.fieldwork.due import OK
from planner.management.base import DamroundsCommand, site_named
from planner.planning import morning


class Command(DamroundsCommand):
    help = "Print what is overdue or at risk, and what else needs a decision."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("site", help="the site's name")
        parser.add_argument("--out", type=Path, metavar="FILE", help="write every active instrument to this CSV file")

    def handle(self, *args: Any, **options: Any) -> None:
        found = morning(site_named(options["site"]))
        if found.note:
            self.stderr.write(found.note)
        if options["out"]:
            self.write_file(options["out"], due_csv(found.due))
            return
        for line in _table([row for row in found.due if row.state != OK]):
            self.stdout.write(line)
        for decision in found.decisions:
            self.stdout.write(decision.title)
            for item in () if decision.is_about_instruments else decision.items:
                self.stdout.write(f"- {item.instrument} {item.text}" if item.instrument else f"- {item.text}")
        if not found.decisions:
            self.stdout.write(_("Nothing needs a decision."))


def _table(due: list[Due]) -> Iterator[str]:
    rows = [DUE_COLUMNS, *([str(getattr(row, name) or "-") for name in DUE_COLUMNS] for row in due)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    if due:
        yield from ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
        yield ""
