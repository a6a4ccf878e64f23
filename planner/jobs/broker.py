"""Waking workers. A message that is lost here is sent again by the sweeper, so no failure is passed on."""

import logging
import sqlite3
from contextlib import closing

from celery import group
from django.conf import settings
from filelock import FileLock
from kombu import Connection

from planner.celery import SEARCH_TASK, app, transport_options
from planner.installation.environment import EMBEDDED_BROKER

logger = logging.getLogger(__name__)


def wake(search_ids: list[int]) -> None:
    """Send one message for each search, as a Celery group."""
    try:
        with _connection() as connection:
            connection.ensure_connection(max_retries=0)
            searches = group(app.signature(SEARCH_TASK, (search_id,)) for search_id in search_ids)
            searches.apply_async(producer=app.amqp.Producer(connection))
    except Exception as error:  # each transport has errors of its own
        logger.warning("The broker cannot be reached, so the work waits in the database: %s", error)


def reachable() -> bool:
    return not fault()


def fault() -> str:
    """Why Redis cannot be used, if it cannot."""
    if not settings.BROKER_URL.startswith("redis"):
        return ""
    try:
        with _connection() as connection:
            connection.ensure_connection(max_retries=0)
    except Exception as error:
        return str(error) or type(error).__name__
    return ""


def prepare_embedded() -> None:
    """Make the embedded broker's tables, which is unsafe in two processes at once, and drop its used messages."""
    if not settings.BROKER_URL.startswith(EMBEDDED_BROKER):
        return
    with FileLock(settings.DATA_HOME / "broker.lock"), _connection() as connection:
        connection.default_channel.queue_declare(app.conf.task_default_queue)
        with closing(sqlite3.connect(settings.DATA_HOME / "broker.sqlite3", timeout=30)) as database, database:
            database.execute("DELETE FROM kombu_message WHERE NOT visible")


def _connection() -> Connection:
    """A new one each time: messages are few, and a pooled connection may have died with its server."""
    return app.connection_for_write(settings.BROKER_URL, transport_options=transport_options())
