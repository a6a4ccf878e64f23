"""Damrounds installed outside the checkout. It borrows this environment's dependencies, to need no network."""

import io
import os
import shutil
import signal
import subprocess
import sys
import sysconfig
import tomllib
import venv
from importlib.metadata import version
from pathlib import Path

import pytest
from numba.core.caching import UserProvidedCacheLocator
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from pypdf import PdfReader

import routing
from routing.search.kernel import compiled
from tests.installation import ROOT, Installation, on_sqlite_only, wait_for
from tests.visitor import first_visitor

pytestmark = on_sqlite_only

OFFLINE = ["--quiet", "--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check"]


def copy_source(folder):
    """What the Dockerfile copies."""
    folder.mkdir()
    for name in [line[1:] for line in (ROOT / ".dockerignore").read_text().split() if line.startswith("!")]:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
        elif (ROOT / name).exists():
            shutil.copy(ROOT / name, folder)
    return folder


def wheel(source):
    subprocess.run([sys.executable, "-m", "pip", "wheel", *OFFLINE, "--wheel-dir", source.parent, source], check=True)
    return next(source.parent.glob("damrounds-*.whl"))


def git_url(source):
    identity = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for command in (["init"], ["add", "."], [*identity, "commit", "--message", "Copy"]):
        subprocess.run(["git", *command], cwd=source, check=True, capture_output=True)
    return f"git+{source.as_uri()}"


def install(requirement, folder):
    venv.create(folder)
    (packages,) = folder.glob("lib/*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    pip = [folder / "bin/python", "-m", "pip", "install", "--ignore-installed"]
    subprocess.run([*pip, *OFFLINE, requirement], check=True)
    return packages


def lend_compiled_search(packages, cache):
    """Saves a minute of compiling. Numba files its work by the source's folder, and compares size and date."""
    routing.warm_up()
    ours = Path(compiled._cache_folder())
    for source in (ROOT / "routing").rglob("*.py"):
        copy = packages / source.relative_to(ROOT)
        os.utime(copy, ns=(source.stat().st_atime_ns, source.stat().st_mtime_ns))
        folder, its_folder = (UserProvidedCacheLocator.get_suitable_cache_subpath(str(path)) for path in (source, copy))
        if (ours / folder).is_dir():
            shutil.copytree(ours / folder, cache / ours.name / its_folder, dirs_exist_ok=True)


@pytest.mark.parametrize("package", [wheel, git_url])
def test_the_installed_demo_works(package, tmp_path):
    source = copy_source(tmp_path / "source")
    packages = install(package(source), tmp_path / "venv")
    shutil.rmtree(source)
    lend_compiled_search(packages, tmp_path / "cache")
    variables = {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    with Installation(tmp_path / "home", [str(tmp_path / "venv/bin/damrounds")], **variables) as installed:
        server, address = installed.serve("--demo")
        visitor = first_visitor(server, address)
        for page in ("/", "/admin/", "/api/docs/"):
            assert "/static/" in visitor.page(page)
        wait_for(lambda: visitor.get("/api/v1/sites/1/jobs/1/").json()["progress"], "a first plan")
        visitor.post("/api/v1/sites/1/jobs/1/stop/")
        server.says("Job 1 ended: done")
        assert "Reader 1" in visitor.page("/")
        assert visitor.get("/static/js/map/site-map.js").status_code == 200
        portuguese = {"headers": {"Accept-Language": "pt-BR"}}
        assert "Roteiros por leiturista e dia" in visitor.get("/", **portuguese).text
        sheets = visitor.get("/sites/1/plans/1/export/compact/", **portuguese).content
        assert "Semana de segunda-feira" in PdfReader(io.BytesIO(sheets)).pages[0].extract_text()
        assert server.stop(signal.SIGINT) == 0


def test_the_constraints_pin_every_dependency_within_its_range():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lines = [line for line in (ROOT / "constraints.txt").read_text().splitlines() if not line.startswith("#")]
    pins = {canonicalize_name(name): pinned for name, pinned in (line.split("==") for line in lines)}
    for text in project["dependencies"] + project["optional-dependencies"]["test"]:
        requirement = Requirement(text)
        assert pins[canonicalize_name(requirement.name)] in requirement.specifier
        assert version(requirement.name) in requirement.specifier
