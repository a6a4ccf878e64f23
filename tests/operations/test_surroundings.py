"""Terminals, pipes, folder names, zone files and certificates as they really are."""

import os
import shutil
import subprocess
import sys
import zoneinfo
from importlib.resources import files

import pytest

from planner.importing import ImportOptions, Source, import_files
from tests.factories import make_site
from tests.installation import Installation, Process, free_port, on_sqlite_only


@on_sqlite_only
def test_a_command_outlasts_a_narrow_code_page_and_a_closed_pipe(fresh):
    (fresh.home / "list.csv").write_text("Tag,Type,Location\nP1,Łata ⌀50,Crest\n", encoding="utf-8")
    fresh.environment["PYTHONIOENCODING"] = "cp1252"
    assert r"\u0141ata \u230050" in fresh.run("import", "First", "list.csv")

    reading, writing = os.pipe()
    os.close(reading)
    command = [*fresh.command, "import", "Second", "list.csv"]
    ended = subprocess.run(command, env=fresh.environment, cwd=fresh.home, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (ended.returncode, ended.stderr) == (0, b"")
    fresh.run("export", "Second", "--format", "site", "--out", "site.xlsx")


@on_sqlite_only
def test_the_embedded_broker_works_in_any_folder(tmp_path):
    with Installation(tmp_path / "my%20dam #1; São ?") as odd:
        script = "from planner.celery import app; app.connection().SimpleQueue('test').put('hello')"
        odd.run("shell", "--command", script)
    assert list(tmp_path.iterdir()) == [odd.home]
    assert b"test" in (odd.home / "broker.sqlite3").read_bytes()


def test_the_pinned_zone_rules_beat_the_systems(tmp_path):
    (tmp_path / "Asia").mkdir()
    (tmp_path / "Asia" / "Tokyo").write_bytes((files("tzdata") / "zoneinfo" / "UTC").read_bytes())
    script = (
        "import planner.settings, zoneinfo, datetime;"
        "print(zoneinfo.ZoneInfo('Asia/Tokyo').utcoffset(datetime.datetime(2027, 1, 4)))"
    )
    environment = os.environ | {"PYTHONTZPATH": str(tmp_path)}
    assert subprocess.check_output([sys.executable, "-c", script], env=environment, text=True) == "9:00:00\n"
    assert zoneinfo.TZPATH[0] == str(files("tzdata") / "zoneinfo")


@pytest.fixture
def tls_redis(tmp_path):
    """Its port and its certificate, which nobody has vouched for."""
    if not (shutil.which("redis-server") and shutil.which("openssl")):
        pytest.skip("This needs redis-server and openssl on PATH.")
    request = "req -x509 -newkey rsa:2048 -nodes -days 2 -keyout key.pem -out ca.pem -subj /CN=test"
    names = ["-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run(["openssl", *request.split(), *names], cwd=tmp_path, check=True, capture_output=True)
    port, tls = free_port(), "--tls-cert-file ca.pem --tls-key-file key.pem --tls-auth-clients no"
    command = f"redis-server --bind 127.0.0.1 --port 0 --tls-port {port} {tls}".split()
    server = Process(command, tmp_path / "redis.log", cwd=tmp_path)
    server.says("Ready to accept connections")
    yield port, tmp_path / "ca.pem"
    server.stop()


@on_sqlite_only
def test_a_redis_certificate_is_checked_against_the_named_authority(fresh, tls_redis):
    port, authority = tls_redis
    script = (
        "from planner.celery import app; from planner.jobs import broker;"
        "print('Fault:', broker.fault() or app.connection().SimpleQueue('test').put('hello'))"
    )
    fresh.environment["REDIS_URL"] = f"rediss://127.0.0.1:{port}/0"
    assert "certificate verify failed" in fresh.run("shell", "--command", script)
    fresh.environment["REDIS_CA_FILE"] = str(authority)
    assert "Fault: None" in fresh.run("shell", "--command", script)


@pytest.mark.parametrize("typed", ["ÁGUA", "água", "são joão"])
def test_search_ignores_the_case_of_accented_letters(db, admin_client, typed):
    site = make_site()
    register = "tag,type,junction\nÁgua SÃO JOÃO,weir,C\n".encode()
    assert import_files(site, [Source("instruments.csv", register)], ImportOptions()).saved
    found = admin_client.get("/admin/planner/instrument/", {"q": typed, "site": site.pk}, follow=True)
    assert [one.tag for one in found.context["cl"].result_list] == ["Água SÃO JOÃO"]
