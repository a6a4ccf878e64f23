"""Database chores that repeat beside other work."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.db import connection

from planner.installation.database import surviving_outage


@contextmanager
def repeating(chore: Callable[[], object], seconds: float) -> Iterator[None]:
    """Do the chore on its own thread, once in every so many seconds, until the block ends."""
    over = threading.Event()

    def repeat() -> None:
        try:
            while not over.wait(seconds):
                with surviving_outage():
                    chore()
        finally:
            connection.close()

    thread = threading.Thread(target=repeat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        over.set()
        thread.join()
