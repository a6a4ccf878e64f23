"""What the commands that run the solver share."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NoReturn

from django.core.management.base import CommandError
from django.utils.translation import gettext as _
from numba.core import event
from pydantic import ValidationError

from planner.jobs import run_now
from planner.management.base import DamroundsCommand
from planner.models import Job, Site
from planner.planning import PlanningError, PlanRequest

_FLAGS = {"from_date": "--from", "to_date": "--to", "devices": "--device", "extra_readers": "--extra-readers"}


class _CompilationNotice(event.Listener):
    """Numba calls this only when it really compiles, not when it loads the search from its cache."""

    def __init__(self, say: Callable[[str], object]) -> None:
        self.say, self.said = say, False

    def on_start(self, event: object) -> None:
        if not self.said:
            self.said = True
            self.say(_("Compiling the search. This happens once, takes a minute or two, and uses none of --seconds."))

    def on_end(self, event: object) -> None:
        pass


class JobCommand(DamroundsCommand):
    def run_job(self, site: Site, request: PlanRequest) -> Job:
        try:
            with event.install_listener("numba:compile", _CompilationNotice(self.stderr.write)):
                return run_now(site, request)
        except PlanningError as error:
            self.fail(_("%s cannot be planned:") % site, error.reasons)

    def study(self, site: Site, request: PlanRequest) -> dict[str, Any]:
        job = self.run_job(site, request)
        if not job.answer:
            self.fail(_("There is no answer:"), job.reasons)
        return dict(job.answer)

    def fail(self, heading: str, reasons: Iterable[str], advice: str = "") -> NoReturn:
        self.stderr.write("\n".join([heading, *(f"- {reason}" for reason in reasons), advice]))
        sys.exit(1)

    def say(self, *lines: str) -> None:
        self.stdout.write("\n".join(lines))


def request_of(fields: dict[str, Any]) -> PlanRequest:
    """Raises CommandError, which names the flag at fault."""
    try:
        return PlanRequest.model_validate(fields)
    except ValidationError as error:
        fault = error.errors()[0]
        flags = [_FLAGS.get(str(part), f"--{part}") + ":" for part in fault["loc"] if part != "what_if"]
        raise CommandError(" ".join([*flags[:1], fault["msg"].removeprefix("Value error, ")])) from None


def table(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """Labels on the left, and figures on the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for label, *figures in rows:
        yield "  ".join([label.ljust(widths[0]), *map(str.rjust, figures, widths[1:])]).rstrip()
