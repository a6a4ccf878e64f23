"""`damrounds crew`: how many readers a site needs."""

from __future__ import annotations

from typing import Any

from django.core.management.base import CommandParser
from django.utils.translation import gettext as _

from planner.management.base import date_argument, site_named
from planner.management.jobs import JobCommand, request_of, table
from planner.studies import CrewAnswer, wording


class Command(JobCommand):
    help = "Plan the same weeks for crews of several sizes, from the fewest who can do the work upwards."

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("site", help="the site's name")
        add("--start", type=date_argument, required=True, metavar="DATE", help="the first Monday, such as 2027-01-04")
        add("--weeks", type=int, metavar="N", help="default: as for plan")
        add("--seconds", type=float, default=60.0, metavar="S", help="about the time to spend (default: 60)")

    def handle(self, *args: Any, **options: Any) -> None:
        site = site_named(options["site"])
        request = request_of({"study": "crew", **{name: options[name] for name in ("start", "weeks", "seconds")}})
        answer = CrewAnswer.model_validate(self.study(site, request))
        self.say(
            _("%(site)s, %(first)s to %(last)s") % {"site": site, "first": answer.first, "last": answer.last},
            wording.crew_verdict(answer),
            wording.bottleneck_sentence(answer),
            "",
            *table(wording.crew_table(answer)),
        )
