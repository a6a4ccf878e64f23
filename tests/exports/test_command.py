import pytest
from django.core.management import CommandError, call_command

from tests.exports.files import csv_rows, workbook
from tests.factories import make_site
from tests.schedule.handmade import handmade_plan

pytestmark = pytest.mark.django_db


def run(out, *more, site="Test dam", week="2027-01-04", format="csv"):
    call_command("export", site, "--week", week, "--format", format, "--out", str(out), *more)
    return out.read_bytes()


def pendulum_date(out):
    return next(row["date"] for row in csv_rows(run(out)) if row["instrument"] == "PD-1")


def test_the_published_plan_is_taken_else_the_newest(tmp_path):
    site = make_site()
    handmade_plan(site, published=False, pendulum_day=1)
    handmade_plan(site, published=False, pendulum_day=2)
    assert pendulum_date(tmp_path / "a.csv") == "2027-01-05"
    handmade_plan(site, published=True, pendulum_day=3)
    handmade_plan(site, published=False, pendulum_day=4)
    assert pendulum_date(tmp_path / "a.csv") == "2027-01-06"


def test_one_reader_and_any_day_of_the_week(tmp_path):
    handmade_plan(make_site())
    rows = csv_rows(run(tmp_path / "new" / "a.csv", "--reader", "reader 2", week="2027-01-10"))
    assert [row["instrument"] for row in rows] == ["PD-1"]


def test_the_site_needs_no_plan(tmp_path):
    make_site()
    assert "instruments" in workbook(run(tmp_path / "site.xlsx", format="site")).sheetnames


@pytest.mark.parametrize(
    ("options", "more", "message"),
    [
        ({"site": "Tset dam"}, [], 'Did you mean "Test dam"'),
        ({"week": "2027-02-03"}, [], "no plan for the week of 2027-02-01"),
        ({"week": "9999-12-31"}, [], "no plan for the week"),
        ({"week": "4 Jan"}, [], "not a date"),
        ({}, ["--reader", "Nobody"], "no reader called “Nobody”"),
        ({"format": "plan"}, ["--reader", "Reader 1"], "covers everyone"),
    ],
)
def test_bad_input_is_explained_and_leaves_the_file_alone(tmp_path, options, more, message):
    handmade_plan(make_site())
    out = tmp_path / "a.csv"
    out.write_text("kept")
    with pytest.raises(CommandError, match=message):
        run(out, *more, **options)
    assert out.read_text() == "kept"


def test_a_file_that_cannot_be_written(tmp_path):
    handmade_plan(make_site())
    with pytest.raises(CommandError, match="Cannot write") as raised:
        run(tmp_path)
    assert raised.value.returncode == 2
