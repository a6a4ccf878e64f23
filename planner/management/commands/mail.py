"""`damrounds mail`: send today's emails now."""

import sys
from typing import Any

from django.conf import settings
from django.core.management.base import CommandError
from django.utils.translation import gettext as _

from planner.jobs.daily_mail import send_due
from planner.management.base import DamroundsCommand


class Command(DamroundsCommand):
    help = "Send today's emails that have not gone yet. A running worker does this by itself. Exits 1 if one fails."

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.EMAIL_HOST:
            raise CommandError(_("Set EMAIL_HOST to the name of a mail server."))
        outcome = send_due(any_time=True)
        self.stdout.write(_("Emails sent: %d.") % outcome.sent)
        if outcome.failures:
            sys.exit(1)
