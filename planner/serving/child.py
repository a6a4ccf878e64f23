"""The worker that `serve` keeps beside itself."""

import logging
import os
import secrets
import subprocess
import sys
import time
from pathlib import Path

from planner.installation.database import surviving_outage
from planner.jobs import leases, sweeper, workers
from planner.models import Search

logger = logging.getLogger(__name__)

_MANAGE = Path(__file__).resolve().parents[2] / "manage.py"
_RESTART_PAUSE_SECONDS = 5
_PATIENCE_SECONDS = 15


class ChildWorker:
    def __init__(self) -> None:
        self._start()

    def keep_alive(self) -> None:
        """Start another if it has died, though not in a tight loop."""
        if self._process.poll() is None or time.monotonic() - self._started < _RESTART_PAUSE_SECONDS:
            return
        logger.warning("The worker ended with code %s. Starting another.", self._process.returncode)
        self.stop()
        self._start()

    def stop(self) -> None:
        """Give it time to save its best plan and hand its job back, but not the seconds that Celery takes to close."""
        deadline = time.monotonic() + _PATIENCE_SECONDS
        held = Search.objects.filter(worker=self._name)
        assert self._process.stdin is not None
        self._process.stdin.close()  # which asks it to end
        with surviving_outage():
            while self._process.poll() is None and held.exists() and time.monotonic() < deadline:
                time.sleep(0.05)
        self._process.kill()
        self._process.wait()
        with surviving_outage():
            sweeper.worker_died(self._name)

    def _start(self) -> None:
        # In its own session, so that Ctrl-C reaches `serve` alone and the two stop in order.
        command = [sys.executable, str(_MANAGE), "worker", "--child"]
        # Not by its process id: in a Windows venv, the process that starts here is only a launcher.
        self._name = f"{leases.worker_name(os.getpid())}-{secrets.token_hex(3)}"
        environment = os.environ | {leases.WORKER_NAME: self._name}
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True, env=environment)
        self._started = time.monotonic()
        # Or the first page would say that no worker is running, during the seconds that this one takes to load.
        workers.announce(self._name, ready=False)
