import gzip
import json
import stat

import pytest
from django.contrib.auth.models import User
from django.core.management import CommandError, call_command

from planner.installation.backup import restore_backup, write_backup
from planner.models import Site
from tests.factories import make_site
from tests.releases.contents import every_row, fill, open_whole


def lines(path):
    return [json.loads(line) for line in gzip.decompress(path.read_bytes()).splitlines()]


def rewrite(path, content):
    path.write_bytes(gzip.compress("".join(f"{json.dumps(line)}\n" for line in content).encode()))


@pytest.fixture
def backup(transactional_db, tmp_path, settings):
    settings.DATA_HOME = tmp_path
    make_site("Backed up")
    call_command("backup", tmp_path / "saved.backup")
    return tmp_path / "saved.backup"


def test_a_restore_gives_back_an_equal_installation(transactional_db, tmp_path):
    fill()
    before = every_row()
    assert [table for table, rows in before.items() if not rows] == []
    call_command("backup", tmp_path / "all.backup")
    call_command("flush", interactive=False)

    call_command("restore", tmp_path / "all.backup")

    assert every_row() == before
    assert stat.S_IMODE((tmp_path / "all.backup").stat().st_mode) == 0o600
    assert make_site("Added later").pk > before["planner_site"][-1]["id"]
    open_whole()


def test_an_installation_moves_from_sqlite_to_postgresql(empty_postgres, fresh):
    fresh.run("migrate")
    fresh.run("shell", "-c", "from tests.releases.contents import fill; fill()")
    fresh.run("backup", "sqlite.backup")
    fresh.environment["DATABASE_URL"] = empty_postgres

    fresh.run("restore", "sqlite.backup")

    fresh.run("backup", "postgres.backup")
    assert lines(fresh.home / "postgres.backup") == lines(fresh.home / "sqlite.backup")
    fresh.run("shell", "-c", "from tests.releases.contents import open_whole; open_whole()")


def test_a_backup_with_earlier_tables_is_migrated(transactional_db, tmp_path):
    make_site()
    before = every_row()
    call_command("migrate", "axes", "0001", verbosity=0)
    write_backup(tmp_path / "earlier.backup")
    call_command("migrate", verbosity=0)

    restore_backup(tmp_path / "earlier.backup")

    assert every_row() == before
    call_command("migrate", check=True)


def test_data_is_replaced_only_on_request_and_then_set_aside(backup, tmp_path):
    make_site("Newer")
    with pytest.raises(CommandError, match="add --replace"):
        call_command("restore", backup)

    call_command("restore", backup, replace=True)
    assert [site.name for site in Site.objects.all()] == ["Backed up"]

    call_command("restore", next(tmp_path.glob("before-restore-*")), replace=True)
    assert Site.objects.count() == 2


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.unlink(), "cannot be read"),
        (lambda path: path.write_bytes(b""), "not a Damrounds backup"),
        (lambda path: path.write_text("name,x,y"), "not a Damrounds backup"),
        (lambda path: path.write_bytes(path.read_bytes()[:-20]), "damaged"),
        (lambda path: rewrite(path, [lines(path)[0] | {"migrations": 7}]), "not a Damrounds backup"),
        (lambda path: rewrite(path, [lines(path)[0] | {"migrations": [["planner", "9999"]]}]), "newer Damrounds"),
        (lambda path: rewrite(path, [*lines(path), lines(path)[-1], ["too", "short"]]), "does not fit"),
    ],
)
def test_a_bad_file_changes_nothing(backup, spoil, message):
    User.objects.create_user("newer")
    before = every_row()
    spoil(backup)
    with pytest.raises(CommandError, match=message):
        call_command("restore", backup, replace=True)
    assert every_row() == before


def test_a_backup_replaces_only_a_backup(backup, tmp_path):
    call_command("backup", backup)
    (tmp_path / "notes.txt").write_text("Keep me")
    for path, message in [("notes.txt", "left alone"), ("no/folder", "cannot be written"), (".", "cannot be written")]:
        with pytest.raises(CommandError, match=message):
            call_command("backup", tmp_path / path)
    assert (tmp_path / "notes.txt").read_text() == "Keep me"
