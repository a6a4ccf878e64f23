"""The worker that `serve` keeps beside itself."""

import logging
import subprocess
import sys
import time
from pathlib import Path

from planner.jobs import leases, sweeper

logger = logging.getLogger(__name__)

_MANAGE = Path(__file__).resolve().parents[2] / "manage.py"
_RESTART_PAUSE_SECONDS = 5
_PATIENCE_SECONDS = 8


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
        """Give it time to save its best plan and hand its job back."""
        try:
            self._process.communicate(timeout=_PATIENCE_SECONDS)  # closes its input, which asks it to end
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
        sweeper.worker_died(leases.worker_name(self._process.pid))

    def _start(self) -> None:
        # In its own session, so that Ctrl-C reaches `serve` alone and the two stop in order.
        command = [sys.executable, str(_MANAGE), "worker", "--child"]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True)
        self._started = time.monotonic()
