import os
import socket
from typing import Any

from django.conf import settings
from django.core.management.base import CommandError, CommandParser

from planner.installation.database import surviving_outage
from planner.jobs import broker
from planner.management.base import DamroundsCommand
from planner.serving import first_start, web
from planner.serving.child import ChildWorker
from planner.serving.shutdown import ticks_until_stopped


class Command(DamroundsCommand):
    help = "Start the web application and a worker. Ctrl-C stops both."
    is_service = True

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--demo", action="store_true", help="load a made-up dam and plan it")
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
        parser.add_argument("--port", type=int, default=8000, help="0 takes any free port (default: %(default)s)")
        parser.add_argument("--web-only", action="store_true", help="start no worker, as they run elsewhere")

    def handle(self, *args: Any, **options: Any) -> None:
        host = options["host"]
        listener = _listen(host, options["port"])
        broker.prepare_embedded()
        worker = None if options["web_only"] else ChildWorker()
        try:
            if options["demo"]:
                first_start.plan_demo()
            server = web.start(host, listener)
            ticks = ticks_until_stopped(seconds=1)
            self._greet(web.address(host, listener), first_start.first_password())
            for _ in ticks:
                if worker:
                    with surviving_outage():
                        worker.keep_alive()
            self.stdout.write("Stopping.")
            server.task_dispatcher.shutdown()  # lets the requests under way finish
        finally:
            if worker:
                worker.stop()

    def _greet(self, address: str, password: str | None) -> None:
        lines = ["", f"Damrounds is running at {address}"]
        if password:
            lines += [f"  Username: {first_start.FIRST_USER}", f"  Password: {password}"]
            lines += ["This password is shown only once. Change it on the Account page."]
        else:
            lines += ["For a lost password, run: damrounds changepassword USERNAME"]
        lines += [f"The data folder is {settings.DATA_HOME}. Ctrl-C stops everything.", "", ""]
        self.stdout.write("\n".join(lines))
        self.stdout.flush()


def _listen(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65_535:
        raise CommandError(f"--port must be between 0 and 65535, not {port}.")
    try:
        return web.listen(host, port)
    except (OSError, TypeError, UnicodeError) as error:
        number = getattr(error, "errno", None) or 0
        cause = os.strerror(number) if number > 0 else "There is no such address"
        raise CommandError(f"Cannot listen on {host}:{port}. {cause}. Choose another --host or --port.") from error
