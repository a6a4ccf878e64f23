"""The manual's examples, as they are printed."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest
from django.core.management import call_command, load_command_class

from planner.models import Site
from routing import Problem
from tests.importing.helpers import rows_of, workbook
from tests.installation import ROOT, on_sqlite_only

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
ONLY_PARSED = ("serve", "worker", "sweep", "backup", "restore", "crew", "savings")  # other tests run these


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", (ROOT / page).read_text())


def commands(page):
    """Without what is optional, and without those that show a form in capitals."""
    lines = re.findall(r"(?m)^ *damrounds (?!migrate)(.*)", page.read_text())
    found = [shlex.split(re.sub(r"\[.*?\]", "", line), comments=True) for line in lines]
    return [words for words in found if not any(re.match("[A-Z]{4}", word) for word in words)]


def test_the_commands_work_one_after_another(db, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "register.xlsx").write_bytes(workbook({"Sheet1": rows_of(blocks("docs/data-formats.md", "csv")[0])}))
    (tmp_path / "readers.csv").write_text("name\nReader 1\n")
    for name, *arguments in (words for page in PAGES for words in commands(page)):
        if name in ONLY_PARSED:
            load_command_class("planner", name).create_parser("damrounds", name).parse_args(arguments)
        else:
            call_command(name, *arguments, *(["--seconds", "0.3"] if name == "plan" else []))
            Site.objects.get().devices.update(name="dip meter", count=1)
            if "--out" in arguments:
                assert (tmp_path / arguments[arguments.index("--out") + 1]).stat().st_size
    assert (tmp_path / "week.pdf").read_bytes().startswith(b"%PDF")


def test_the_problem_in_python_is_the_one_in_the_file(capsys):
    names = {}
    exec(blocks("docs/model.md", "python")[0], names)
    assert names["problem"] == Problem.from_dict(json.loads(blocks("docs/model.md", "json")[0]))
    assert capsys.readouterr().out == "optimal 480.0 []\n"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text())
            assert anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings], anchor


@on_sqlite_only
def test_the_contributors_walk_adds_a_rule(tmp_path):
    for name in "planner", "routing", "static", "templates", "tests":
        shutil.copytree(ROOT / name, tmp_path / name)
    for name in "manage.py", "pyproject.toml":
        shutil.copy(ROOT / name, tmp_path)
    for block in blocks("docs/contributing.md", "diff"):
        for path, body in re.findall(r"(?m)^--- (\S+)\n((?:(?!--- ).*\n)*)", block):
            old, new = ("".join(line[1:] for line in body.splitlines(True) if line[0] != sign) for sign in "+-")
            text = (tmp_path / path).read_text()
            assert text.count(old) == 1, f"{path} no longer has:\n{old}"
            (tmp_path / path).write_text(text.replace(old, new))
    (tmp_path / "tests/test_fridays.py").write_text(blocks("docs/contributing.md", "python")[0])
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST")}
    environment["DAMROUNDS_HOME"] = str(tmp_path / "home")
    for command in ["manage.py", "makemigrations"], ["-m", "pytest", "tests/test_fridays.py"]:
        done = subprocess.run([sys.executable, *command], cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
    assert "1 passed" in done.stdout
