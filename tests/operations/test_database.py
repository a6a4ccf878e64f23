"""A new database is made straight from the models, so it must equal one that the migrations made."""

import json

from django.db import connection, migrations
from django.db.migrations.loader import MigrationLoader

from tests.installation import DATABASE_URL

# Django's models give these a 32-bit id and its migrations a 64-bit one. Nothing refers to that id.
LINK_TABLES = {"auth_group_permissions", "auth_user_groups", "auth_user_user_permissions"}


def tables():
    """Each table's columns, keys, checks and indexes. Generated names are left out, as Django looks those up."""
    look, found = connection.introspection, {}
    with connection.cursor() as cursor:
        for table in look.table_names():
            columns = [(c.name, c.type_code, c.null_ok) for c in look.get_table_description(cursor, table)]
            if table in LINK_TABLES:
                columns = [column for column in columns if column[0] != "id"]
            rules = [
                [rule[part] for part in ("columns", "primary_key", "unique", "foreign_key", "check", "index")]
                for rule in look.get_constraints(cursor, table).values()
            ]
            found[table] = sorted(map(repr, columns + rules))
    return json.dumps(found, sort_keys=True)


def test_a_new_database_has_the_tables_of_a_migrated_one(db, fresh, request):
    if DATABASE_URL:
        fresh.environment["DATABASE_URL"] = request.getfixturevalue("empty_postgres")
    fresh.run("sweep", "--once")
    assert "No migrations to apply" in fresh.run("migrate")
    made = fresh.run("shell", "-v", 0, "-c", "from tests.operations.test_database import tables; print(tables())")
    assert json.loads(made) == json.loads(tables())


def test_no_migration_of_ours_does_what_the_models_cannot_say():
    """A step that only converts existing rows is harmless on a new database: mark it `elidable`."""
    ours = [migration for (app, _), migration in MigrationLoader(None).disk_migrations.items() if app == "planner"]
    steps = [step for migration in ours for step in migration.operations if not step.elidable]
    assert steps
    assert [step for step in steps if isinstance(step, migrations.RunPython | migrations.RunSQL)] == []
