import logging
from typing import Any

from django.core.management.base import CommandParser

from planner.installation.database import surviving_outage
from planner.jobs import leases, sweeper
from planner.management.base import DamroundsCommand
from planner.serving.shutdown import ticks_until_stopped

logger = logging.getLogger(__name__)


class Command(DamroundsCommand):
    help = "Queue the jobs of lost workers again, and send lost messages again, until stopped."
    is_service = True

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--once", action="store_true", help="sweep once and end")

    def handle(self, *args: Any, **options: Any) -> None:
        sweeper.sweep()
        if options["once"]:
            return
        logger.info("The sweeper is running.")
        for _ in ticks_until_stopped(leases.renewal_seconds()):
            with surviving_outage():
                sweeper.sweep()
