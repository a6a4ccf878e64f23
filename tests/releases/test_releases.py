"""The database of every release must migrate to this one, and lose nothing."""

import gzip
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.installation import Installation, on_sqlite_only

STORED = sorted(Path(__file__).parent.glob("*.sqlite3.gz"))


def row_counts(path):
    with closing(sqlite3.connect(path)) as database:
        tables = database.execute("SELECT name FROM sqlite_master WHERE type = 'table' AND name LIKE 'planner_%'")
        return {name: database.execute(f"SELECT count(*) FROM {name}").fetchone()[0] for (name,) in tables.fetchall()}


def test_a_release_is_stored():
    assert STORED


@on_sqlite_only
@pytest.mark.parametrize("stored", STORED, ids=lambda path: path.name)
def test_a_stored_database_migrates_and_opens_whole(stored, tmp_path):
    path = tmp_path / "damrounds.sqlite3"
    path.write_bytes(gzip.decompress(stored.read_bytes()))
    before = row_counts(path)
    with Installation(tmp_path) as installation:
        installation.run("migrate")
        assert before.items() <= row_counts(path).items()
        installation.run("shell", "-c", "from tests.releases.contents import open_whole; open_whole()")
