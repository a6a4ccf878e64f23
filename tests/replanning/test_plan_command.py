import json
import subprocess
import sys
from collections import Counter

import numba
import pytest
from django.core.management import CommandError, call_command

import routing
from planner.planning import compare
from tests.factories import away, day, days_read, first_fit, follow, make_plan


@pytest.fixture
def plan(site, capsys):
    """Runs the command, and gives what it printed and the newest version."""

    def run(*flags):
        call_command("plan", site.name, "--start", "2027-01-04", *flags)
        return capsys.readouterr().out, site.plans.first()

    return run


def short_of_hands(site):
    """One reader on Monday only, who can carry the device for only one of two instruments."""
    site.instruments.exclude(tag__in=["PD-1", "PZ-4"]).delete()
    site.readers.filter(name="Reader 2").delete()
    site.readers.update(work_days="Mon")


def test_it_prints_distance_readers_and_proof(plan):
    printed, stored = plan("--publish")
    assert "Version 1 (published): 2027-01-04 to 2027-01-10." in printed
    assert "Distance: 1,000.00 m\nClimb: 60 m\nHours of work: 42 min\n" in printed
    assert f"Effort, which the search keeps low: as long as {stored.distance:,.2f} m on the level" in printed
    assert f"Readers on the busiest day: {stored.readers}" in printed
    assert ("Proven shortest." in printed) == (stored.status == "optimal")


def test_a_real_week_passes_the_outside_referee(site, plan, shared, tmp_path):
    follow(site, "PZ-1", cycle_weeks=2, readings=3, min_gap_days=3, max_gap_days=6)
    follow(site, "PZ-2", at_least="Mon-Wed: 1 | Thu Fri: 1")
    follow(site, "PZ-3", max_gap_days=91)
    follow(site, "PD-1", combinations="Fri")
    away(site, 5)
    away(site, 9, 10, gallery="West stairs")
    printed, stored = plan()
    assert "- PD-1: from 2027-01-08 to 2027-01-07" in printed
    assert days_read(stored, "PZ-3") == [1]
    files = [tmp_path / "problem.json", tmp_path / "plan.json"]
    for file in files:
        call_command("export", site.name, "--week", "2027-01-04", "--format", file.stem, "--out", file)
    referee = subprocess.run([sys.executable, shared / "check_plan.py", *files], capture_output=True, text=True)
    assert referee.returncode == 0, referee.stdout
    assert json.loads(files[0].read_text())["days"] == 14


def test_no_plan_exits_1_with_reasons_and_the_short_handed_plan_keeps_what_matters(site, plan, capsys):
    short_of_hands(site)
    with pytest.raises(SystemExit, match="1"):
        plan()
    reasons = capsys.readouterr().err
    assert "this is proven" in reasons
    assert "Reader 1" in reasons
    assert "--short-handed" in reasons
    for urgent, other in (("PD-1", "PZ-4"), ("PZ-4", "PD-1")):
        site.instruments.update(priority=3)
        site.instruments.filter(tag=urgent).update(priority=4)
        printed, stored = plan("--short-handed")
        assert f"Missed readings: 1\n- {other}: due 2027-01-04" in printed
        assert days_read(stored, urgent) == [1]


def test_a_failed_site_check_exits_1(site, plan, capsys):
    site.junctions.update(office=False)
    with pytest.raises(SystemExit, match="1"):
        plan()
    assert "There is no office" in capsys.readouterr().err


def test_revising_changes_only_what_it_must(site, plan):
    before = make_plan(site, weeks=2, published=True)
    away(site, 4, reader="Reader 1")
    printed, after = plan("--from", "2027-01-06")
    changes = compare(before, after).changes
    assert {(change.tag, change.after) for change in changes} == {
        (tag, (day(4), "Reader 2")) for tag in ("WE-1", "WE-2")
    }
    assert "16 readings keep their day and reader, 2 change" in printed
    assert not after.is_published


def test_even_loads_shares_the_work(site, plan):
    site.instrument_types.update(reading_seconds=1500)
    _, stored = plan("--even-loads")
    loads = Counter()
    for row in stored.rounds.all():
        loads[row.reader_name] += row.readings
    assert stored.problem.rules.even_loads
    assert abs(loads["Reader 1"] - loads["Reader 2"]) <= 3


def test_a_what_if_leaves_the_site_alone(site, plan):
    base = make_plan(site)
    printed, trial = plan("--without-reader", "Reader 2", "--device", "dip meter=-1")
    assert (trial.what_if, trial.parent, list(trial.snapshot.readers)) == (True, base, ["Reader 1"])
    assert trial.problem.device_by_id["dip meter"].count == 1
    assert "Against version 1" in printed
    assert (site.readers.count(), site.devices.get(name="dip meter").count) == (2, 2)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--start", "2027-01-06"], "--start: A plan starts on a Monday.*2027-01-04"),
        (["--weeks", "0"], "--weeks"),
        (["--seconds", "nan"], "--seconds"),
        (["--revise"], "no plan for 2027-01-04 to revise"),
        (["--revise", "7"], "no version 7"),
        (["--without-reader", "Nobody"], "no reader called"),
        (["--extra-readers", "1", "--publish"], "cannot be published"),
    ],
)
def test_bad_input_exits_2_with_a_plain_message(plan, flags, words):
    with pytest.raises(CommandError, match=words) as caught:
        plan(*flags)
    assert caught.value.returncode == 2


@pytest.mark.parametrize("functions", [0, 2])
def test_a_compilation_is_announced_once(site, capsys, monkeypatch, functions):
    def solve(problem, *args, **kwargs):
        for _ in range(functions):
            numba.njit(lambda: 1)()
        return first_fit(problem)

    monkeypatch.setattr(routing, "solve", solve)
    call_command("plan", site.name, "--start", "2027-01-04")
    assert capsys.readouterr().err.count("Compiling the search") == min(functions, 1)
