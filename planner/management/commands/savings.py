"""`damrounds savings`: the rounds that were really made, beside planned ones."""

from __future__ import annotations

from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.utils.translation import gettext as _

from planner.management.base import date_argument, site_named
from planner.management.jobs import JobCommand, request_of, table
from planner.planning.request import FIRST_DATE, LAST_DATE
from planner.schedule import monday_of
from planner.studies import SavingsAnswer, wording


class Command(JobCommand):
    help = "Set the logged rounds beside a plan for the same duties. With no log, a rule of thumb gives an estimate."

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("site", help="the site's name")
        add("--from", dest="first", required=True, type=date_argument, metavar="DATE", help="such as 2027-01-04")
        add("--to", dest="last", required=True, type=date_argument, metavar="DATE", help="this day counts too")
        add("--seconds", type=float, default=20.0, metavar="S", help="the time to spend on planning (default: 20)")

    def handle(self, *args: Any, **options: Any) -> None:
        site, first = site_named(options["site"]), options["first"]
        if not FIRST_DATE <= first <= LAST_DATE:
            raise CommandError(
                _("--from: Give a date from %(first)s to %(last)s.") % {"first": FIRST_DATE, "last": LAST_DATE}
            )
        dates = {"start": monday_of(first), "from_date": first, "to_date": options["last"]}
        request = request_of({"study": "savings", "seconds": options["seconds"], **dates})
        answer = SavingsAnswer.model_validate(self.study(site, request))
        header = "", wording.baseline_name(answer), _("Planned"), _("Change")
        self.say(
            _("%(site)s, %(first)s to %(last)s") % {"site": site, "first": answer.first, "last": answer.last},
            wording.savings_verdict(answer),
            *wording.savings_cautions(answer),
            "",
            *table([header, *wording.savings_rows(answer)]),
            "",
            *wording.savings_method(answer),
        )
