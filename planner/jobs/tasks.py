"""What a Celery worker does, from its start to its end. Only workers import this."""

import logging
import os
import threading
from contextlib import ExitStack
from typing import Any

from celery import signals
from kombu.transport import sqlalchemy

import routing
from planner.celery import SEARCH_TASK, app
from planner.installation.database import surviving_outage
from planner.jobs import broker, daily_mail, leases, running, sweeper, workers
from planner.jobs.repeating import repeating

logger = logging.getLogger(__name__)

# The embedded broker passes its options on to SQLAlchemy, so this cannot be one of them.
sqlalchemy.Transport.polling_interval = 0.25

_ready = threading.Event()
_chores = ExitStack()


@app.task(name=SEARCH_TASK)
def search(search_id: int) -> None:
    running.run_search(search_id)


@signals.setup_logging.connect
def _keep_our_logging(**_: Any) -> None:
    """A receiver here stops Celery from replacing the logging that the settings made."""


@signals.worker_init.connect
def _use_blocking_loop(sender: Any, **_: Any) -> None:
    """Celery's event loop never reconnects if Redis went away during a task of the solo pool. This one does."""
    sender.use_eventloop = False


@signals.worker_init.connect
def _start(**_: Any) -> None:
    """Compile before taking any message, so that it never costs a job its time."""
    _chores.enter_context(repeating(_announce, leases.renewal_seconds()))
    _chores.enter_context(repeating(sweeper.sweep, leases.renewal_seconds()))
    _chores.enter_context(repeating(daily_mail.send_due, daily_mail.CHECK_SECONDS))
    broker.prepare_embedded()
    _announce()
    logger.info("Worker %s is preparing the search. The very first time, this takes a minute.", leases.worker_name())
    routing.warm_up()


@signals.worker_ready.connect
def _take_work(**_: Any) -> None:
    _ready.set()
    with surviving_outage():
        _announce()
        sweeper.wake_waiting(seconds=0)  # the last worker may have left a job without its message
    logger.info("Worker %s is ready, as process %d.", leases.worker_name(), os.getpid())


@signals.worker_shutting_down.connect
def _leave(**_: Any) -> None:
    running.leaving.set()


@signals.worker_shutdown.connect
def _end(**_: Any) -> None:
    _chores.close()
    with surviving_outage():
        workers.withdraw(leases.worker_name())


def _announce() -> None:
    if broker.reachable():
        workers.announce(leases.worker_name(), ready=_ready.is_set())
