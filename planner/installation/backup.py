"""A whole installation in one file, which restores into SQLite or PostgreSQL.

The file is gzipped JSON lines: a head that names the migrations applied, then each table's columns and rows.
Django's dumpdata would not do: it drops microseconds, and what it writes fits only the release that wrote it.
"""

import base64
import gzip
import json
import os
import tempfile
import zlib
from collections.abc import Iterator
from datetime import date, time, timedelta
from itertools import islice
from pathlib import Path
from typing import IO, Any, Literal

from django.contrib.contenttypes.models import ContentType
from django.core.exceptions import ValidationError
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model
from django.utils.duration import duration_iso_string
from django.utils.translation import gettext as _
from pydantic import BaseModel

from planner.installation.database import ensure_migrated, snapshot

# Logins in progress would open the installation to whoever holds the file; workers announce themselves anew.
_LEFT_OUT = {"sessions.session", "planner.worker"}
_BATCH = 50  # a stored plan's row runs to megabytes

_Migration = tuple[str, str]


class _Head(BaseModel):
    format: Literal["damrounds-backup/1"]
    migrations: list[_Migration]


class BackupError(Exception):
    """A plain message about a file that cannot be written or restored."""


def write_backup(path: Path) -> int:
    """Write one moment's data, while others go on working. Returns the number of records."""
    if path.is_file() and path.stat().st_size and not _is_backup(path):
        raise BackupError(_("%s exists and is not a backup, so it was left alone.") % path)
    try:
        # Beside its place and then renamed, so that a failure never spoils an earlier backup.
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".backup-") as folder:
            draft = Path(folder) / "draft"
            draft.touch(mode=0o600)
            with draft.open("wb") as raw:
                with gzip.open(raw, "wt", encoding="utf-8", compresslevel=6) as file, snapshot():
                    count = _write(file)
                raw.flush()
                os.fsync(raw.fileno())
            draft.replace(path)
    except OSError as error:
        raise BackupError(_("%(path)s cannot be written: %(why)s.") % {"path": path, "why": error.strerror}) from None
    return count


def verify_backup(path: Path) -> list[_Migration]:
    """Read the file to its end. Returns the migrations that its tables follow."""
    lines = _lines(path)
    migrations = _head(path, lines).migrations
    if not set(migrations) <= set(MigrationLoader(None).graph.nodes):
        raise BackupError(_("%s comes from a newer Damrounds. Upgrade this one first.") % path)
    if {type(line) for line in lines} != {dict, list}:
        raise _not_a_backup(path)
    return migrations


def restore_backup(path: Path) -> int:
    """Replace all data by the file's. Returns the number of records."""
    migrations = verify_backup(path)
    models = _models(migrations)
    try:
        _go_back_to(migrations)
        with transaction.atomic():
            _empty(models)
            count = _load(path, models)
    except (DataError, IntegrityError, KeyError, ValidationError, ValueError) as error:
        raise BackupError(_("%(path)s does not fit this database: %(why)s") % {"path": path, "why": error}) from error
    finally:
        ContentType.objects.clear_cache()
        ensure_migrated()
    return count


def _models(migrations: list[_Migration]) -> dict[str, type[Model]]:
    """The tables as they stood after these migrations."""
    apps = MigrationLoader(None).project_state(migrations).apps
    every = apps.get_models(include_auto_created=True)
    return {model._meta.label_lower: model for model in every if model._meta.managed and not model._meta.proxy}


def _applied() -> list[_Migration]:
    loader = MigrationLoader(connection)
    return sorted(key for key in loader.applied_migrations if key in loader.graph.nodes)


def _write(file: IO[str]) -> int:
    migrations, count = _applied(), 0
    print(_Head(format="damrounds-backup/1", migrations=migrations).model_dump_json(), file=file)
    for label, model in sorted(_models(migrations).items()):
        if label in _LEFT_OUT:
            continue
        columns = sorted(field.attname for field in model._meta.concrete_fields if not field.generated)
        print(json.dumps({"table": label, "columns": columns}), file=file)
        for row in model._base_manager.order_by("pk").values_list(*columns).iterator(_BATCH):
            print(json.dumps(row, default=_as_text), file=file)
            count += 1
    return count


def _as_text(value: object) -> str:
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return duration_iso_string(value)
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    return str(value)


def _lines(path: Path) -> Iterator[Any]:
    try:
        with gzip.open(path, "rt", encoding="utf-8") as file:
            # The head is short, so a large file of another kind is refused without reading it.
            yield json.loads(file.readline(1 << 20))
            yield from map(json.loads, file)
    except (EOFError, ValueError, RecursionError, gzip.BadGzipFile, zlib.error):
        raise _not_a_backup(path) from None
    except OSError as error:
        raise BackupError(_("%(path)s cannot be read: %(why)s.") % {"path": path, "why": error.strerror}) from None


def _head(path: Path, lines: Iterator[Any]) -> _Head:
    try:
        return _Head.model_validate(next(lines))
    except ValueError:
        raise _not_a_backup(path) from None


def _not_a_backup(path: Path) -> BackupError:
    return BackupError(_("%s is not a Damrounds backup, or it is damaged.") % path)


def _is_backup(path: Path) -> bool:
    try:
        _head(path, _lines(path))
    except BackupError:
        return False
    return True


def _go_back_to(migrations: list[_Migration]) -> None:
    """An earlier release's backup is loaded into that release's tables, and then migrated like any database."""
    applied = _applied()
    if later := set(applied) - set(migrations):
        _empty(_models(applied))
        last = dict(sorted(migrations))
        MigrationExecutor(connection).migrate([(app, last.get(app)) for app in {app for app, _name in later}])


def _empty(models: dict[str, type[Model]]) -> None:
    tables = [model._meta.db_table for model in models.values()]
    connection.check_constraints()  # PostgreSQL will not empty a table that has checks pending
    connection.ops.execute_sql_flush(connection.ops.sql_flush(no_style(), tables, reset_sequences=True))


def _load(path: Path, models: dict[str, type[Model]]) -> int:
    """Plain inserts, so that no save() or automatic date changes a value."""
    count, quote = 0, connection.ops.quote_name
    with connection.cursor() as cursor:
        for line in islice(_lines(path), 1, None):
            if isinstance(line, dict):
                options = models[line["table"]]._meta
                by_name = {field.attname: field for field in options.concrete_fields}
                fields = [by_name[name] for name in line["columns"]]
                names = ", ".join(quote(str(field.column)) for field in fields)
                insert = f"INSERT INTO {quote(options.db_table)} ({names}) VALUES ({', '.join(['%s'] * len(fields))})"
            else:
                pairs = zip(fields, line, strict=True)
                cursor.execute(insert, [field.get_db_prep_save(field.to_python(v), connection) for field, v in pairs])
                count += 1
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
            cursor.execute(statement)
    connection.check_constraints()
    return count
