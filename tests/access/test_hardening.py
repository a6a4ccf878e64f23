import io
import logging
import os
import subprocess
import sys
from pathlib import Path

import pytest
from django.test import Client

ROOT = Path(__file__).parents[2]
BEHIND_A_PROXY = """
from django.core.management import call_command
from django.test import Client

call_command("check", "--deploy", "--fail-level", "DEBUG")
client = Client(headers={"host": "localhost"})
assert client.get("/login/").url == "https://localhost/login/"
page = client.get("/login/", headers={"X-Forwarded-Proto": "https"})
assert page.status_code == 200
assert page.cookies["csrftoken"]["secure"]
assert page["Strict-Transport-Security"].startswith("max-age=31536000")
"""


def test_behind_https_the_deployment_check_is_clean_with_a_private_generated_key(tmp_path):
    home = tmp_path / "home"
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("DAMROUNDS", "DJANGO"))}
    environment |= {"DAMROUNDS_HOME": str(home), "DAMROUNDS_HTTPS": "1"}
    command = [sys.executable, "manage.py", "shell", "--no-imports", "-c", BEHIND_A_PROXY]
    result = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert "no issues (0 silenced)" in result.stdout
    if os.name == "posix":
        assert (home / "secret-key").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("url", ["/login/", "/account/", "/api/v1/sites/", "/admin/", "/no-such-page/"])
def test_every_reply_carries_the_strict_headers(visit, url):
    response = visit("planner").get(url)
    policy = response["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "frame-ancestors 'none'" in policy
    assert "unsafe" not in policy
    assert "private" in response["Cache-Control"]
    assert response["Referrer-Policy"] == "same-origin"


def test_a_session_cannot_write_without_the_csrf_token(site, team):
    client = Client(enforce_csrf_checks=True)
    client.force_login(team["planner"], backend="django.contrib.auth.backends.ModelBackend")
    assert client.post("/account/", {"make": "token", "name": "x"}).status_code == 403
    assert client.post("/api/v1/sites/", {"name": "x"}, content_type="application/json").status_code == 403


@pytest.mark.parametrize(
    ("content_type", "megabytes"), [("application/x-www-form-urlencoded", 4), ("multipart/form-data; boundary=x", 64)]
)
def test_an_oversized_request_is_refused_by_its_stated_length(client, content_type, megabytes):
    response = client.generic("POST", "/login/", "x", content_type, CONTENT_LENGTH=str((megabytes << 20) + 1))
    assert (response.status_code, response.text) == (413, f"The request is larger than the limit of {megabytes} MB.")


def test_a_null_character_in_the_address_is_refused(visit):
    response = visit("viewer").get("/api/v1/sites/?name=a%00b")
    assert (response.status_code, response.json()) == (400, {"detail": "The address holds a null character."})


@pytest.mark.parametrize("how", ["forbidden", "unknown host"])
def test_a_refused_request_is_one_line_in_the_log(site, visit, monkeypatch, how):
    log = io.StringIO()
    monkeypatch.setattr(next(one for one in logging.getLogger().handlers if one.name == "stderr"), "stream", log)
    headers = {"host": "other.example"} if how == "unknown host" else {}
    assert visit("viewer").get(f"/sites/{site.pk}/import/", headers=headers).status_code in (400, 403)
    assert len(log.getvalue().splitlines()) == 1
