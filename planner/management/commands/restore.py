from pathlib import Path
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.management.base import CommandError, CommandParser
from django.utils import timezone

from planner.installation.backup import BackupError, restore_backup, verify_backup, write_backup
from planner.management.base import DamroundsCommand
from planner.models import Site


class Command(DamroundsCommand):
    help = "Fill an empty installation from a backup, on SQLite or PostgreSQL. Stop the server and workers first."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="a file written by `damrounds backup`")
        parser.add_argument(
            "--replace",
            action="store_true",
            help="replace the sites and accounts that are here, after backing them up into the data folder",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        path = Path(options["file"])
        try:
            verify_backup(path)
            if Site.objects.exists() or User.objects.exists():
                self._set_aside(options["replace"])
            count = restore_backup(path)
        except BackupError as error:
            raise CommandError(error) from error
        self.stdout.write(f"Restored {count:,} records from {path}.")

    def _set_aside(self, allowed: bool) -> None:
        if not allowed:
            raise CommandError("This installation already has sites or accounts. To replace them, add --replace.")
        path = settings.DATA_HOME / f"before-restore-{timezone.now():%Y%m%d-%H%M%S-%f}.backup"
        write_backup(path)
        self.stdout.write(f"What was here is saved in {path}.")
