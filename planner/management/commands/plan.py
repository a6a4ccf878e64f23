"""`damrounds plan`: plan a site here and now, by the same steps as a worker."""

from __future__ import annotations

from argparse import ArgumentTypeError, BooleanOptionalAction
from collections.abc import Iterator
from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.utils.translation import gettext as _

from planner.management.base import date_argument, site_named
from planner.management.jobs import JobCommand, request_of, table
from planner.models import Plan, Site
from planner.models.site import basis_note
from planner.planning import PlanningError, PlanRequest, compare, plan_for
from planner.planning.quality import plan_quality
from planner.planning.request import REPLANNING_SECONDS
from planner.schedule.measures import plan_measures
from planner.schedule.named import split_rounds
from planner.schedule.units import duration, metres
from planner.sitecheck import check_site
from planner.studies import wording
from routing.words import listed

_MOST_LINES = 20


def _device_change(text: str) -> tuple[str, int]:
    name, _sign, change = text.rpartition("=")
    try:
        return name.strip(), int(change)
    except ValueError:
        raise ArgumentTypeError(_("“%s” is not a change such as 'dip meter=+1'.") % text) from None


class Command(JobCommand):
    help = "Plan a site's rounds and store them as a new version. Exits 1, with the reasons, where there is no plan."

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("site", help="the site's name")
        add("--start", type=date_argument, required=True, metavar="DATE", help="the first Monday, such as 2027-01-04")
        add("--weeks", type=int, metavar="N", help="default: the longest cycle, or 4 with monthly and longer periods")
        add(
            "--seconds",
            type=float,
            metavar="S",
            help="the time to spend (default: until the plan stops improving; 2 to re-plan)",
        )
        add("--publish", action="store_true", help="publish the plan; otherwise it is a draft")
        add("--aim", choices=["distance", "readers", "coverage"], help="default: distance")
        add("--even-loads", action=BooleanOptionalAction, help="keep readers' loads even (default: the site's setting)")
        add(
            "--short-handed",
            action="store_true",
            default=None,
            help="miss readings, low priorities first, if not all fit",
        )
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
        job = self.run_job(site, request)
        if job.plan is None:
            heading = _("No plan exists; this is proven:") if job.proven else _("No plan was found:")
            offer = _("To see the best plan that misses some readings, add --short-handed.")
            self.fail(heading, job.reasons, "" if request.short_handed or job.crashed else offer)
        self.say(*_summary(job.plan), *job.reasons)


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
    fields |= {name: options[name] for name in ("aim", "even_loads", "short_handed") if options[name] is not None}
    request = request_of(fields | {"what_if": what_if})
    try:
        if request.what_if:
            request.what_if.check_names(site)
    except PlanningError as error:
        raise CommandError(str(error)) from None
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
    if plan.what_if:
        yield from _what_if(plan)
    measures = plan_measures(plan)
    yield _("Distance: %s m") % f"{measures.length_m:,.2f}"
    yield from filter(None, [basis_note(plan.snapshot.basis)])
    if measures.driven_m:
        yield _("Walked: %(walked)s; driven: %(driven)s") % {
            "walked": metres(measures.walked_m),
            "driven": metres(measures.driven_m),
        }
    yield _("Climb: %s") % metres(measures.climb_m)
    yield _("Hours of work: %s") % duration(measures.seconds)
    if abs(plan.distance - measures.length_m) > 0.5:
        yield _("Effort, which the search keeps low: as long as %s m on the level") % f"{plan.distance:,.2f}"
    yield _("Readers on the busiest day: %d") % plan.readers
    yield _("Rounds: %d") % plan.rounds.count()
    yield _("Readings: %d") % plan.readings
    yield plan_quality(plan) or _("The plan keeps every rule, but is not proven to be the best.")
    if plan.parent:
        yield from _difference(plan.parent, plan)
    if note := wording.even_loads_note(plan):
        yield note
    snapshot = plan.snapshot
    if split := split_rounds(snapshot, plan.solution.routes):
        yield _("Named rounds that could not be kept whole: %s.") % listed(split)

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


def _what_if(plan: Plan) -> Iterator[str]:
    yield wording.what_if_verdict(plan)
    if before := plan.figures.unchanged:
        rows = wording.comparison_rows(before, plan_measures(plan))
        yield from table([("", _("As it is"), _("What if"), _("Change")), *rows])


def _difference(before: Plan, after: Plan) -> Iterator[str]:
    found = compare(before, after)
    facts = {
        "number": before.number,
        "metres": f"{found.after.measures.length_m - found.before.measures.length_m:+,.2f}",
        "kept": found.kept,
        "changed": len(found.changes),
    }
    if after.what_if:
        yield _("Against version %(number)d, planned again with the same effort: %(metres)s m.") % facts
        return
    yield (
        _("Against version %(number)d: %(metres)s m; %(kept)d readings keep their day and reader, %(changed)d change.")
        % facts
    )
    yield from _section(_("Changes, round by round:"), [change.sentence for change in found.rounds])


def _section(heading: str, lines: list[str]) -> Iterator[str]:
    if lines:
        yield heading
        yield from (f"- {line}" for line in lines[:_MOST_LINES])
    if len(lines) > _MOST_LINES:
        yield _("- and more, which the dashboard and the exports list")
