"""The compose file's own commands and health checks, run as plain processes, since no Docker engine is needed here."""

import re
import subprocess
import sys

import pytest
import yaml

from tests.factories import MONDAY
from tests.installation import ROOT, free_port, wait_for
from tests.visitor import first_visitor

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


def test_there_is_no_default_secret_no_root_and_no_open_port():
    for name, service in SERVICES.items():
        for variable, value in service.get("environment", {}).items():
            assert not re.search("PASSWORD|SECRET", variable) or ":?" in value or value.endswith(":-}")
        assert ("healthcheck" in service) == (name != "migrate")
        assert ("ports" in service) == (name == "web")
    assert SERVICES["web"]["ports"] == ["${DAMROUNDS_BIND:-127.0.0.1:8000}:8000"]
    assert re.findall(r"(?m)^USER (\w+)", (ROOT / "Dockerfile").read_text()) == ["damrounds"]


@pytest.mark.parametrize("name", ["web", "worker", "sweeper"])
def test_services_wait_for_the_one_migration(name):
    assert SERVICES[name]["depends_on"]["migrate"] == {"condition": "service_completed_successfully"}


def test_the_commands_make_a_working_installation(empty_postgres, own_redis, fresh):
    port = str(free_port())
    # Only the addresses differ from the containers'. What .env leaves unset arrives as an empty value.
    fresh.environment |= dict.fromkeys(SERVICES["web"]["environment"], "")
    fresh.environment |= {"DATABASE_URL": empty_postgres, "REDIS_URL": own_redis.url}

    def arguments(command):
        return [word.replace("8000", port).replace("0.0.0.0", "127.0.0.1") for word in command[1:]]

    def health(name):
        command = SERVICES[name]["healthcheck"]["test"][1:]
        program = {"python": [sys.executable], "damrounds": fresh.command}[command[0]]
        return subprocess.run([*program, *arguments(command)], env=fresh.environment, capture_output=True).returncode

    fresh.run(*arguments(SERVICES["migrate"]["command"]))
    assert health("web") and health("worker")
    running = [fresh.start(*arguments(SERVICES[name]["command"])) for name in ("web", "sweeper", "worker", "worker")]
    for process, word in zip(running, ["stops everything", "is running", "is ready", "is ready"], strict=True):
        process.says(word)
    assert [health(name) for name in ("web", "sweeper", "worker")] == [0, 0, 0]

    fresh.run("shell", "-c", "from planner.demo import load_demo; load_demo()")
    visitor = first_visitor(running[0], f"http://127.0.0.1:{port}")
    assert visitor.get("/health").json() == {"status": "ok", "database": True, "broker": True, "workers": 2}
    job = visitor.post("/api/v1/sites/1/jobs/", json={"start": str(MONDAY), "seconds": 3}).json()
    wait_for(lambda: visitor.get(f"/api/v1/sites/1/jobs/{job['id']}/").json()["state"] == "done", "the plan")
    assert [process.stop() for process in running] == [0, 0, 0, 0]
