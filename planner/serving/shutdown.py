"""Waiting for Ctrl-C, or for a service manager's request to stop."""

import signal
import time
from collections.abc import Iterator

_STEP_SECONDS = 0.1


def ticks_until_stopped(seconds: float) -> Iterator[None]:
    """Yield once in every so many seconds. A signal to stop ends the loop between two turns, never within one."""
    received: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda number, _: received.append(number))

    def ticks() -> Iterator[None]:
        due = time.monotonic() + seconds
        while not received:
            time.sleep(_STEP_SECONDS)
            if time.monotonic() >= due and not received:
                yield
                due = time.monotonic() + seconds

    return ticks()
