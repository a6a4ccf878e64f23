"""`damrounds plan`: plan a site here and now, by the same steps as a worker."""

from __future__ import annotations

import sys
from argparse import ArgumentTypeError
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NoReturn

from django.core.management.base import CommandError, CommandParser
from django.utils.translation import gettext as _
from numba.core import event
from pydantic import ValidationError

from planner.jobs import run_now
from planner.management.base import DamroundsCommand, date_argument, site_named
from planner.models import Plan, Site
from planner.planning import PlanningError, PlanRequest, compare, plan_for
from planner.planning.request import REPLANNING_SECONDS
from planner.sitecheck import check_site
from planner.views.dashboard.proof import plan_proof
from routing.words import listed

_MOST_LINES = 20
_FLAGS = {"from_date": "--from", "devices": "--device", "extra_readers": "--extra-readers"}


def _device_change(text: str) -> tuple[str, int]:
    name, _sign, change = text.rpartition("=")
    try:
        return name.strip(), int(change)
    except ValueError:
        raise ArgumentTypeError(_("“%s” is not a change such as 'dip meter=+1'.") % text) from None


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


class Command(DamroundsCommand):
    help = "Plan a site's rounds and store them as a new version. Exits 1, with the reasons, where there is no plan."

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("site", help="the site's name")
        add("--start", type=date_argument, required=True, metavar="DATE", help="the first Monday, such as 2027-01-04")
        add("--weeks", type=int, metavar="N", help="default: the longest cycle, or 4 with monthly and longer periods")
        add("--seconds", type=float, metavar="S", help="the time to spend (default: 30, or 2 to re-plan)")
        add("--publish", action="store_true", help="publish the plan; otherwise it is a draft")
        add("--aim", choices=["distance", "readers", "coverage"], help="default: distance")
        add("--even-loads", action="store_true", help="keep readers' loads even")
        add("--short-handed", action="store_true", help="miss readings, low priorities first, if not all fit")
        add = parser.add_argument_group(
            "re-planning: change the plan of --start's week as little as possible"
        ).add_argument
        add("--revise", type=int, nargs="?", const=0, metavar="VERSION", help="that plan, or another version")
        add(
            "--from",
            type=date_argument,
            dest="from_date",
            metavar="DATE",
            help="keep earlier days fixed (default: today)",
        )
        add = parser.add_argument_group("what-if: plan and compare, without touching the site's data").add_argument
        add("--extra-readers", type=int, default=0, metavar="N", help="with this many more readers")
        add("--without-reader", action="append", default=[], metavar="NAME", help="without this reader")
        add("--device", type=_device_change, action="append", default=[], metavar="NAME=+N", help="or NAME=-N")

    def handle(self, *args: Any, **options: Any) -> None:
        site = site_named(options["site"])
        request = _request(site, options)
        for finding in check_site(site):
            if not finding.is_error:
                self.stderr.write(_("Warning: %s") % finding.message)
        try:
            with event.install_listener("numba:compile", _CompilationNotice(self.stderr.write)):
                job = run_now(site, request)
        except PlanningError as error:
            self._fail(_("%s cannot be planned:") % site, error.reasons)
        if job.plan is None:
            heading = _("No plan exists; this is proven:") if job.proven else _("No plan was found:")
            offer = _("To see the best plan that misses some readings, add --short-handed.")
            self._fail(heading, job.reasons, "" if request.short_handed or job.crashed else offer)
        for line in [*_summary(job.plan), *job.reasons]:
            self.stdout.write(line)

    def _fail(self, heading: str, reasons: Iterable[str], advice: str = "") -> NoReturn:
        self.stderr.write("\n".join([heading, *(f"- {reason}" for reason in reasons), advice]))
        sys.exit(1)


def _request(site: Site, options: dict[str, Any]) -> PlanRequest:
    fields = {name: options[name] for name in ("start", "weeks", "publish", "from_date")}
    changes = {
        "extra_readers": options["extra_readers"],
        "without_readers": options["without_reader"],
        "devices": dict(options["device"]),
    }
    what_if = changes if any(changes.values()) else None
    base = _base(site, options, optional=what_if is not None)
    if base:
        fields |= PlanRequest.kept_from(base)
    if options["seconds"] is not None:
        fields["seconds"] = options["seconds"]
    elif base and not what_if:
        fields["seconds"] = REPLANNING_SECONDS
    fields |= {name: options[name] for name in ("aim", "even_loads", "short_handed") if options[name]}
    try:
        request = PlanRequest.model_validate(fields | {"what_if": what_if})
        if request.what_if:
            request.what_if.check_names(site)
    except PlanningError as error:
        raise CommandError(str(error)) from None
    except ValidationError as error:
        fault = error.errors()[0]
        flags = [_FLAGS.get(str(part), f"--{part}") + ":" for part in fault["loc"] if part != "what_if"]
        raise CommandError(" ".join([*flags[:1], fault["msg"].removeprefix("Value error, ")])) from None
    return request


def _base(site: Site, options: dict[str, Any], *, optional: bool) -> Plan | None:
    """The plan to revise, or to compare a what-if with."""
    version, revising = options["revise"], options["revise"] is not None or options["from_date"] is not None
    if not (revising or optional):
        return None
    plan = site.plans.filter(number=version).first() if version else plan_for(site, options["start"])
    if plan is None and version:
        raise CommandError(_("%(site)s has no version %(number)d.") % {"site": site, "number": version})
    if plan is None and revising:
        raise CommandError(
            _("%(site)s has no plan for %(start)s to revise.") % {"site": site, "start": options["start"]}
        )
    return plan


def _summary(plan: Plan) -> Iterator[str]:
    state = _("what-if") if plan.what_if else _("published") if plan.is_published else _("draft")
    yield _("%(plan)s (%(state)s): %(start)s to %(end)s.") % {"plan": plan, "state": state, **_dates(plan)}
    yield _("Distance: %s m") % f"{plan.distance:,.2f}"
    yield _("Readers on the busiest day: %d") % plan.readers
    yield _("Rounds: %d") % plan.rounds.count()
    yield _("Readings: %d") % plan.readings
    yield plan_proof(plan) or _("The plan keeps every rule, but is not proven to be the best.")
    if plan.parent:
        yield _difference(plan.parent, plan)
    snapshot = plan.snapshot

    def tags(task: str) -> str:
        return listed(instrument.tag for instrument in snapshot.tasks[task].instruments)

    moved = [_("%(tags)s: from %(due)s to %(date)s") % {"tags": tags(m.task), **dict(m)} for m in snapshot.moved]
    missed = [_("%(tags)s: due %(date)s. %(reason)s") % {"tags": tags(m.task), **dict(m)} for m in snapshot.missed]
    yield from _section(_("Moved readings: %d") % plan.moved, moved)
    yield from _section(_("Missed readings: %d") % plan.missed, missed)
    breaches = plan.duties.breaches
    lines = [f"{listed(b.tags)}: {b.what} ({b.first} \u2013 {b.last}). {b.cause}" for b in breaches]
    yield from _section(_("Breaches that this plan leaves: %d") % sum(len(b.instruments) for b in breaches), lines)


def _dates(plan: Plan) -> dict[str, object]:
    return {"start": plan.start, "end": plan.end}


def _difference(before: Plan, after: Plan) -> str:
    found = compare(before, after)
    return _(
        "Against version %(number)d: %(metres)s m; %(kept)d readings keep their day and reader, %(changed)d change."
    ) % {
        "number": before.number,
        "metres": f"{found.after.distance - found.before.distance:+,.2f}",
        "kept": found.kept,
        "changed": len(found.changes),
    }


def _section(heading: str, lines: list[str]) -> Iterator[str]:
    if lines:
        yield heading
        yield from (f"- {line}" for line in lines[:_MOST_LINES])
    if len(lines) > _MOST_LINES:
        yield _("- and more, which the dashboard and the exports list")
