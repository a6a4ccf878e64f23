import io
import os
import subprocess
import sys

import pytest
from django.core.management import CommandError, call_command

from planner.models import Site
from tests.importing.helpers import TABLES, rows_of

pytestmark = pytest.mark.django_db


def run(*arguments):
    output = io.StringIO()
    call_command("import", *map(str, arguments), stdout=output)
    return output.getvalue()


@pytest.fixture
def folder(tmp_path):
    for name, text in (TABLES | {"README.md": "About", "~$dam.xlsx": "lock", "todo.txt": "paint the door"}).items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path


def test_a_folder_makes_a_site_and_single_files_update_it(folder):
    assert "Nothing was saved" in run("Dam", folder, "--dry-run")
    assert not Site.objects.exists()
    assert "Instruments: 3 added" in run("Dam", folder)
    (folder / "kit.csv").write_text("What;How many\ndip meter;1.000\n", encoding="utf-8")
    mapping = ["--column", "kit.csv", "What", "name", "--column", "kit.csv", "How many", "count"]
    assert "Devices: 1 changed" in run(
        "dam", folder / "kit.csv", "--table", "kit.csv", "devices", *mapping, "--decimal", "comma"
    )
    assert Site.objects.get().devices.get(name="dip meter").count == 1000


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["Dam", "{}/missing.csv"], "missing.csv: The file cannot be read"),
        (["Dam", "{}/absences.csv"], "absences.csv, row 2, column C (reader)"),
        ([" ", "{}"], "The site's name"),
        (["Dam", "{}", "--tolerance", "nan"], "--tolerance"),
        (["Dam", "{}", "--encoding", "zip"], "--encoding"),
        (["Dam", "{}", "--table", "kit.csv", "devices"], 'no sheet called "kit.csv"'),
        (["Dam", "{}", "--office", "Z"], 'no junction called "Z"'),
    ],
)
def test_bad_input_exits_2_and_makes_no_site(folder, arguments, message):
    with pytest.raises(CommandError) as failure:
        run(*(argument.format(folder) for argument in arguments))
    assert message in str(failure.value)
    assert failure.value.returncode == 2
    assert not Site.objects.exists()


def test_a_real_network_imports_whole(shared):
    folder = shared / "sites" / "sleeping-giant"
    run("Trails", folder)
    given = {row[0]: float(row[3]) for row in rows_of((folder / "galleries.csv").read_text())[1:]}
    assert dict(Site.objects.get().galleries.values_list("name", "length_m")) == given


def test_tables_alone_load_no_heavy_library(tmp_path):
    for name, text in TABLES.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    script = "import sys, manage; manage.main(); print(*sys.modules)"
    environment = {"DAMROUNDS_HOME": str(tmp_path / "home"), "PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, "-B", "-c", script, "import", "Dam", str(tmp_path)]
    words = subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout.split()
    assert "Imported" in words
    assert not {"scipy", "ortools", "numba", "ezdxf", "pyproj", "reportlab"}.intersection(words)
