"""Real `damrounds` processes on one data folder, for tests and benchmarks."""

import os
import re
import signal
import socket
import subprocess
import sys
import time
from datetime import date
from pathlib import Path

import pytest

DATABASE_URL = os.environ.get("TEST_DATABASE_URL")
REDIS_URL = os.environ.get("TEST_REDIS_URL")
_OURS = ("DAMROUNDS_", "DATABASE_URL", "REDIS_URL")
ROOT = Path(__file__).resolve().parents[1]
TODAY = date(2026, 12, 23)  # in every test that names no other day
PATIENCE_SECONDS = 240  # reached only when something is wrong; a busy machine may need a good part of it

on_sqlite_only = pytest.mark.skipif(bool(DATABASE_URL), reason="It is the same test as in the run on SQLite.")


def wait_for(condition, what):
    """The condition's first true value."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(0.1)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Process(subprocess.Popen):
    """A process whose output goes to a file."""

    def __init__(self, command, log, **options):
        self.log = log
        with log.open("w") as output:
            super().__init__(command, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.STDOUT, **options)

    @property
    def output(self):
        return self.log.read_text(errors="replace")

    def says(self, pattern):
        """Wait until the output matches, and return the match."""

        def found():
            ended = self.poll() is not None
            match = re.search(pattern, self.output)
            assert match or not ended, f"It ended without saying {pattern!r}:\n{self.output}"
            return match

        return wait_for(found, repr(pattern))

    def stop(self, how=signal.SIGTERM):
        """Send the signal, and return the exit code."""
        self.send_signal(how)
        return self.wait(PATIENCE_SECONDS)


class Installation:
    """Leaving its `with` block kills whatever it started that still runs."""

    def __init__(self, home, command=(sys.executable, str(ROOT / "manage.py")), **variables):
        self.home = home
        self.command = list(command)
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(_OURS)}
        clock = {"PYTHONPATH": str(ROOT / "tests" / "clock"), "TODAY": str(TODAY)}
        self.environment = inherited | {"DAMROUNDS_HOME": str(home)} | clock | variables
        self.processes = []
        home.mkdir(mode=0o700, exist_ok=True)

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for process in self.processes:
            process.stop(signal.SIGKILL)

    def start(self, *arguments):
        log = self.home / f"process-{len(self.processes) + 1}.log"
        command = [*self.command, *map(str, arguments)]
        self.processes.append(Process(command, log, env=self.environment, cwd=self.home))
        return self.processes[-1]

    def run(self, *arguments, code=0):
        """Run a command to its end, and return its output."""
        process = self.start(*arguments)
        assert process.wait(PATIENCE_SECONDS) == code, process.output
        assert "Traceback" not in process.output, process.output
        return process.output

    def workers(self, count):
        """Start workers, and wait until they take jobs."""
        started = [self.start("worker") for _ in range(count)]
        for worker in started:
            worker.says("is ready")
        return started

    def serve(self, *options):
        """Start the server on a free port. Returns the process and its address."""
        server = self.start("serve", "--port", 0, *options)
        return server, server.says(r"(?s)running at (http://\S+)/.*stops everything")[1]
