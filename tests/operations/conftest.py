"""Real processes on the test's own database: SQLite and the embedded broker, or PostgreSQL and Redis where given."""

import shutil
import uuid
from contextlib import contextmanager
from urllib.parse import urlsplit

import psycopg
import pytest
import redis
from django.db import connection

from planner.demo import load_demo
from tests.installation import DATABASE_URL, REDIS_URL, Installation, Process, free_port


def _url_of(database):
    return urlsplit(DATABASE_URL)._replace(path=f"/{database}").geturl()


@contextmanager
def _showing_logs(installation):
    """pytest prints them where the test has failed."""
    with installation:
        yield installation
    for process in installation.processes:
        print(f"--- {' '.join(process.args[2:])}\n{process.output}")


@pytest.fixture
def installation(transactional_db, tmp_path, settings):
    """Its processes share their database and broker with the test, which can therefore use the models."""
    settings.REDIS_PREFIX = f"damrounds-test-{uuid.uuid4().hex}:"
    shared = Installation(
        tmp_path / "home",
        DAMROUNDS_REDIS_PREFIX=settings.REDIS_PREFIX,
        DAMROUNDS_THREADS="1",
        DATABASE_URL=_url_of(connection.settings_dict["NAME"]) if DATABASE_URL else "",
        REDIS_URL=REDIS_URL or "",
    )
    if not DATABASE_URL:
        (shared.home / "damrounds.sqlite3").symlink_to(connection.settings_dict["NAME"])
    settings.DATA_HOME = shared.home
    settings.BROKER_URL = REDIS_URL or f"sqla+sqlite:///{shared.home / 'broker.sqlite3'}"
    with _showing_logs(shared):
        yield shared
    if REDIS_URL:
        with redis.Redis.from_url(REDIS_URL) as server:
            for key in server.scan_iter(f"{settings.REDIS_PREFIX}*"):
                server.delete(key)


@pytest.fixture
def short_lease(installation, settings):
    """For tests that wait for a lease to lapse. The others keep the usual one, which a busy machine cannot outlast."""
    settings.JOB_LEASE_SECONDS = 5
    installation.environment["DAMROUNDS_LEASE_SECONDS"] = "5"


@pytest.fixture
def fresh(tmp_path):
    """A new installation on SQLite, as a user first meets it."""
    with _showing_logs(Installation(tmp_path / "fresh")) as new:
        yield new


@pytest.fixture
def empty_postgres():
    """The address of a new database, with no tables."""
    if not DATABASE_URL:
        pytest.skip("Set DATABASE_URL to test on PostgreSQL.")
    name = f"test_damrounds_{uuid.uuid4().hex}"
    with psycopg.connect(DATABASE_URL, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        yield _url_of(name)
        server.execute(f"DROP DATABASE {name} WITH (FORCE)")


class OwnRedis:
    """A Redis server that a test may empty and stop."""

    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.client = redis.Redis.from_url(self.url)

    def start(self):
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.process = Process(command, self.folder / "redis.log", cwd=self.folder)
        self.process.says("Ready to accept connections")

    def stop(self):
        self.process.stop()


@pytest.fixture
def own_redis(tmp_path):
    if not (REDIS_URL and shutil.which("redis-server")):
        pytest.skip("Set REDIS_URL, with redis-server on PATH, to test on Redis.")
    server = OwnRedis(tmp_path)
    server.start()
    yield server
    server.stop()


@pytest.fixture
def dam(transactional_db):
    """Too large to be proven at once, so a long job on it runs until it is stopped."""
    site = load_demo(with_log=False)
    site.even_loads, site.reader_habit = False, "any"  # so that the best plan is the shortest
    site.save()
    return site
