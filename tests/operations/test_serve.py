"""`damrounds serve`, and the command as a whole."""

import os
import re
import signal
import socket
import stat

import pytest
import requests
from django.contrib.auth.models import User

from planner.jobs import workers_alive
from planner.models import Job, Plan, Site
from tests.installation import on_sqlite_only, wait_for
from tests.operations.steps import assert_planned_once, queue, saved_distance, stopped
from tests.visitor import first_visitor


def test_the_demo_survives_ctrl_c_and_is_planned_once(installation):
    server, address = installation.serve("--demo")
    visitor = first_visitor(server, address)
    job = Job.objects.get()
    saved_distance(job)

    assert server.stop(signal.SIGINT) == 0
    assert not workers_alive()
    assert job.searches.get().crashes == 0
    assert "Traceback" not in server.output

    again, visitor.address = installation.serve("--demo")
    again.says("from the saved plan")
    stopped(job)
    assert "Password" not in again.output
    assert (Site.objects.count(), Job.objects.count(), User.objects.count()) == (1, 1, 1)
    assert Plan.objects.get().is_published
    assert "Reader 1" in visitor.page("/")
    assert again.stop() == 0


def test_the_server_replaces_a_killed_worker_and_never_leaves_one_behind(installation, dam):
    server, _ = installation.serve()
    job = queue(dam)
    saved_distance(job)

    os.kill(int(server.says(r"is ready, as process (\d+)")[1]), signal.SIGKILL)
    server.says("from the saved plan")
    server.stop(signal.SIGKILL)

    wait_for(lambda: "shutting down" in server.output and not workers_alive(), "the worker to follow the server")
    assert_planned_once(stopped(job), installation)


def test_the_dashboard_says_when_no_worker_is_alive(installation, dam):
    server, address = installation.serve("--web-only")
    visitor = first_visitor(server, address)
    assert re.search(r"(?i)no worker", visitor.page("/"))
    installation.workers(1)
    assert not re.search(r"(?i)no worker", visitor.page("/"))


@on_sqlite_only
def test_behind_https_the_proxy_is_believed(fresh):
    fresh.environment |= {"DAMROUNDS_HTTPS": "1", "DAMROUNDS_HOSTS": "dam.example"}
    _, address = fresh.serve("--web-only")

    def get(path, **headers):
        return requests.get(address + path, headers=headers, allow_redirects=False)

    proxied = {"Host": "dam.example", "X-Forwarded-Proto": "https"}
    assert get("/", Host="dam.example").headers["Location"] == "https://dam.example/"
    assert get(get("/", **proxied).headers["Location"], **proxied).status_code == 200
    assert get("/health").status_code == 200
    assert get("/health", Host="other.example").status_code == 400


@on_sqlite_only
def test_processes_that_start_together_share_one_private_database_and_key(fresh):
    starters = [fresh.start("sweep", "--once") for _ in range(3)]
    assert [process.wait() for process in starters] == [0, 0, 0]
    for name in ("damrounds.sqlite3", "secret-key"):
        assert stat.S_IMODE((fresh.home / name).stat().st_mode) == 0o600


@on_sqlite_only
def test_a_busy_port_is_named(fresh):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        assert f"Cannot listen on 127.0.0.1:{port}" in fresh.run("serve", "--port", port, code=2)


@on_sqlite_only
@pytest.mark.parametrize(
    ("name", "value"),
    [("DATABASE_URL", "mysql://x/y"), ("REDIS_URL", "localhost"), ("DAMROUNDS_THREADS", "0")],
)
def test_a_bad_setting_is_named(fresh, name, value):
    fresh.environment[name] = value
    assert fresh.run("serve", code=2).startswith(f"{name} must")


@on_sqlite_only
def test_a_damaged_database_is_a_plain_error(fresh):
    (fresh.home / "damrounds.sqlite3").write_text("This is no database. " * 100)
    assert "The database cannot be opened" in fresh.run("sweep", "--once", code=2)


@on_sqlite_only
def test_help_needs_no_data_folder(fresh):
    assert "damrounds serve --demo" in fresh.run("--help")
    assert [path.suffix for path in fresh.home.iterdir()] == [".log"]
