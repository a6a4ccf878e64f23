from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser

from planner.installation.backup import BackupError, write_backup
from planner.management.base import DamroundsCommand


class Command(DamroundsCommand):
    help = "Write every site, plan and account to one file. The server may go on running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="the file to write; an earlier backup there is replaced")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            count = write_backup(Path(options["file"]))
        except BackupError as error:
            raise CommandError(error) from error
        self.stdout.write(f"Wrote {count:,} records to {options['file']}.")
