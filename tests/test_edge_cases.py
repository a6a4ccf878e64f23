"""Inputs that break tools like ours, taken through the commands: import, plan, and every export."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command
from openpyxl import Workbook

from planner.exports import FORMATS
from routing import Plan, Problem, check
from tests.exports.files import csv_rows, events, text_of, workbook

pytestmark = pytest.mark.django_db

WEEK = "2027-01-04"
TABLES = {
    "junctions": "name,x,y,office\nA,0,0,yes\nB,10,0,",
    "galleries": "name,from,to\nG1,A,B",
    "calendars": "name,cycle_weeks,combinations\nweekly,1,Mon",
    "instrument_types": "name,reading_seconds,calendar\npiezometer,60,weekly",
    "instruments": "tag,type,gallery\nP1,piezometer,G1",
    "readers": "name\nReader 1",
}


def table(header, rows):
    return "\n".join([header, *rows])


class Installation:
    """The smallest site, with some of its tables replaced."""

    def __init__(self, folder):
        self.folder = folder

    def load(self, *more_files, **tables):
        files = []
        for name, text in (TABLES | tables).items():
            if text is not None:
                files.append(self.folder / f"{name}.csv")
                files[-1].write_text(text, encoding="utf-8")
        call_command("import", "Dam", *map(str, [*files, *more_files]))

    def plan(self, *options, site="Dam"):
        call_command("plan", site, "--start", WEEK, "--seconds", "30", *options)

    def export(self, format, site="Dam"):
        out = self.folder / f"out.{format}"
        call_command("export", site, "--week", WEEK, "--format", format, "--out", str(out))
        return out.read_bytes()

    def run(self, *options, **tables):
        """Every export of a plan that passes the checker."""
        self.load(**tables)
        self.plan(*options)
        files = {format: self.export(format) for format in FORMATS}
        assert check(Problem.from_dict(json.loads(files["problem"])), Plan.from_dict(json.loads(files["plan"]))).ok
        return files

    def refusal(self, capsys, **tables):
        self.load(**tables)
        with pytest.raises(SystemExit) as raised:
            self.plan()
        assert raised.value.code == 1
        return capsys.readouterr().err


@pytest.fixture
def dam(tmp_path):
    return Installation(tmp_path)


def distance(files):
    return json.loads(files["plan"])["distance"]


def lengths(problem):
    return {link["id"]: link["length"] for link in json.loads(problem)["links"]}


def test_a_ring_of_very_short_galleries(dam):
    files = dam.run(
        junctions=table("name,office", ["J0,yes", *(f"J{n}," for n in range(1, 10))]),
        galleries=table("name,from,to,length_m", (f"G{n},J{n},J{(n + 1) % 10},0.4" for n in range(10))),
        instruments=table("tag,type,gallery", (f"P{n},piezometer,G{n}" for n in range(10))),
    )
    assert distance(files) == pytest.approx(4)
    assert len(csv_rows(files["csv"])) == 10
    assert "walk 4.0 m" in text_of("pdf", files["pdf"])


def test_stairs_and_a_lift_between_the_same_junctions(dam):
    files = dam.run(
        junctions="name,x,y,elevation,office\nA,0,0,100,yes\nB,0,0,80,",
        galleries="name,from,to,kind\nStairs,A,B,stairs\nLift,A,B,lift",
        instruments="tag,type,gallery\nP1,piezometer,Stairs\nP2,piezometer,Lift",
    )
    assert [row["gallery"] for row in csv_rows(files["csv"])] == ["Stairs", "Lift"]
    assert distance(files) == pytest.approx(20 + 4 * 20 + 20)
    assert all(words in text_of("pdf", files["pdf"]) for words in ("Go down Stairs", "Go by lift"))


def test_a_gallery_that_nothing_joins_to_the_office(dam, capsys):
    message = dam.refusal(
        capsys,
        junctions=TABLES["junctions"] + "\nC,0,50,\nD,10,50,",
        galleries=TABLES["galleries"] + "\nLost adit,C,D",
        instruments=TABLES["instruments"] + "\nP-LOST,piezometer,Lost adit",
    )
    assert "Lost adit" in message
    assert "P-LOST" in message


def test_a_task_longer_than_any_shift(dam, capsys):
    message = dam.refusal(
        capsys,
        instrument_types="name,reading_seconds,calendar\npiezometer,30000,weekly",
        readers="name,shift_hours\nReader 1,8",
    )
    assert all(words in message for words in ("G1", "500", "480"))


def test_only_one_reader_may_use_the_coordinometer(dam):
    files = dam.run(
        devices="name,count\ncoordinometer,1\ndip meter,1",
        instrument_types="name,device,reading_seconds,calendar\npendulum,coordinometer,60,weekly",
        instruments="tag,type,gallery\nPD1,pendulum,G1\nPD2,pendulum,G1",
        readers="name,devices\nReader 1,dip meter\nReader 2,coordinometer | dip meter\nReader 3,dip meter",
    )
    assert [row["reader"] for row in csv_rows(files["csv"])] == ["Reader 2"] * 2


def test_one_of_everything(dam):
    files = dam.run()
    assert (distance(files), len(csv_rows(files["csv"])), len(events(files["ics"]))) == (20, 1, 1)


def test_no_instrument_at_all(dam):
    files = dam.run(instruments="tag,type,gallery")
    assert (distance(files), csv_rows(files["csv"]), events(files["ics"])) == (0, [], [])
    assert all("No rounds this week" in text_of(format, files[format]) for format in ("pdf", "xlsx"))


def test_an_instrument_at_the_office_and_one_in_a_loop(dam):
    files = dam.run(
        galleries="name,from,to,length_m\nG1,A,B,0\nLoop,B,B,30",
        calendars=TABLES["calendars"] + "\nfridays,1,Fri",
        instruments="tag,type,gallery,junction,calendar\nP1,piezometer,,A,\nP2,piezometer,Loop,,fridays",
    )
    assert [row["instrument"] for row in csv_rows(files["csv"])] == ["P1", "P2"]
    assert distance(files) == 30
    assert all(words in text_of("pdf", files["pdf"]) for words in ("Read at A.", "Read along Loop"))


def test_a_byte_order_mark_semicolons_and_a_decimal_comma(dam):
    assert distance(dam.run(galleries="\ufeffname;from;to;length_m\nG1;A;B;12,5")) == 25


def test_a_number_beside_its_text_in_a_workbook(dam):
    book = Workbook()
    book.active.title = "galleries"
    for row in (["name", "from", "to", "length_m"], ["G1", "A", "B", 12.5], ["G2", "A", "B", "12,5"]):
        book.active.append(row)
    book.save(dam.folder / "galleries.xlsx")
    dam.load(dam.folder / "galleries.xlsx", galleries=None)
    dam.plan()
    assert lengths(dam.export("problem")) == {"G1": 12.5, "G2": 12.5}


@pytest.mark.parametrize(("other", "expected"), [("12,5", 1250), ("12.5", 1.25)])
def test_a_doubtful_number_follows_its_file(dam, other, expected):
    dam.load(galleries=f"name;from;to;length_m\nG1;A;B;1.250\nG2;A;B;{other}")
    dam.plan()
    assert lengths(dam.export("problem"))["G1"] == expected


def test_a_doubtful_number_alone_is_named(dam, capsys):
    with pytest.raises(CommandError) as raised:
        dam.load(galleries="name;from;to;length_m\nG1;A;B;1.250")
    assert all(words in str(raised.value) + capsys.readouterr().err for words in ("galleries", "length_m", "1.250"))


def test_tags_and_names_stay_text_in_and_out(dam):
    tags = ["007", "1E3", "=1+1", "+A", "-B", "@C", "<b>D</b>"]
    files = dam.run(
        galleries="name,from,to\n1-2,A,B",
        instruments=table("tag,type,gallery", (f"{tag},piezometer,1-2" for tag in tags)),
    )
    for format in ("csv", "xlsx", "pdf", "ics"):
        assert all(text in text_of(format, files[format]) for text in [*tags, "1-2"])
    for format in ("xlsx", "site"):
        cells = [cell for sheet in workbook(files[format]) for row in sheet.iter_rows() for cell in row]
        assert {cell.value for cell in cells if cell.data_type == "s"} >= {*tags, "1-2"}
    (dam.folder / "again.xlsx").write_bytes(files["site"])
    call_command("import", "Again", str(dam.folder / "again.xlsx"))
    dam.plan(site="Again")
    assert dam.export("csv", site="Again") == files["csv"]


@pytest.mark.parametrize("junctions", ["name,office\nA,yes\nB,", "name,x,y,office\nA,5,5,yes\nB,5,5,"])
def test_a_site_with_no_shape_still_has_a_map(dam, junctions):
    files = dam.run(junctions=junctions, galleries="name,from,to,length_m\nG1,A,B,10")
    assert "Diagram, not to scale" in text_of("pdf", files["pdf"])


def test_a_holiday_moves_a_reading(dam):
    rows = csv_rows(dam.run(absences="from\n2027-01-04")["csv"])
    assert [(row["date"], row["status"]) for row in rows] == [("2027-01-05", "moved")]


SHORT_HANDED = {
    "galleries": TABLES["galleries"] + "\nG2,A,B",
    "instrument_types": "name,reading_seconds,calendar\npiezometer,3000,weekly",
    "instruments": "tag,type,gallery,priority\nP-LOW,piezometer,G1,1\nP-HIGH,piezometer,G2,5",
    "readers": "name,shift_hours\nReader 1,1",
}


def test_a_short_handed_plan_lists_its_misses_in_every_export(dam):
    files = dam.run("--short-handed", **SHORT_HANDED)
    assert [(row["instrument"], row["status"]) for row in csv_rows(files["csv"])] == [
        ("P-HIGH", "planned"),
        ("P-LOW", "missed"),
    ]
    assert all("P-LOW" in text_of(format, files[format]) for format in ("xlsx", "pdf", "ics", "plan"))


def test_an_outside_checker_accepts_the_exported_files(dam, shared):
    dam.run("--short-handed", **SHORT_HANDED)
    files = [dam.folder / "out.problem", dam.folder / "out.plan"]
    result = subprocess.run([sys.executable, Path(shared, "check_plan.py"), *files], capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
