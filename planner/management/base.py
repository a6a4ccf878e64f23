"""What all of our commands share."""

import datetime as dt
import logging
from argparse import ArgumentTypeError
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError, OperationalError
from django.utils.translation import gettext as _

from planner.installation.database import ensure_migrated
from planner.models import Site


class DamroundsCommand(BaseCommand):
    """Makes or migrates the database first. A CommandError exits 2; for another code, call sys.exit."""

    is_service = False  # only a service logs its everyday work; other commands print what they have to say
    requires_system_checks: list[str] = []
    suppressed_base_arguments = {
        "--force-color",
        "--no-color",
        "--pythonpath",
        "--settings",
        "--traceback",
        "--verbosity",
        "--version",
    }

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        return super().create_parser("damrounds", subcommand, **kwargs)

    def run_from_argv(self, argv: list[str]) -> None:
        if not self.is_service:
            logging.getLogger("planner").setLevel(logging.WARNING)
        super().run_from_argv(argv)

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            ensure_migrated()
        except DatabaseError as error:
            raise CommandError(_("The database cannot be opened: %s") % error, returncode=2) from error
        try:
            return super().execute(*args, **options)
        except CommandError as error:
            error.returncode = 2
            raise
        except OperationalError as error:
            raise CommandError(_("The database failed: %s") % error, returncode=2) from error

    def write_file(self, out: Path, content: bytes) -> None:
        try:
            out.parent.mkdir(parents=True, exist_ok=True)
            out.write_bytes(content)
        except BrokenPipeError:
            return  # whoever reads /dev/stdout has had enough
        except OSError as error:
            raise CommandError(_("Cannot write %(file)s: %(why)s.") % {"file": out, "why": error.strerror}) from error
        if out.is_file() and not out.is_symlink():  # /dev/stdout, say, must hold nothing but the content
            self.stdout.write(_("Wrote %s.") % out)


def site_named(name: str) -> Site:
    """The site of this name, in any letter case if that is unambiguous, or an error that offers the nearest."""
    sites = {site.name: site for site in Site.objects.all()}
    if name in sites:
        return sites[name]
    alike = [site for known, site in sites.items() if known.casefold() == name.strip().casefold()]
    if len(alike) == 1:
        return alike[0]
    if not sites:
        hint = _("There are no sites yet: add one with `damrounds import`.")
    elif near := get_close_matches(name, sites, n=1):
        hint = _('Did you mean "%s"?') % near[0]
    else:
        hint = _("The sites are: %s.") % ", ".join(sorted(sites))
    raise CommandError(_('There is no site called "%(name)s". %(hint)s') % {"name": name, "hint": hint})


def date_argument(text: str) -> dt.date:
    try:
        return dt.date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(_("“%s” is not a date such as 2027-01-04.") % text) from None
