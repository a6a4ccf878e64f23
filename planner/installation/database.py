"""Using one database from several processes: migrating it once, reading it whole, and outliving its outages."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.core.management.sql import emit_post_migrate_signal
from django.db import Error, connection, transaction
from django.db.migrations import Migration
from django.db.migrations.executor import MigrationExecutor
from filelock import FileLock

logger = logging.getLogger(__name__)

_MIGRATION_LOCK = 0xDA3D5


def ensure_migrated() -> None:
    """Bring the database up to date. This costs one query when it already is."""
    with _migration_lock():
        executor = MigrationExecutor(connection)
        plan = executor.migration_plan(executor.loader.graph.leaf_nodes())
        if plan and not connection.introspection.table_names():
            _create_tables(executor, [migration for migration, _backwards in plan])
        elif plan:
            call_command("migrate", interactive=False, verbosity=0, skip_checks=True)


@contextmanager
def snapshot() -> Iterator[None]:
    """For reading only: every query sees the data of one moment, and nobody who writes is held up."""
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")  # atomic() would take the write lock
            try:
                yield
            finally:
                cursor.execute("COMMIT")
    else:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            yield


@contextmanager
def surviving_outage() -> Iterator[None]:
    """For chores that will be done again: log a database error and go on, with a new connection."""
    try:
        yield
    except Error as error:
        logger.warning("The database failed, and will be tried again: %s", error)
        connection.close()


def _create_tables(executor: MigrationExecutor, migrations: list[Migration]) -> None:
    """Straight from the models, since replaying the migrations takes twenty times as long."""
    executor.recorder.ensure_schema()
    with connection.schema_editor() as editor:
        for model in apps.get_models():
            if model._meta.can_migrate(connection):
                editor.create_model(model)
        for migration in migrations:
            for app, name in [*migration.replaces, (migration.app_label, migration.name)]:
                executor.recorder.record_applied(app, name)
    emit_post_migrate_signal(0, False, connection.alias)


@contextmanager
def _migration_lock() -> Iterator[None]:
    if connection.vendor == "sqlite":
        with FileLock(settings.DATA_HOME / "migration.lock"):
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])
