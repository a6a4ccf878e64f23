#!/usr/bin/env python
"""The `damrounds` command, which is also Django's manage.py."""

import atexit
import gc
import os
import sys

HELP = """\
Damrounds plans the rounds on which a dam's instruments are read.

usage: damrounds COMMAND [options]

  serve       start the web application and a worker (try: damrounds serve --demo)
  import      read a site's tables or readings from a folder, a workbook or single files
  plan        plan a site's rounds
  due         list what is overdue or at risk, and what else needs a decision
  report      write the regulator's report for two dates
  crew        find how many readers a site needs
  savings     set the logged rounds beside planned ones
  export      write a week's schedule, a plan, a site or its log to a file
  mail        send the daily emails now
  backup      write the whole installation to one file
  restore     fill an empty installation from a backup
  worker      run planning jobs, beside a server started with --web-only
  sweep       hand the jobs of lost workers to other workers
  solve       solve a problem file, with no database
  benchmark   solve and check a folder of problem files

`damrounds COMMAND --help` explains each. Django's commands work too, such as
createsuperuser and changepassword: `damrounds help` lists them all.
Data lives in DAMROUNDS_HOME, by default your user data folder."""


def main() -> int:
    # Collecting during the imports and at the exit would take a quarter of a short command's time.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    from planner.installation.console import make_output_safe

    make_output_safe()
    arguments = sys.argv[1:]
    if not arguments or arguments[0] in ("-h", "--help"):
        print(HELP)
        return 0
    if arguments[0] == "--version":
        from importlib.metadata import version

        print(f"damrounds {version('damrounds')}")
        return 0
    if arguments[0] in ("solve", "benchmark"):
        from routing import cli

        return cli.main(arguments)
    return _run_django(arguments)


def _run_django(arguments: list[str]) -> int:
    from django.conf import settings
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line

    # Another project's settings may be named in the shell; only --settings replaces ours.
    os.environ["DJANGO_SETTINGS_MODULE"] = "planner.settings"
    try:
        if not any(argument.startswith("--settings") for argument in arguments):
            settings.INSTALLED_APPS  # noqa: B018 - Django would hide a bad setting behind "Unknown command"
        execute_from_command_line(["damrounds", *arguments])
    except ImproperlyConfigured as error:
        print(error, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
