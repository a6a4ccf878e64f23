import _thread
import argparse
import os
import signal
import sys
import threading
import warnings
from typing import Any

from celery import signals
from django.core.management.base import CommandError, CommandParser

from planner.celery import app
from planner.jobs import broker, leases, workers
from planner.management.base import DamroundsCommand


class Command(DamroundsCommand):
    help = "Run planning jobs, one at a time. Start as many workers as the machines have pairs of cores."
    is_service = True

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--check", action="store_true", help="only test that a worker on this host is alive")
        parser.add_argument("--child", action="store_true", help=argparse.SUPPRESS)

    def handle(self, *args: Any, **options: Any) -> None:
        if options["check"]:
            host = leases.worker_name().rpartition(":")[0]
            if not workers.alive().filter(name__startswith=f"{host}:").exists():
                raise CommandError(f"No worker is alive on {host}.")
            return
        # Until Celery sets its own handler. In a container, process 1 would ignore the signal otherwise.
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        if options["child"]:
            threading.Thread(target=_end_with_parent, daemon=True).start()
            signals.worker_ready.connect(_give_way)
        if fault := broker.fault():
            self.stderr.write(f"Redis cannot be reached at REDIS_URL. This worker will wait for it. {fault}")
        # Celery's warning is long, and recommends an option that this command does not have.
        warnings.filterwarnings("ignore", "You're running the worker with superuser privileges")
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            self.stderr.write("This worker runs as root. For real use, give Damrounds a user of its own.")
        try:
            app.worker_main(["--quiet", "worker", "--without-gossip", "--without-heartbeat", "--without-mingle"])
        finally:
            workers.withdraw(leases.worker_name())


def _end_with_parent() -> None:
    """`serve` holds the other end of standard input, which closes however `serve` ends."""
    while os.read(0, 1):
        pass
    _thread.interrupt_main(signal.SIGTERM)


def _give_way(**_: Any) -> None:
    """This worker shares its cores with the web server, and a person waiting for a page comes first."""
    if hasattr(os, "nice"):
        os.nice(10)
