"""The two promises: programs written against a release keep working, and what it stored opens whole."""

import gzip
import sqlite3
from contextlib import closing
from datetime import datetime
from pathlib import Path

import pytest

from tests.installation import DATABASE_URL, Installation, on_sqlite_only
from tests.operations.conftest import empty_postgres  # noqa: F401
from tests.releases.names import offered

HERE = Path(__file__).parent
RELEASES = sorted(path.name.removesuffix(".names.txt") for path in HERE.glob("*.names.txt"))
OPEN_WHOLE = "shell", "-c", "from tests.releases.contents import open_whole; open_whole()"


def unpacked(release, folder):
    folder.mkdir(exist_ok=True)
    path = folder / "damrounds.sqlite3"
    path.write_bytes(gzip.decompress((HERE / f"{release}.sqlite3.gz").read_bytes()))
    return path


def contents(path, like=None):
    """The values in each column of our tables. With `like`, only in the columns that it has."""
    with closing(sqlite3.connect(path)) as database:
        columns = database.execute(
            "SELECT t.name, c.name, c.type FROM sqlite_master t, pragma_table_info(t.name) c "
            "WHERE t.type = 'table' AND t.name LIKE 'planner_%'"
        )
        return {
            (table, column, kind): [
                datetime.fromisoformat(value) if value and kind == "datetime" else value
                for (value,) in database.execute(f'SELECT "{column}" FROM {table} ORDER BY rowid')
            ]
            for table, column, kind in like or columns.fetchall()
        }


def test_a_release_is_stored():
    assert "1.0.0" in RELEASES


@pytest.mark.parametrize("release", RELEASES)
def test_every_released_name_is_still_offered(release):
    assert set((HERE / f"{release}.names.txt").read_text().splitlines()) - offered() == set()


def test_our_list_has_every_name_that_was_promised(shared):
    promised = set((shared / "released-names.txt").read_text().splitlines())
    assert promised - offered() == set()


@on_sqlite_only
@pytest.mark.parametrize("release", RELEASES)
def test_a_stored_database_migrates_and_opens_whole(release, tmp_path):
    path = unpacked(release, tmp_path)
    before = contents(path)
    with Installation(tmp_path) as installation:
        installation.run("migrate")
        assert contents(path, like=before) == before
        installation.run(*OPEN_WHOLE)
        installation.run("export", "Barragem de São João", "--format", "readings", "--out", tmp_path / "log.csv")
    assert (tmp_path / "log.csv").read_text("utf-8-sig").splitlines()[1:] == [
        *["PZ-3,2026-12-23,00:00:00,done,Reader 1,,12.50"] * (release != "1.0.0"),  # from a phone
        "PZ-1,2027-01-04,,done,Reader 1,,",
        "PZ-2,2027-01-04,,skipped,Reader 1,Água na galeria,",
    ]


@pytest.mark.parametrize("release", RELEASES)
def test_a_stored_backup_restores_and_opens_whole(release, tmp_path, request):
    database = {"DATABASE_URL": request.getfixturevalue("empty_postgres")} if DATABASE_URL else {}
    with Installation(tmp_path / "restored", **database) as installation:
        installation.run("restore", HERE / f"{release}.backup.gz")
        if not DATABASE_URL:
            before = contents(unpacked(release, tmp_path / "stored"))
            assert contents(installation.home / "damrounds.sqlite3", like=before) == before
        installation.run(*OPEN_WHOLE)
